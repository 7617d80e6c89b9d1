using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Gives types their meaning, and variables and channels their room.</summary>
internal sealed class VariableAllocator(ProgramBinder binder)
{
    private const int MostBytes = 1 << 20;

    private readonly Dictionary<string, StructType> _structures = [];
    private readonly Dictionary<string, Scalar> _messageTypes = new() { [""] = binder.Program.MessageType };

    public void Declare(MessageTypes declaration)
    {
        var names = MessageType(declaration.Set).Names!;
        foreach (var name in Enumerable.Reverse(declaration.Names))
        {
            RefusePredefined(name);
            names.Add(name.Text);
            if (names.Count > byte.MaxValue || !binder.Constants.TryAdd(name.Text, names.Count))
            {
                throw names.Count > byte.MaxValue
                    ? new InputException(DiagnosticCode.TooLarge, name.Place, "an mtype has at most 255 constants")
                    : new InputException(DiagnosticCode.DuplicateName, name.Place, $"'{name.Text}' is declared twice");
            }
        }
    }

    public void Declare(Typedef typedef, BlockScope scope)
    {
        List<Field> fields = [];
        Memory room = new(isGlobal: false);
        foreach (
            var (declaration, declarator) in typedef.Fields.SelectMany(declaration =>
                declaration.Names.Select(name => (declaration, name))
            )
        )
        {
            var type = TypeOf(declaration.Type, declarator, scope);
            fields.Add(
                fields.Exists(field => field.Name == declarator.Name.Text)
                    ? throw new InputException(
                        DiagnosticCode.DuplicateName,
                        declarator.Name.Place,
                        $"'{declarator.Name.Text}' is declared twice"
                    )
                    : new Field(declarator.Name.Text, type, Allocate(room, type.Bytes, declarator), declarator)
            );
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

    /// <summary>Declares a variable, and gives what sets it to its first value.</summary>
    public (Variable Variable, List<Store> Initializers) Declare(
        Declaration declaration,
        Declarator declarator,
        BlockScope scope
    )
    {
        var memory = scope.Process?.Memory ?? binder.Program.Globals;
        var (name, type) = (declarator.Name, TypeOf(declaration.Type, declarator, scope));
        RefusePredefined(name);
        if (binder.Constants.ContainsKey(name.Text))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                name.Place,
                $"'{name.Text}' is already an mtype constant"
            );
        }

        // Each call of an inline has variables of its own, which a trace must tell apart.
        int namesakes = memory.IsGlobal ? 0 : memory.Variables.Count(other => other.Name.Split('#')[0] == name.Text);
        Variable variable = new(
            namesakes == 0 ? name.Text : $"{name.Text}#{namesakes + 1}",
            type,
            memory,
            Allocate(memory, type.Bytes, declarator),
            name.Place
        )
        {
            IsHidden = declaration.IsHidden && memory.IsGlobal,
        };
        List<Store> initializers = [];
        try
        {
            Initialize(
                new Site(variable, memory, scope, initializers),
                type,
                declarator,
                variable.Name,
                variable.Offset
            );
        }
        finally
        {
            memory.Variables.Add(variable);
            scope.Add(name, variable);
        }

        return (variable, initializers);
    }

    /// <summary>Reports it and goes on, so that the uses of the name give no further errors.</summary>
    private void RefusePredefined(Token name)
    {
        if (PromelaTokens.Predefined.Contains(name.Text))
        {
            binder.Diagnostics.Add(ReservedWords.Misuse(name).Diagnostic);
        }
    }

    private static int Allocate(Memory memory, long bytes, Declarator declarator)
    {
        int offset = memory.Bytes;
        memory.Bytes = offset + bytes <= MostBytes ? (int)(offset + bytes) : throw TooLarge(declarator);
        return offset;
    }

    private static InputException TooLarge(Declarator declarator) =>
        new(
            DiagnosticCode.TooLarge,
            declarator.Name.Place,
            $"with '{declarator.Name.Text}', the variables take more than {MostBytes >> 20} MiB"
        );

    private Scalar MessageType(string set) =>
        _messageTypes.TryGetValue(set, out var type)
            ? type
            : _messageTypes[set] = new Scalar(8, names: []) { Set = set };

