using Interlock.Core.Text;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// A model with its names resolved: an automaton for each proctype, over blocks of memory. The binder fills it in, and
/// the compiler, the interpreter and the code generator all start from it.
/// </summary>
internal sealed class PromelaProgram
{
    // As in Spin, the number of processes and the number of a channel each fit in a byte.
    public const int MostProcesses = 255;
    public const int MostChannels = 255;

    public PromelaProgram() => ProcessCount = AddPredefinedByte("_nr_pr");

    public MemoryBlock Globals { get; } = new(isGlobal: true);

    /// <summary>The number of processes. It is the first byte of the global memory, and so of a state.</summary>
    public Load ProcessCount { get; }

    /// <summary>The pid of the last process that moved, if the model reads it.</summary>
    public Load? LastMover { get; set; }

    /// <summary>The proctypes, never claims and trace assertions, by number.</summary>
    public List<ProcessType> Types { get; } = [];

    /// <summary>The processes at the start, by pid.</summary>
    public List<ProcessType> Active { get; } = [];

    /// <summary>All locations, by number. There is none with the number 0.</summary>
    public List<Location?> Locations { get; } = [null];

    /// <summary>The constants of the plain <c>mtype</c>.</summary>
    public Scalar MessageType { get; } = new(8, names: []);

    public bool UsesPriorities { get; set; }

    public bool UsesTimeout { get; set; }

    /// <summary>Hidden variables whose values never matter from one state to the next.</summary>
    public List<PromelaVariable> ScratchVariables { get; } = [];

    /// <summary>The simple statements of all processes, each at the index that is its number.</summary>
    public List<SourceStatement> Statements { get; } = [];

    /// <summary>The sends and receives with more fields than their channel has, and what to say of each.</summary>
    public List<(SourceSpan Place, string Complaint)> OverlongMessages { get; } = [];

    /// <summary>The proctypes proper, without claims and trace assertions.</summary>
    public IEnumerable<ProcessType> ProcessTypes => Types.Where(type => type.Kind == ProctypeKind.Process);

    /// <summary>The variables that some step changes. It is worked out once, so ask only after binding.</summary>
    public HashSet<PromelaVariable> AssignedVariables => field ??= FindAssignedVariables();

    public List<Channel> AllChannels =>
        field ??= [.. Types.SelectMany(type => type.Memory.Channels), .. Globals.Channels];

    /// <summary>
    /// The channels that a variable may name. That is the very list <see cref="PromelaVariable.Channels"/> if it always
    /// names one that its declaration made, and <see cref="AllChannels"/> otherwise.
    /// </summary>
    public List<Channel> PossibleChannelsOf(Load channel)
    {
        var variable = channel.Variable;
        bool keepsItsChannels =
            variable.Channels.Count > 0 && variable.Type is not StructType && !AssignedVariables.Contains(variable);
        return keepsItsChannels ? variable.Channels : AllChannels;
    }

    /// <summary>Gives room in the global memory to a variable that no declaration makes.</summary>
    public Load AddPredefinedByte(string name)
    {
        int offset = Globals.Bytes++;
        PromelaVariable variable = new(name, Scalar.Byte, Globals, offset, place: default);
        return new Load(variable, offset, [], Scalar.Byte);
    }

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

    /// <summary>Whether a command may send or receive on a rendezvous channel.</summary>
    public bool MayRendezvous(Command command) =>
        command is Transfer transfer && PossibleChannelsOf(transfer.Channel).Exists(channel => channel.Capacity == 0);

    private HashSet<PromelaVariable> FindAssignedVariables()
    {
        HashSet<PromelaVariable> assigned = [ProcessCount.Variable];
        if (LastMover is not null)
        {
            assigned.Add(LastMover.Variable);
        }

        var targets = Types.SelectMany(type => type.Transitions).SelectMany(step => step.Command.Writes);
        assigned.UnionWith(targets.Select(target => target.Variable));
        return assigned;
    }
}
