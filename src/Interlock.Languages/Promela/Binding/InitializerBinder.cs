using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// Works out the assignments that give one variable its first value, and makes the channels that its declaration asks
/// for. The fields of a structure get what their typedef says.
/// </summary>
internal sealed class InitializerBinder(
    ProgramBinder binder,
    BlockScope scope,
    PromelaVariable variable,
    MemoryBlock memory
)
{
    private readonly TermBinder _terms = new(binder, scope);
    private readonly List<Store> _stores = [];

    public List<Store> Bind(Declarator declarator)
    {
        Initialize(variable.Type, declarator, variable.Name, variable.Offset);
        return _stores;
    }

    private static bool IsZero(PromelaTerm value) => value is Constant { Value: 0 };

    private static bool HasFirstValues(PromelaType type) =>
        type.ElementOrSelf is StructType structure
        && structure.Fields.Exists(field => field.Declarator.Values.Count > 0 || HasFirstValues(field.Type));

    /// <summary>Initializes the variable or a field in it. The path is its name, which a channel takes on.</summary>
    private void Initialize(PromelaType type, Declarator declarator, string path, int offset)
    {
        var element = type.ElementOrSelf;
        int count = type is ArrayType array ? array.Length : 1;
        bool makesChannels = declarator.Channel is not null;
        if ((makesChannels && element != Scalar.Channel) || declarator.Values.Count > count)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                declarator.Name.Place,
                $"this first value does not fit the type of '{declarator.Name.Text}'"
            );
        }

        var values = declarator.Values.ConvertAll(_terms.Bind);
        WarnIfUnlikeC(declarator, values, element, count);
        if (element is Scalar scalar && !makesChannels)
        {
            StoreValues(scalar, count, offset, values);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            string elementPath = type is ArrayType ? $"{path}[{i}]" : path;
            int elementOffset = offset + (i * element.Bytes);
            if (element is StructType structure)
            {
                InitializeFields(structure, elementPath, elementOffset);
            }
            else
            {
                AddStore(Scalar.Channel, elementOffset, NewChannel(declarator, elementPath));
            }
        }
    }

    private void InitializeFields(StructType structure, string path, int offset)
    {
        foreach (var field in structure.Fields)
        {
            Initialize(field.Type, field.Declarator, $"{path}.{field.Name}", offset + field.Offset);
        }
    }

    private void StoreValues(Scalar element, int count, int offset, List<PromelaTerm> values)
    {
        // As in Spin, the last value goes to all the elements that have none of their own.
        int individualValues = values.Count;
        if (values.Count > 0 && values.Count < count)
        {
            AddStore(element, offset, values[^1], copies: count);
            individualValues--;
        }

        for (int i = 0; i < individualValues; i++)
        {
            AddStore(element, offset + (i * element.Bytes), values[i]);
        }
    }

    private void AddStore(Scalar type, int offset, PromelaTerm value, int copies = 1) =>
        _stores.Add(new Store(new Load(variable, offset, [], type), value, copies));

    /// <summary>Warns where Spin, which we follow, gives other first values than C would.</summary>
    private void WarnIfUnlikeC(Declarator declarator, List<PromelaTerm> values, PromelaType element, int count)
    {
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

    /// <summary>Makes a channel in the variable's block of memory, and gives the term for its number.</summary>
    private PromelaTerm NewChannel(Declarator declarator, string name)
    {
        var shape = declarator.Channel!;
        var fields = FieldTypesOf(shape);
        int capacity = _terms.BindConstant(shape.Capacity, 0, VariableAllocator.MostBytes, "a channel's capacity");
        Channel channel = new(name, memory.Bytes, capacity, fields);
        VariableAllocator.Allocate(memory, channel.Bytes, declarator);
        variable.Channels.Add(channel);
        memory.Channels.Add(channel);
        int count = memory.Channels.Count;
        if (count > PromelaProgram.MostChannels)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                declarator.Name.Place,
                $"there can be at most {PromelaProgram.MostChannels} channels"
            );
        }

        // The number of a local channel depends on how many channels the older processes have.
        return memory.IsGlobal
            ? new Constant(count)
            : new OperatorTerm(PromelaOperator.OwnChannel, new Constant(count - 1));
    }

    private Scalar[] FieldTypesOf(ChannelShape shape)
    {
        var cells = shape.Fields.SelectMany(field => binder.Allocator.Resolve(field).Cells());
        Scalar[] fields = [.. cells.Select(cell => cell.Type)];

        // As for arrays, Spin's verifier keeps a message of one bit in a byte.
        return fields is [var only] && only == Scalar.Bit ? [Scalar.Byte] : fields;
    }
}
