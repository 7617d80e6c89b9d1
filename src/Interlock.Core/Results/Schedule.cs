using Interlock.Core.Control;
using Interlock.Core.Scheduling;

namespace Interlock;

/// <summary>A best run of a model: a lead-in and a cycle, or a way to a goal. It was replayed on the model.</summary>
public sealed record Schedule
{
    internal Schedule() { }

    /// <summary>
    /// The cycle's reward per unit of time, as a fraction in lowest terms, such as <c>4/5</c>. Null for a way to a
    /// goal.
    /// </summary>
    public string? Throughput { get; internal init; }

    /// <summary>
    /// The throughput that no run can beat, as far as that was proved. For an optimal schedule it is
    /// <see cref="Throughput"/>.
    /// </summary>
    public string? Bound { get; internal init; }

    /// <summary>The time that it takes to reach the cycle or the goal.</summary>
    public long LeadTime { get; internal init; }

    /// <summary>The time that one round of the cycle takes.</summary>
    public long Period { get; internal init; }

    /// <summary>What one round of the cycle earns, or the way to the goal.</summary>
    public long Reward { get; internal init; }

    /// <summary>The names of the values in each row.</summary>
    public IReadOnlyList<string> Columns { get; internal init; } = [];

    /// <summary>A row for each step that takes time.</summary>
    public IReadOnlyList<ScheduleRow> Rows { get; internal init; } = [];

    /// <summary>The index of the cycle's first row.</summary>
    public int? CycleStart { get; internal init; }

    /// <summary>After <c>Recover</c>, one entry for each fault at each point of the cycle.</summary>
    public IReadOnlyList<Recovery>? Recoveries { get; internal init; }

    /// <summary>What to do in each state, for export.</summary>
    internal Lazy<DecisionTable>? Table { get; init; }

    /// <summary>That table as gates.</summary>
    internal Lazy<Controller>? Logic { get; init; }

    /// <summary>What it was made from, and what was proved of it.</summary>
    internal CodeOrigin Origin { get; init; } = CodeOrigin.Unknown;
}

/// <summary>
/// A step that takes time, with the steps before it that take none. A run that ends has a last row of no duration.
/// </summary>
/// <param name="Time">When it starts.</param>
/// <param name="Duration">How long it takes.</param>
/// <param name="Reward">What these steps earn.</param>
/// <param name="Actions">The processes that take them.</param>
/// <param name="Values">The columns' values as it starts.</param>
public sealed record ScheduleRow(
    long Time,
    long Duration,
    long Reward,
    IReadOnlyList<string> Actions,
    IReadOnlyList<string> Values
);

/// <summary>The cheapest safe way back to the cycle after one fault.</summary>
/// <param name="Step">The number of the cycle's steps before the fault.</param>
/// <param name="Time">The time of the schedule at which it strikes, in the cycle's first round.</param>
/// <param name="Fault">Its process, and what it changes.</param>
/// <param name="Cost">
/// The cost of the fault and the way back, against the worst further faults; null if there is no safe way back.
/// </param>
/// <param name="Rows">The way back, with those further faults. Its time starts at 0.</param>
public sealed record Recovery(int Step, long Time, string Fault, long? Cost, IReadOnlyList<ScheduleRow> Rows);

/// <summary>A schedule and its recoveries as a rule for each state.</summary>
internal sealed record DecisionTable(
    IReadOnlyList<string> Variables,
    IReadOnlyList<string> Choices,
    IReadOnlyList<Decision> Rows
);

/// <summary>One rule.</summary>
/// <param name="Phase">It belongs to the <c>lead-in</c>, the <c>cycle</c> or a <c>recovery</c>.</param>
/// <param name="FurtherFaults">The faults that have struck since the one that began the recovery.</param>
/// <param name="State">The variables' values.</param>
/// <param name="Action">The process to run.</param>
/// <param name="Choices">The inputs to give, and the next values to choose.</param>
/// <param name="Price">What the step earns and takes.</param>
/// <param name="CostLeft">In a recovery, the most that the way back costs from here.</param>
/// <param name="Next">The rule for the next state, unless a fault strikes or the goal is reached.</param>
internal sealed record Decision(
    string Phase,
    int FurtherFaults,
    IReadOnlyList<string> State,
    string? Action,
    IReadOnlyList<string> Choices,
    StepWeights Price,
    long? CostLeft,
    int? Next
);
