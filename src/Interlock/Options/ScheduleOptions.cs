namespace Interlock;

/// <summary>
/// What a schedule is to achieve. Each expression is in the model's language, and is evaluated at each step, before it
/// is taken. A Boolean counts as 0 or 1.
/// </summary>
public sealed record ScheduleOptions
{
    /// <summary>What must stay true. By default, nothing.</summary>
    public string? Keep { get; init; }

    /// <summary>What a step earns. It is needed unless there is a goal.</summary>
    public string? Reward { get; init; }

    /// <summary>How long a step takes. By default, 1.</summary>
    public string? Time { get; init; }

    /// <summary>The states to reach as quickly as possible, in place of a cycle.</summary>
    public string? Until { get; init; }

    /// <summary>
    /// The steps that the controller does not choose: those at which any of these is true, or of the processes that
    /// they name. A schedule takes none of them.
    /// </summary>
    public IReadOnlyList<string> Faults { get; init; } = [];

    /// <summary>How many faults may strike during a recovery, after the one that began it.</summary>
    public int FurtherFaults { get; init; }

    /// <summary>What a step costs in a recovery. By default, its time.</summary>
    public string? Cost { get; init; }

    /// <summary>
    /// The inputs that keep their planned values when a fault strikes. The fault chooses all else about its step.
    /// </summary>
    public IReadOnlyList<string> Controllable { get; init; } = [];

    /// <summary>
    /// The columns: variables, whole arrays or structures, and expressions. By default, all variables.
    /// </summary>
    public IReadOnlyList<string> Show { get; init; } = [];
}
