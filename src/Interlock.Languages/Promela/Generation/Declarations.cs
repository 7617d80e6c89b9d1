using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.CodeText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>The C# names and types of a program's variables, messages and processes. A channel variable gets the type of the channels that it may hold.</summary>
internal sealed class Declarations
{
    private static readonly string[] RuntimeTypes =
    [
        "Alternative",
        "Condition",
        "Otherwise",
        "Deferred",
        "Wait",
        "Channel",
        "IReceive",
        "Process",
        "PlantProcess",
        "RunOptions",
        "Ending",
        "Outcome",
        "Scheduler",
        "Launcher",
        "Shared",
        "Controller",
        "IPlant",
        "Program",
        "Types",
        "System",
        "Array",
        "Task",
        "ValueTask",
        "Action",
        "Func",
        "Predicate",
        "List",
        "IEnumerable",
        "IReadOnlyList",
        "Enumerable",
        "Convert",
        "Math",
        "Random",
        "Exception",
        "File",
        "Console",
        "Comparer",
        "TextWriter",
        "StringComparison",
    ];

    private static readonly string[] RuntimeMembers =
    [
        "shared",
        "scheduler",
        "message",
        "pid",
        "_",
        "Name",
        "Waiting",
        "Options",
        "Always",
        "Else",
        "Timeout",
        "Choose",
        "RunAsync",
        "Assert",
        "When",
        "Afresh",
        "Yield",
        "Now",
        "Start",
        "Print",
        "Equals",
        "GetHashCode",
        "GetType",
        "ToString",
        "MemberwiseClone",
        "ReferenceEquals",
        "Finalize",
    ];

    private readonly Topology _topology;
    private readonly Dictionary<object, string> _names = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<object, List<Channel>> _held = new(ReferenceEqualityComparer.Instance);

    public Declarations(PromelaProgram program, Topology topology)
    {
        _topology = topology;
        var used = topology
            .Controller.SelectMany(type =>
                type.Reads.OfType<Load>().Concat(type.Transitions.SelectMany(step => step.Command.Writes))
            )
            .Select(load => load.Variable)
            .ToHashSet();
        used.UnionWith(
            program.Globals.Variables.Where(variable =>
                variable.Channels.Intersect(topology.Inbound.Concat(topology.Outbound)).Any()
            )
        );
        Enumerable
            .Reverse(program.Globals.Initializers)
            .ToList()
            .ForEach(store =>
                used.UnionWith(
                    used.Contains(store.Target.Variable) ? store.Reads.OfType<Load>().Select(load => load.Variable) : []
                )
            );
        Globals = program.Globals.Variables.FindAll(used.Contains);
        List<Variable> variables = [.. Globals, .. topology.Controller.SelectMany(type => type.Memory.Variables)];
        List<PromelaType> parts =
        [
            .. variables
                .SelectMany(variable => PartsOf(variable.Type))
                .Concat(program.AllChannels.SelectMany(channel => channel.Fields))
                .Append(program.MessageType)
                .Distinct(),
        ];
        (Structures, Enumerations) = (
            [.. parts.OfType<StructType>()],
            [
                .. parts
                    .OfType<Scalar>()
                    .Where(type =>
                        type.Names is not null
                        && (
                            type != program.MessageType
                            || type.Names.Count > 0
                            || variables.Exists(own => PartsOf(own.Type).Contains(type))
                            || program.AllChannels.Exists(own => own.Fields.Contains(type))
                        )
                    ),
            ]
        );
        Namer types = new(RuntimeTypes, StringComparer.OrdinalIgnoreCase);
        topology.Controller.ForEach(type => _names[type] = types.For(Pascal(type.Name) + "Process"));
        Structures.ForEach(type => _names[type] = types.For(Pascal(type.Name)));
        Enumerations.ForEach(type => _names[type] = types.For(Pascal(type.Set is "" ? "mtype" : type.Set)));
        foreach (
            var scope in topology
                .Controller.Select(type => type.Memory.Variables)
                .Append(Globals)
                .Select(scope => scope.ConvertAll(own => ((object)own, own.Name)))
                .Concat(Structures.Select(type => type.Fields.ConvertAll(own => ((object)own, own.Name))))
        )
        {
            Namer members = new([.. types.Taken, .. RuntimeMembers], StringComparer.Ordinal);
            scope.ForEach(own => _names[own.Item1] = members.For(own.Name));
        }

        variables.ForEach(variable => Collect(variable, variable, variable.Type, variable.Offset));
    }