    private PromelaType Named(TypeName type) =>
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
            var name => _structures.GetValueOrDefault(name)
                ?? throw new InputException(
                    DiagnosticCode.UnknownName,
                    type.Name.Place,
                    $"there is no type '{name}'",
                    Spelling.Suggest(name, [.. _structures.Keys, .. PromelaTokens.Types, .. PromelaTokens.Keywords])
                ),
        };

    private PromelaType TypeOf(TypeName name, Declarator declarator, BlockScope scope)
    {
        var terms = new TermBinder(binder, scope);
        var element =
            declarator.Width is null ? Named(name)
            : name.Name.Text == "unsigned" ? new Scalar(terms.Constant(declarator.Width, 1, 31, "a width"))
            : throw new InputException(DiagnosticCode.Syntax, declarator.Width.Place, "only 'unsigned' takes a width");
        if (declarator.Length is null)
        {
            return element;
        }

        // Spin's verifier keeps an array of bits in bytes, and so does not cut the values down.
        int length = terms.Constant(declarator.Length, 1, MostBytes, "an array's length");
        return (long)length * element.Bytes <= MostBytes
            ? new ArrayType(element == Scalar.Bit ? Scalar.Byte : element, length)
            : throw TooLarge(declarator);
    }

    private void Initialize(Site site, PromelaType type, Declarator declarator, string path, int offset)
    {
        var (element, count) = type is ArrayType array ? (array.Element, array.Length) : (type, 1);
        if ((declarator.Channel is not null && element != Scalar.Channel) || declarator.Values.Count > count)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                declarator.Name.Place,
                $"this first value does not fit the type of '{declarator.Name.Text}'"
            );
        }

        void Set(int index, Term value, int copies = 1) =>
            site.Initializers.Add(
                new Store(new Load(site.Variable, offset + (index * element.Bytes), [], (Scalar)element), value, copies)
            );
        var terms = new TermBinder(binder, site.Scope);
        List<Term> values = declarator.Values.ConvertAll(terms.Bind);
        WarnOfSurprise(declarator, values, element, count);
        if (element is Scalar && values.Count > 0)
        {
            // As in Spin, the last value goes to all the elements that have none of their own.
            bool isShort = values.Count < count;
            if (isShort)
            {
                Set(0, values[^1], count);
            }

            for (int index = 0; index < values.Count - (isShort ? 1 : 0); index++)
            {
                Set(index, values[index]);
            }
        }

        for (int i = 0; i < count && (element is StructType || declarator.Channel is not null); i++)
        {
            string own = type is ArrayType ? $"{path}[{i}]" : path;
            if (element is StructType record)
            {
                record.Fields.ForEach(field =>
                    Initialize(
                        site,
                        field.Type,
                        field.Declarator,
                        $"{own}.{field.Name}",
                        offset + (i * element.Bytes) + field.Offset
                    )
                );
            }
            else
            {
                Set(i, NewChannel(site, declarator, own, terms));
            }
        }
    }

    /// <summary>Warns where Spin, which we follow, gives other first values than C would.</summary>
    private void WarnOfSurprise(Declarator declarator, List<Term> values, PromelaType element, int count)
    {
        static bool IsZero(Term value) => value is Constant { Value: 0 };
        static bool HasFirstValues(PromelaType type) =>
            ((type as ArrayType)?.Element ?? type) is StructType record
            && record.Fields.Exists(field => field.Declarator.Values.Count > 0 || HasFirstValues(field.Type));

        var name = declarator.Name;
        if (element is StructType && values.Count > 0 && (!values.TrueForAll(IsZero) || HasFirstValues(element)))
        {
            binder.Diagnostics.Warn(
                DiagnosticCode.BadAssignment,
                name.Place,
                $"as in Spin, this first value has no effect: the fields of '{name.Text}' start as their typedef says",
                "give the fields their first values in the typedef, or assign them"
            );
        }
        else if (element is Scalar && declarator.IsList && values.Count < count && !IsZero(values[^1]))
        {
            binder.Diagnostics.Warn(
                DiagnosticCode.BadAssignment,
                name.Place,
                $"'{name.Text}' has {count} elements and {values.Count} value(s) so, as in Spin, the last one repeats",
                "give each element its value"
            );
        }
    }

    private Term NewChannel(Site site, Declarator declarator, string name, TermBinder terms)
    {
        Scalar[] fields =
        [
            .. declarator.Channel!.Fields.SelectMany(field => Named(field).Cells()).Select(cell => cell.Type),
        ];

        // As for arrays, Spin's verifier keeps a message of one bit in a byte.
        fields = fields is [var only] && only == Scalar.Bit ? [Scalar.Byte] : fields;
        Channel channel = new(
            name,
            site.Memory.Bytes,
            terms.Constant(declarator.Channel.Capacity, 0, MostBytes, "a channel's capacity"),
            fields
        );
        Allocate(site.Memory, channel.Bytes, declarator);
        site.Variable.Channels.Add(channel);
        site.Memory.Channels.Add(channel);
        int count = site.Memory.Channels.Count;
        return count > PromelaProgram.MostChannels
                ? throw new InputException(
                    DiagnosticCode.TooLarge,
                    declarator.Name.Place,
                    $"there can be at most {PromelaProgram.MostChannels} channels"
                )
            : site.Memory.IsGlobal ? new Constant(count)
            : new Operation(TermOperator.OwnChannel, new Constant(count - 1));
    }

    private sealed record Site(Variable Variable, Memory Memory, BlockScope Scope, List<Store> Initializers);
}
