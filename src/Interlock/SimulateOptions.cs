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

    /// <summary><see cref="Choose"/> looks at a choice only during its call, so nothing need be worked out for it beforehand.</summary>
    internal bool ChoosesAtOnce { get; init; }

    /// <summary>The longest that the run may take.</summary>
    public TimeSpan? Timeout { get; init; }
}

/// <summary>A point at which a simulation can go on.</summary>
public sealed class SimulationChoice
{
    private readonly Func<Trace?> _trace;
    private readonly Func<int, string> _describe;

    internal SimulationChoice(Func<Trace?> trace, int count, Func<int, string> describe, int randomOption) =>
        (_trace, Count, _describe, RandomOption) = (trace, count, describe, randomOption);

    /// <summary>The run so far; null while the initial state is being chosen.</summary>
    public Trace? Trace => field ??= _trace();

    /// <summary>What can happen next, in words. Where there is too much to list, a random sample.</summary>
    public IReadOnlyList<string> Options => field ??= [.. Enumerable.Range(0, Count).Select(_describe)];

    /// <summary>The index that a random run would take.</summary>
    public int RandomOption { get; }

    internal int Count { get; }

    /// <summary>Works everything out now, for a caller who may keep this after the run has gone on.</summary>
    internal SimulationChoice Settled()
    {
        var (trace, options) = (Trace, Options);
        return new SimulationChoice(() => trace, Count, index => options[index], RandomOption);
    }
}
