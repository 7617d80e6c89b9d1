using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>A variable that has just been declared, and the assignments that give it its first value.</summary>
internal sealed record DeclaredVariable(PromelaVariable Variable, List<Store> Initializers);

/// <summary>Binds declarations: it resolves their types, and gives each variable room in a block of memory.</summary>
internal sealed class VariableAllocator(ProgramBinder binder)
{
    /// <summary>The size of one block. Each step copies the state, so a larger one is of no use to a search.</summary>
    public const int MostBytes = 1 << 20;

    /// <summary>An <c>unsigned</c> must fit in the signed integers that arithmetic uses.</summary>
    private const int MostUnsignedBits = 31;

    private readonly Dictionary<string, StructType> _structures = [];
    private readonly Dictionary<string, Scalar> _messageTypes = new() { [""] = binder.Program.MessageType };

    /// <summary>Takes room at the end of a block for what a declarator declares, and gives its offset.</summary>
    public static int Allocate(MemoryBlock memory, long bytes, Declarator declarator)
    {
        int offset = memory.Bytes;
        if (offset + bytes > MostBytes)
        {
            throw TooLarge(declarator);
        }

        memory.Bytes = (int)(offset + bytes);
        return offset;
    }

    /// <summary>As in Spin, the constants of one declaration are numbered from the last to the first.</summary>
    public void DeclareConstants(MessageTypes declaration)
    {
        var names = MessageType(declaration.Set).Names!;
        foreach (var name in Enumerable.Reverse(declaration.Names))
        {
            ReportIfPredefined(name);
            names.Add(name.Text);
            if (names.Count > byte.MaxValue)
            {
                throw new InputException(DiagnosticCode.TooLarge, name.Place, "an mtype has at most 255 constants");
            }

            if (!binder.Constants.TryAdd(name.Text, names.Count))
            {
                throw DeclaredTwice(name);
            }
        }
    }

    public void DeclareStructure(Typedef typedef, BlockScope scope)
    {
        List<StructField> fields = [];
        MemoryBlock layout = new(isGlobal: false);
        foreach (var declaration in typedef.Fields)
        {
            foreach (var declarator in declaration.Declarators)
            {
                var name = declarator.Name;
                var type = TypeOf(declaration.Type, declarator, scope);
                if (fields.Exists(field => field.Name == name.Text))
                {
                    throw DeclaredTwice(name);
                }

                fields.Add(new StructField(name.Text, type, Allocate(layout, type.Bytes, declarator), declarator));
            }
        }

        if (!_structures.TryAdd(typedef.Name.Text, new StructType(typedef.Name.Text, fields)))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                typedef.Name.Place,
                $"the type '{typedef.Name.Text}' is declared twice"
            );
        }
    }

    public DeclaredVariable DeclareVariable(Declaration declaration, Declarator declarator, BlockScope scope)
    {
        var memory = scope.Process?.Memory ?? binder.Program.Globals;
        var name = declarator.Name;
        var type = TypeOf(declaration.Type, declarator, scope);
        ReportIfPredefined(name);
        if (binder.Constants.ContainsKey(name.Text))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"'{name.Text}' is already an mtype constant"
            );
        }

        int offset = Allocate(memory, type.Bytes, declarator);
        PromelaVariable variable = new(UniqueName(name.Text, memory), type, memory, offset, name.Place)
        {
            IsHidden = declaration.IsHidden && memory.IsGlobal,
        };
        try
        {
            var initializers = new InitializerBinder(binder, scope, variable, memory).Bind(declarator);
            return new DeclaredVariable(variable, initializers);
        }
        finally
        {
            // The variable is not known in its own first value. It is known afterwards, even if that has an error.
            memory.Variables.Add(variable);
            scope.Add(name, variable);
        }
    }

    public PromelaType Resolve(TypeName type) =>
        type.Name.Text switch
        {
            "bit" or "bool" => Scalar.Bit,
            "byte" or "pid" => Scalar.Byte,
            "short" => Scalar.Short,
            "int" => Scalar.Int,
            "chan" => Scalar.Channel,
            "mtype" => MessageType(type.Set),
            "unsigned" => throw new InputException(
                DiagnosticCode.Syntax,
                type.Name.Place,
                "'unsigned' needs a width, as in 'unsigned x : 3', and cannot be a message's field"
            ),
            _ => StructureNamed(type.Name),
        };

    /// <summary>Each call of an inline has its own variables. A trace tells them apart as x, x#2 and so on.</summary>
    private static string UniqueName(string name, MemoryBlock memory)
    {
        int namesakes = memory.IsGlobal ? 0 : memory.Variables.Count(other => other.Name.Split('#')[0] == name);
        return namesakes == 0 ? name : $"{name}#{namesakes + 1}";
    }

    private static InputException DeclaredTwice(Token name) =>
        new(DiagnosticCode.DuplicateName, name.Place, $"'{name.Text}' is declared twice");

    private static InputException TooLarge(Declarator declarator) =>
        new(
            DiagnosticCode.TooLarge,
            declarator.Name.Place,
            $"with '{declarator.Name.Text}', the variables take more than {MostBytes >> 20} MiB"
        );

    /// <summary>Reports it and goes on, so that the uses of the name give no further errors.</summary>
    private void ReportIfPredefined(Token name)
    {
        if (PromelaTokens.Predefined.Contains(name.Text))
        {
            binder.Diagnostics.Add(ReservedWords.Misuse(name).Diagnostic);
        }
    }

    private Scalar MessageType(string set)
    {
        if (!_messageTypes.TryGetValue(set, out var type))
        {
            type = new Scalar(bits: 8, names: []) { Set = set };
            _messageTypes[set] = type;
        }

        return type;
    }

    private StructType StructureNamed(Token name) =>
        _structures.GetValueOrDefault(name.Text)
        ?? throw new InputException(
            DiagnosticCode.UnknownName,
            name.Place,
            $"there is no type '{name.Text}'",
            Spelling.Suggest(name.Text, [.. _structures.Keys, .. PromelaTokens.Types, .. PromelaTokens.Keywords])
        );

    private PromelaType TypeOf(TypeName typeName, Declarator declarator, BlockScope scope)
    {
        TermBinder terms = new(binder, scope);
        var element = ElementTypeOf(typeName, declarator.Width, terms);
        if (declarator.Length is null)
        {
            return element;
        }

        int length = terms.BindConstant(declarator.Length, 1, MostBytes, "an array's length");
        if ((long)length * element.Bytes > MostBytes)
        {
            throw TooLarge(declarator);
        }

        // Spin's verifier keeps an array of bits in bytes, and so does not cut the values down.
        return new ArrayType(element == Scalar.Bit ? Scalar.Byte : element, length);
    }

    private PromelaType ElementTypeOf(TypeName typeName, Expression? width, TermBinder terms)
    {
        if (width is null)
        {
            return Resolve(typeName);
        }

        if (typeName.Name.Text != "unsigned")
        {
            throw new InputException(DiagnosticCode.Syntax, width.Place, "only 'unsigned' takes a width");
        }

        return new Scalar(terms.BindConstant(width, 1, MostUnsignedBits, "a width"));
    }
}
