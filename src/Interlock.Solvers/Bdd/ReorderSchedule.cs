namespace Interlock.Solvers.Bdds;

/// <summary>
/// Decides when to sift the BDD variables, and for how long. Sifting is paid for out of the work done since the last
/// time, so it cannot swamp a computation that was going well; and its share shrinks each time that it brings little.
/// Work is counted in steps of BDD operations, and the effort of sifting in visits to nodes.
/// </summary>
internal sealed class ReorderSchedule(int levelCount, SiftingPolicy policy)
{
    /// <summary>
    /// The visits that a sifting at the full share gets even if they were not earned. More mend a bad first order
    /// sooner, and delay an easy computation.
    /// </summary>
    private const long MinEffort = 10_000_000;

    /// <summary>With fewer live nodes, a better order would save less than the search for it costs.</summary>
    private const int SmallestWorthSifting = 4_000;

    /// <summary>The work after which <see cref="SiftingPolicy.ForLongComputation"/> takes over.</summary>
    private const long LongComputation = 20_000_000;

    /// <summary>
    /// The first <see cref="LongestOperation"/>. Less leaves a bad order sooner, but repeats more work.
    /// </summary>
    private const long FirstLongestOperation = 2_000_000;

    /// <summary>An operation may always take this many steps for each node that the last sifting left.</summary>
    private const long StepsAllowedPerNode = 20;

    /// <summary>A sifting has paid if it leaves less than this fraction of the nodes.</summary>
    private const double PayingRatio = 0.75;

    /// <summary>The visits that a step of work earns at present.</summary>
    private double _share = policy.MaxShare;

    /// <summary>An estimate of what a complete sifting costs.</summary>
    private double _visitsPerNode = levelCount;
    private int _sizeAfterSifting = SmallestWorthSifting / 2;
    private long _workAtSifting;

    public SiftingPolicy Policy { get; private set; } = policy;

    /// <summary>
    /// The work after which one operation is abandoned, in the hope of a better order. It triples each time, so every
    /// operation ends, and the abandoned attempts add only a constant factor.
    /// </summary>
    public long LongestOperation { get; private set; } = FirstLongestOperation;

    /// <summary>The node visits to spend on sifting now; 0 for none.</summary>
    /// <param name="liveNodes">The size just after a collection.</param>
    /// <param name="work">All work so far.</param>
    /// <param name="wasAbandoned">An operation has just been abandoned, which is always a reason to sift.</param>
    public long GrantEffort(int liveNodes, long work, bool wasAbandoned)
    {
        if (work > LongComputation && Policy.ForLongComputation is { } nextPolicy)
        {
            Policy = nextPolicy;
            _share = nextPolicy.MaxShare;
        }

        long earnedVisits = (long)((work - _workAtSifting) * _share);
        if (wasAbandoned)
        {
            LongestOperation *= 3;
        }
        else if (!IsDue(liveNodes, earnedVisits))
        {
            return 0;
        }

        return Math.Max(earnedVisits, (long)(MinEffort * _share / Policy.MaxShare));
    }

    /// <summary>Adapts the schedule to what a sifting gained and cost.</summary>
    public void RecordSifting(int sizeBefore, int sizeAfter, long work, long visits)
    {
        bool hasPaid = sizeAfter < sizeBefore * PayingRatio;
        _share = hasPaid ? Math.Min(Policy.MaxShare, _share * 2) : Math.Max(Policy.MinShare, _share / 3);
        _visitsPerNode = Math.Max(levelCount, (double)visits / sizeBefore);
        _sizeAfterSifting = Math.Max(sizeAfter, SmallestWorthSifting / 2);
        _workAtSifting = work;
        LongestOperation = Math.Max(LongestOperation, sizeAfter * StepsAllowedPerNode);
    }

    private bool IsDue(int liveNodes, long earnedVisits)
    {
        bool hasDoubled = liveNodes >= 2L * _sizeAfterSifting;
        bool canAffordCompleteSifting = earnedVisits >= liveNodes * _visitsPerNode;
        return liveNodes >= SmallestWorthSifting && (hasDoubled || canAffordCompleteSifting);
    }
}