    /// <summary>The global variables that the controller needs.</summary>
    public List<Variable> Globals { get; }

    public List<StructType> Structures { get; }

    public List<Scalar> Enumerations { get; }

    /// <summary>The name of a variable, a field, a proctype, a structure or an mtype.</summary>
    public string this[object declared] => _names[declared];

    public static InputException Refusal(SourceSpan? place, string message, string? hint = null) =>
        new(DiagnosticCode.NotImplementable, place, message, hint);

    public string TypeOf(Scalar type) =>
        type.Names is not null ? this[type]
        : type == Scalar.Bit ? "bool"
        : type == Scalar.Byte ? "byte"
        : type == Scalar.Short ? "short"
        : "int";

    /// <summary>The type of a variable or a field, or of a part of it.</summary>
    public string TypeOf(object holder, PromelaType type, SourceSpan place) =>
        type switch
        {
            ArrayType array => TypeOf(holder, array.Element, place) + "[]",
            StructType => this[type],
            _ when type == Scalar.Channel => ChannelType(_held[holder], place, []),
            _ => TypeOf((Scalar)type),
        };

    public string MessageType(Channel channel, SourceSpan place) => MessageType(channel, place, []);

    /// <summary>One of the channels that a variable or a field may hold. The others have the same type.</summary>
    public Channel? ChannelIn(object holder) => _held[holder].FirstOrDefault();

    public string FieldType(Channel channel, int field, SourceSpan place) => FieldType(channel, field, place, []);

    /// <summary>The declaration of a variable or a field, which makes its arrays and structures.</summary>
    public string Declaration(string access, object holder, PromelaType type, SourceSpan place) =>
        type switch
        {
            ArrayType { Element: StructType } array =>
                $"{access} readonly {TypeOf(holder, type, place)} {this[holder]} = [.. Enumerable.Range(0, {array.Length}).Select(_ => new {this[array.Element]}())];",
            ArrayType array =>
                $"{access} readonly {TypeOf(holder, type, place)} {this[holder]} = new {TypeOf(holder, array.Element, place)}[{array.Length}];",
            StructType => $"{access} readonly {this[type]} {this[holder]} = new();",
            _ => $"{access} {TypeOf(holder, type, place)} {this[holder]}{(type == Scalar.Channel ? " = null!" : "")};",
        };

    private static IEnumerable<PromelaType> PartsOf(PromelaType type) =>
        (
            type switch
            {
                ArrayType array => PartsOf(array.Element),
                StructType record => record.Fields.SelectMany(field => PartsOf(field.Type)),
                _ => [],
            }
        ).Append(type);

    private string MessageType(Channel channel, SourceSpan place, List<Channel> within) =>
        channel.Fields.Select((_, field) => FieldType(channel, field, place, within)).ToList() is var fields
        && fields is [var only]
            ? only
            : $"({string.Join(", ", fields)})";

    private string FieldType(Channel channel, int field, SourceSpan place, List<Channel> within) =>
        channel.Fields[field] != Scalar.Channel ? TypeOf(channel.Fields[field])
        : within.Contains(channel)
            ? throw Refusal(place, $"'{channel.Name}' carries channels of its own kind, so its messages have no type")
        : ChannelType(_topology.Carried(channel, field), place, [.. within, channel]);

    private string ChannelType(IEnumerable<Channel> channels, SourceSpan place, List<Channel> within) =>
        channels.DistinctBy(own => MessageType(own, place, within)).ToList() switch
        {
            [] => "Channel<object>",
            [var only] => $"Channel<{MessageType(only, place, within)}>",
            var several => throw Refusal(
                place,
                $"this may stand for '{several[0].Name}' or for '{several[1].Name}', whose messages have different types",
                "give them the same fields"
            ),
        };

    private void Collect(Variable variable, object holder, PromelaType type, int offset)
    {
        if (type is ArrayType array && PartsOf(array).Contains(Scalar.Channel))
        {
            Enumerable
                .Range(0, array.Length)
                .ToList()
                .ForEach(index => Collect(variable, holder, array.Element, offset + (index * array.Element.Bytes)));
        }

        (type as StructType)?.Fields.ForEach(field => Collect(variable, field, field.Type, offset + field.Offset));
        if (type == Scalar.Channel)
        {
            _held[holder] = [.. (_held.GetValueOrDefault(holder) ?? []).Union(_topology.Held(variable, offset))];
        }
    }
}
