namespace Interlock;

/// <summary>How to run a model once.</summary>
public sealed record SimulateOptions
{
    /// <summary>The same seed gives the same run. By default it is a new one, which the report gives.</summary>
    public int? Seed { get; init; }

    /// <summary>The most choices to make.</summary>
    public int Steps { get; init; } = 200;

    /// <summary>Chooses each step by its index, or ends the run with null. By default, steps are taken at random.</summary>
    public Func<SimulationChoice, int?>? Choose { get; init; }

    /// <summary>The longest that the run may take.</summary>
    public TimeSpan? Timeout { get; init; }
}

/// <summary>A point at which a simulation can go on.</summary>
public sealed class SimulationChoice
{
    internal SimulationChoice(Trace? trace, IReadOnlyList<string> options, int randomOption) => (Trace, Options, RandomOption) = (trace, options, randomOption);

    /// <summary>The run so far; null while the initial state is being chosen.</summary>
    public Trace? Trace { get; }

    /// <summary>What can happen next, in words. Where there is too much to list, a random sample.</summary>
    public IReadOnlyList<string> Options { get; }

    /// <summary>The index that a random run would take.</summary>
    public int RandomOption { get; }
}
