namespace Interlock.Core;

/// <summary>
/// Counts an engine's work, so that a search can be bounded whatever the machine's speed and load. The unit is one
/// step of a BDD operation, which takes some tens of nanoseconds; the other solvers scale their counts to that.
/// It belongs to one thread.
/// </summary>
internal sealed class WorkMeter
{
    private long _limit = long.MaxValue;

    public long Used { get; private set; }

    public bool IsSpent => Used > _limit;

    /// <summary>Lets the work go on for this much more, and no further.</summary>
    public void Allow(long work) => _limit = Used + work;

    public void Add(long work) => Used += work;
}
