namespace Interlock;

/// <summary>How to run a model once.</summary>
public sealed record SimulateOptions
{
    /// <summary>The same seed gives the same run. By default it is a new one, which the report gives.</summary>
    public int? Seed { get; init; }

    /// <summary>The most choices to make.</summary>
    public int Steps { get; init; } = 200;

    /// <summary>
    /// Chooses each step by its index, or ends the run with null. By default, steps are taken at random.
    /// </summary>
    public Func<SimulationChoice, int?>? Choose { get; init; }

    /// <summary>
    /// <see cref="Choose"/> looks at a choice only during its call, so nothing need be worked out for it beforehand.
    /// </summary>
    internal bool ChoosesAtOnce { get; init; }

    /// <summary>The longest that the run may take.</summary>
    public TimeSpan? Timeout { get; init; }
}
