using Interlock.Core.Text;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>A variable, at an offset in the global memory or in that of each process of its type.</summary>
internal sealed class Variable(string name, PromelaType type, Memory home, int offset, SourceSpan place)
{
    public string Name => name;

    public PromelaType Type => type;

    public bool IsGlobal => home.IsGlobal;

    public int Offset => offset;

    public SourceSpan Place => place;

    public bool IsHidden { get; init; }

    /// <summary>The channels that its declaration makes.</summary>
    public List<Channel> Channels { get; } = [];
}

/// <summary>The variables and channels of the whole program, or of one process, and how they start.</summary>
internal sealed class Memory(bool isGlobal)
{
    public bool IsGlobal => isGlobal;

    public int Bytes { get; set; }

    public List<Variable> Variables { get; } = [];

    public List<Channel> Channels { get; } = [];

    public List<Store> Initializers { get; } = [];
}

/// <summary>A proctype, a never claim or a trace assertion.</summary>
internal sealed class ProcessType(int number, Proctype syntax)
{
    public int Number => number;

    public Proctype Syntax => syntax;

    public string Name => syntax.Name.Text;

    public ProctypeKind Kind => syntax.Kind;

    public Memory Memory { get; } = new(isGlobal: false);

    /// <summary>The scalars that take the arguments.</summary>
    public List<Load> Parameters { get; } = [];

    /// <summary>The first is where it starts.</summary>
    public List<Location> Locations { get; } = [];

    public Dictionary<string, List<Location>> Labels { get; } = [];

    public Term? Provided { get; set; }

    public int Priority { get; set; } = 1;

    public IEnumerable<LocationEdge> Transitions => Locations.SelectMany(location => location.Transitions);

    /// <summary>What it evaluates outside its statements.</summary>
    public IEnumerable<Term> OtherReads =>
        Memory.Initializers.SelectMany(store => store.Reads).Concat(Provided?.Parts() ?? []);

    public IEnumerable<Term> Reads => Transitions.SelectMany(step => step.Command.Reads).Concat(OtherReads);

    public bool Has(LocationRoles role) => Locations.Exists(location => (location.Roles & role) != 0);
}

/// <summary>A model with its names resolved: automata over blocks of memory.</summary>
internal sealed class PromelaProgram
{
    public const int MostProcesses = 255;
    public const int MostChannels = 255;

    public PromelaProgram()
    {
        ProcessCount = new Load(
            new Variable("_nr_pr", Scalar.Byte, Globals, Globals.Bytes++, default),
            0,
            [],
            Scalar.Byte
        );
    }

    public Memory Globals { get; } = new(isGlobal: true);

    /// <summary>The first byte of the global memory.</summary>
    public Load ProcessCount { get; }

    /// <summary>The pid of the last process that moved, if the model reads it.</summary>
    public Load? LastMover { get; set; }

    public List<ProcessType> Types { get; } = [];

    /// <summary>The processes at the start, by pid.</summary>
    public List<ProcessType> Active { get; } = [];

    /// <summary>All locations, by number.</summary>
    public List<Location?> Locations { get; } = [null];

    /// <summary>The constants of the plain <c>mtype</c>.</summary>
    public Scalar MessageType { get; } = new(8, names: []);

    public bool UsesPriorities { get; set; }

    public bool UsesTimeout { get; set; }

    /// <summary>Hidden variables whose values never matter from one state to the next.</summary>
    public List<Variable> Scratch { get; } = [];

    /// <summary>The simple statements of all processes, each at the index that is its number.</summary>
    public List<SourceStatement> Statements { get; } = [];

    /// <summary>The sends and receives with more fields than their channel has, and what to say of each.</summary>
    public List<(SourceSpan Place, string Complaint)> OverlongMessages { get; } = [];

    public IEnumerable<ProcessType> ProcessTypes => Types.Where(type => type.Kind == ProctypeKind.Process);

    /// <summary>The variables that some statement assigns.</summary>
    public HashSet<Variable> Assigned =>
        field ??= [
            ProcessCount.Variable,
            .. LastMover is null ? [] : (Variable[])[LastMover.Variable],
            .. Types
                .SelectMany(type => type.Transitions)
                .SelectMany(step => step.Command.Writes)
                .Select(target => target.Variable),
        ];

    public List<Channel> AllChannels =>
        field ??= [.. Types.SelectMany(type => type.Memory.Channels), .. Globals.Channels];

    /// <summary>The channels that a variable may name.</summary>
    public List<Channel> ChannelsIn(Load channel) =>
        channel.Variable.Channels.Count > 0
        && channel.Variable.Type is not StructType
        && !Assigned.Contains(channel.Variable)
            ? channel.Variable.Channels
            : AllChannels;

    public SourceStatement AddStatement(
        ProcessType owner,
        Command? command,
        SourceSpan place,
        string text,
        InlineCall? call
    )
    {
        Statements.Add(new SourceStatement(Statements.Count, owner, command, place, text, call));
        return Statements[^1];
    }

    public bool MayMeet(Command command) =>
        command is Transfer transfer && ChannelsIn(transfer.Channel).Exists(channel => channel.Capacity == 0);
}
