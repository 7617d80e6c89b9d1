using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Core.Sweeps;

namespace Interlock;

/// <summary>
/// The answer to any question to a model. Each kind of question fills in the fields that concern it, and leaves the
/// others empty.
/// </summary>
public sealed record Report
{
    internal Report() { }

    /// <summary>One entry for each property, in the model's order.</summary>
    public IReadOnlyList<PropertyResult> Results { get; internal init; } = [];

    /// <summary>One entry for each question about quantity.</summary>
    public IReadOnlyList<ComputedValue> Values { get; internal init; } = [];

    /// <summary>Errors, warnings and notes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal init; } = [];

    /// <summary>The number of reachable states, if they were all found.</summary>
    public BigInteger? States { get; internal init; }

    /// <summary>The number of steps among the reachable states, if they were all counted.</summary>
    public BigInteger? Transitions { get; internal init; }

    /// <summary>The number of states that the searches of a model of processes took, all together.</summary>
    public long? StatesSearched { get; internal init; }

    /// <summary>The states and steps that an exploration found, if they were asked for or minimised.</summary>
    public TransitionSystem? System { get; internal init; }

    /// <summary>The circuit that an export gave.</summary>
    public AigerCircuit? Circuit { get; internal init; }

    /// <summary>
    /// The controller that a synthesis gave. The properties that it enforces were proved on the closed loop.
    /// </summary>
    public Controller? Controller { get; internal init; }

    /// <summary>The supervisor that a synthesis gave for a model of events. It was proved on the closed loop.</summary>
    public EventSupervisor? Supervisor { get; internal init; }

    /// <summary>What the controller or the supervisor does, in the model's words.</summary>
    public IReadOnlyList<ControlRule> Rules { get; internal init; } = [];

    /// <summary>What the controller or the supervisor takes away from the design.</summary>
    public ControlCost? Cost { get; internal init; }

    /// <summary>
    /// What else was checked of a controller: invented events, requests that wait for ever, and the guarantees as seen
    /// from outside.
    /// </summary>
    public IReadOnlyList<PropertyResult> Validation { get; internal init; } = [];

    /// <summary>If they are few, the states that the design can reach and from which a controller wins.</summary>
    public IReadOnlyList<string> WinningStates { get; internal init; } = [];

    /// <summary>
    /// When no controller exists, some requirements that conflict. Without any one of them, one would.
    /// </summary>
    public IReadOnlyList<string> Conflict { get; internal init; } = [];

    /// <summary>The smallest sets of inputs that it suffices to control.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Suggestions { get; internal init; } = [];

    /// <summary>The contract of an assembly whose parts fit, as a PSL vunit.</summary>
    public string? Contract { get; internal init; }

    /// <summary>The best schedule that was found, with its recoveries.</summary>
    public Schedule? Schedule { get; internal init; }

    /// <summary>The project that was generated.</summary>
    public GeneratedProject? Project { get; internal init; }

    /// <summary>The run of a simulation.</summary>
    public Trace? Trace { get; internal init; }

    /// <summary>The seed that repeats a simulation.</summary>
    public int? Seed { get; internal init; }

    /// <summary>The limit or interruption that left some of the work undone, if any did.</summary>
    public string? StoppedBy { get; internal init; }

    /// <summary>The files of a controller, a supervisor or a schedule that the tool has written.</summary>
    internal IReadOnlyList<string>? WrittenFiles { get; init; }

    /// <summary>How far an exploration had got when a limit stopped it.</summary>
    internal SearchExtent? Searched { get; init; }

    /// <summary>What to try, after a limit has stopped a question that has no results.</summary>
    internal string? Hint { get; init; }

    /// <summary>How an outside tool drives the design.</summary>
    internal DesignInterface? Interface { get; init; }

    /// <summary>If it was asked for, the proof that the schedule is a best one.</summary>
    internal ScheduleCertificate? ScheduleCertificate { get; init; }

    /// <summary>The instances of a sweep, whose results this report has all together.</summary>
    internal SweepTable? Sweep { get; init; }

    /// <summary>What the partitions of its searches sent each other.</summary>
    internal PartitionTraffic? Traffic { get; init; }

    /// <summary>The time that the question took.</summary>
    public TimeSpan Elapsed { get; internal init; }
}

/// <summary>How many states, and how many bytes, the partitions of a search have sent each other.</summary>
internal sealed record PartitionTraffic(int Partitions, long States, long Bytes);
