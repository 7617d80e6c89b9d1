namespace Interlock;

/// <summary>A point at which a simulation can go on.</summary>
public sealed class SimulationChoice
{
    private readonly Func<Trace?> _trace;
    private readonly Func<int, string> _describe;

    internal SimulationChoice(Func<Trace?> trace, int count, Func<int, string> describe, int randomOption)
    {
        _trace = trace;
        Count = count;
        _describe = describe;
        RandomOption = randomOption;
    }

    /// <summary>The run so far; null while the initial state is being chosen.</summary>
    public Trace? Trace => field ??= _trace();

    /// <summary>What can happen next, in words. Where there is too much to list, a random sample.</summary>
    public IReadOnlyList<string> Options => field ??= [.. Enumerable.Range(0, Count).Select(_describe)];

    /// <summary>The index that a random run would take.</summary>
    public int RandomOption { get; }

    internal int Count { get; }

    /// <summary>Works everything out now, for a caller who may keep this after the run has gone on.</summary>
    internal SimulationChoice Snapshot()
    {
        var trace = Trace;
        var options = Options;
        return new SimulationChoice(() => trace, Count, index => options[index], RandomOption);
    }
}
