namespace Interlock.Solvers.Bdds;

/// <summary>
/// Decides when to sift, and for how long. Sifting is paid for out of the work done since the last time, so it cannot
/// swamp a computation that was going well; and its share shrinks each time that it brings little.
/// </summary>
internal sealed class ReorderSchedule(int levels, SiftingPolicy policy)
{
    /// <summary>Node visits that sifting may always spend when the diagrams have doubled.</summary>
    private const long LeastEffort = 10_000_000;

    private const int SmallestWorthSifting = 4_000;
    private const long LongComputation = 20_000_000;

    private double _share = policy.FullShare;
    private double _visitsPerNode = levels;
    private int _sizeAfterSifting = SmallestWorthSifting / 2;
    private long _workAtSifting;

    public SiftingPolicy Policy { get; private set; } = policy;

    /// <summary>The work after which one operation is abandoned, in the hope of a better order. It doubles each time.</summary>
    public long LongestOperation { get; private set; } = 2_000_000;

    /// <summary>The node visits to spend on sifting now; 0 for none.</summary>
    public long Effort(int liveNodes, long work, bool stuck)
    {
        if (work > LongComputation && Policy.Later is { } later)
        {
            (Policy, _share) = (later, later.FullShare);
        }

        long earned = (long)((work - _workAtSifting) * _share);
        if (stuck)
        {
            LongestOperation *= 3;
        }
        else if (
            liveNodes < SmallestWorthSifting
            || (liveNodes < 2L * _sizeAfterSifting && earned < liveNodes * _visitsPerNode)
        )
        {
            return 0;
        }

        return Math.Max(earned, (long)(LeastEffort * _share / Policy.FullShare));
    }

    public void Record(int before, int after, long work, long visits)
    {
        _share =
            after < before * 0.75 ? Math.Min(Policy.FullShare, _share * 2) : Math.Max(Policy.LeastShare, _share / 3);
        _visitsPerNode = Math.Max(levels, (double)visits / before);
        _sizeAfterSifting = Math.Max(after, SmallestWorthSifting / 2);
        _workAtSifting = work;
        LongestOperation = Math.Max(LongestOperation, after * 20L);
    }
}
