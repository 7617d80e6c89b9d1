using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Owns a family of binary decision diagrams over a fixed set of variables, and decides when to collect garbage, grow
/// and reorder. It belongs to one thread. Any operation may throw <see cref="LimitException"/>; the diagrams stay
/// valid.
/// </summary>
/// <remarks>
/// Nodes move only between two operations of the <see cref="Kernel"/>. An operation that runs out of nodes, or takes
/// too long in the present order, is abandoned by an exception, and <see cref="Run"/> starts it again afterwards.
/// </remarks>
internal sealed class BddManager : IDisposable
{
    /// <summary>Sifting visits about this many nodes in the time of one step of an operation.</summary>
    public const int VisitsPerStep = 5;

    /// <summary>Below this capacity it is cheaper to grow than to collect.</summary>
    private const int SmallestCollectedCapacity = 1 << 18;

    /// <summary>Work that makes few nodes still deserves a look at the order, at least this many steps apart.</summary>
    private const int WorkBetweenReviews = 1 << 20;

    /// <summary>A cap on the cache, every slot of which each collection has to read.</summary>
    private const int MaxCacheSlots = 1 << 26;

    /// <summary>
    /// The cache gets at most one slot for this much of the memory limit, which leaves nine tenths to the nodes.
    /// </summary>
    private const int BytesPerCacheSlot = 200;

    /// <summary>
    /// What an operation costs before its first step, in steps. It counts in a long search of tiny sets.
    /// </summary>
    private const int WorkPerOperation = 8;

    private readonly Budget _budget;
    private readonly OperationCache _cache;
    private readonly Kernel _kernel;
    private readonly RootSet _roots = new();
    private readonly ReorderSchedule _schedule;
    private List<int[]> _groups = [];
    private int _nextOperation = Kernel.FirstFreeOperation;

    // The next collection comes when either of these is reached.
    private int _nodesAtNextCollection = SmallestCollectedCapacity / 4 * 3;
    private long _workAtNextReview = WorkBetweenReviews;

    private long _workAtOperationStart;
    private long _workReportedToBudget;
    private long _siftingVisits;

    /// <summary>Creates a manager whose variables are 0, 1, and so on.</summary>
    /// <param name="groups">The variables in their first order, in groups that reordering keeps together.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="sifting">How hard to look for a better order.</param>
    public BddManager(IReadOnlyList<int[]> groups, Budget budget, SiftingPolicy? sifting = null)
    {
        _budget = budget;
        SetOrder([.. groups]);
        Store = new NodeStore(Levels.Length, budget);
        try
        {
            _cache = new OperationCache(budget);
        }
        catch (LimitException)
        {
            Store.Dispose();
            throw;
        }

        _kernel = new Kernel(Store, _cache, Poll);
        _schedule = new ReorderSchedule(Levels.Length, sifting ?? SiftingPolicy.Thrifty);
        Inspector = new Inspector(this);
        False = new Bdd(this, NodeStore.False);
        True = new Bdd(this, NodeStore.True);
    }

    public Bdd False { get; }

    public Bdd True { get; }

    /// <summary>The groups of variables, from the top down, as they stand now.</summary>
    public IReadOnlyList<int[]> Groups => _groups;

    /// <summary>The level of each variable. Each reordering makes a new array, by which others notice it.</summary>
    public int[] Levels { get; private set; } = [];

    /// <summary>The variable at each level.</summary>
    public int[] Order { get; private set; } = [];

    /// <summary>The steps of recursion so far: a measure of effort that does not depend on the machine.</summary>
    public long Work => _kernel.Work;

    /// <summary>The <see cref="Work"/> together with that of sifting, in the same unit.</summary>
    public long Effort => Work + (_siftingVisits / VisitsPerStep);

    /// <summary>How often nodes have moved. An edge that was kept from before the latest move means nothing.</summary>
    public int Relocations { get; private set; }

    public NodeStore Store { get; }

    public Inspector Inspector { get; }

    public Bdd Variable(int variable) => Cube([variable], [true]);

    /// <summary>The conjunction that gives each variable its value.</summary>
    public Bdd Cube(IReadOnlyList<int> variables, IReadOnlyList<bool> values) =>
        Run(True, True, True, _ => MakeCube(variables, values));

    /// <summary>
    /// Conjoins neighbours pairwise, which keeps the operands of a long conjunction small for longest. It overwrites
    /// the list, so that the operands which are used up can be collected.
    /// </summary>
    public Bdd Conjoin(List<Bdd> operands)
    {
        for (int distance = 1; distance < operands.Count; distance *= 2)
        {
            for (int i = 0; i + distance < operands.Count; i += 2 * distance)
            {
                operands[i] &= operands[i + distance];
                operands[i + distance] = True;
            }
        }

        return operands.Count > 0 ? operands[0] : True;
    }

    public Projection NewProjection(IEnumerable<VariableActions> actions) => new(_nextOperation++, [.. actions]);

    /// <summary>A projection that quantifies some variables existentially, and renames none.</summary>
    public Projection Quantifying(IEnumerable<int> variables) =>
        NewProjection(variables.Select(variable => new VariableActions(variable, VariableAction.Quantify)));

    public Composition NewComposition(IEnumerable<Replacement> functions) => new(_nextOperation++, [.. functions]);

    public Saturation NewSaturation(IReadOnlyList<Stage[]> rules, bool isForwards)
    {
        int firstOperation = _nextOperation;
        _nextOperation += rules.Count;
        return new Saturation(firstOperation, rules, isForwards);
    }

    /// <summary>
    /// Closes a set under some rules. If that takes long, it reviews the variable order and gives a part of the
    /// fixpoint, from which the caller can go on.
    /// </summary>
    public (Bdd States, bool IsComplete) Saturate(Bdd states, Bdd constraint, Saturation saturation)
    {
        var saturated = Run(states, constraint, constraint, Operation);
        bool isCutShort = _kernel.IsCutShort;
        if (isCutShort)
        {
            CollectAndReview(wasAbandoned: true);
        }

        return (saturated, !isCutShort);

        int Operation(Kernel kernel)
        {
            saturation.Prepare(Levels);
            return kernel.Saturate(states.Edge, constraint.Edge, saturation);
        }
    }

    /// <summary>Frees the nodes that no reachable diagram uses.</summary>
    /// <returns>The reachable diagrams.</returns>
    public List<Bdd> Collect()
    {
        var roots = _roots.Reachable();
        var collector = GarbageCollector.MarkFrom(Store, roots);
        collector.Compact();
        Relocations++;
        _cache.Relocate(collector);
        foreach (var root in roots)
        {
            root.Edge = collector.NewEdge(root.Edge);
        }

        return roots;
    }

    /// <summary>Sifts the groups of variables to make the reachable diagrams smaller.</summary>
    /// <param name="effort">The node visits after which no further group is sifted.</param>
    public void Reorder(long effort) => Reorder(Collect(), effort);

    public void Dispose()
    {
        _roots.Dispose();
        _cache.Dispose();
        Store.Dispose();
    }

    /// <summary>The diagram for an edge, which keeps its nodes alive and follows them when they move.</summary>
    public Bdd Wrap(int edge)
    {
        if (Edges.IsConstant(edge))
        {
            return edge == NodeStore.True ? True : False;
        }

        var diagram = new Bdd(this, edge);
        _roots.Add(diagram);
        return diagram;
    }

    /// <summary>
    /// Runs a kernel operation, and starts it again if it is abandoned. Nodes may move before each attempt. If one of
    /// the operands f, g and h equals the result, it is returned, which saves a new root.
    /// </summary>
    public Bdd Run(Bdd f, Bdd g, Bdd h, Func<Kernel, int> operation)
    {
        ReportWork();
        if (Store.Count >= _nodesAtNextCollection || Work >= _workAtNextReview)
        {
            CollectAndReview(wasAbandoned: false);
        }

        bool ranOutBefore = false;
        while (true)
        {
            bool ranOutOfNodes;
            try
            {
                _workAtOperationStart = Work;
                int result = operation(_kernel);
                return ReuseOrWrap(result, f, g, h);
            }
            catch (OperationAbandonedException abandoned)
            {
                ranOutOfNodes = abandoned.OutOfNodes;
            }

            // The first time was followed by a collection, so there is no more room to be had.
            if (ranOutOfNodes && ranOutBefore)
            {
                throw LimitException.OutOfMemory();
            }

            ranOutBefore |= ranOutOfNodes;
            CollectAndReview(wasAbandoned: true);
        }
    }

    private Bdd ReuseOrWrap(int edge, Bdd f, Bdd g, Bdd h)
    {
        if (edge == f.Edge)
        {
            return f;
        }

        if (edge == g.Edge)
        {
            return g;
        }

        return edge == h.Edge ? h : Wrap(edge);
    }

    private int MakeCube(IReadOnlyList<int> variables, IReadOnlyList<bool> values)
    {
        // Each is twice a level plus the value, so that they sort by level.
        int[] literals = new int[variables.Count];
        for (int i = 0; i < literals.Length; i++)
        {
            literals[i] = (Levels[variables[i]] << 1) | (values[i] ? 1 : 0);
        }

        Array.Sort(literals);
        int cube = NodeStore.True;
        for (int i = literals.Length - 1; i >= 0; i--)
        {
            int level = literals[i] >> 1;
            bool value = (literals[i] & 1) != 0;
            cube = value ? Store.Make(level, NodeStore.False, cube) : Store.Make(level, cube, NodeStore.False);
        }

        return cube;
    }

    private void ReportWork()
    {
        // A step takes longer as the nodes outgrow the processor's caches.
        int weight = Store.Count switch
        {
            < 1 << 17 => 1,
            < 1 << 19 => 2,
            _ => 4,
        };
        _budget.Count((weight * (Work - _workReportedToBudget)) + WorkPerOperation);
        _workReportedToBudget = Work;
    }

    /// <summary>Called by the kernel in the middle of an operation, so it must move no node.</summary>
    private void Poll()
    {
        ReportWork();
        _budget.ThrowIfSpent();
        long operationWork = Work - _workAtOperationStart;
        if (operationWork >= _schedule.LongestOperation)
        {
            throw new OperationAbandonedException(outOfNodes: false);
        }

        // A cache that is small for the operation at hand makes it repeat its work many times over.
        long wantedSlots = Math.Max(Store.Capacity / 2, operationWork / 2);
        long allowedSlots = Math.Min(MaxCacheSlots, _budget.MemoryLimit / BytesPerCacheSlot);
        _cache.GrowTo(1 << (int)long.Log2(Math.Min(wantedSlots, allowedSlots)));
    }

    /// <summary>Collects garbage, reorders if the schedule says so, and makes room for more nodes.</summary>
    private void CollectAndReview(bool wasAbandoned)
    {
        _budget.ThrowIfSpent();
        _workAtNextReview = Work + Math.Max(WorkBetweenReviews, Work / 2);
        var roots = Collect();
        long effort = _schedule.GrantEffort(Store.Count, Work, wasAbandoned);
        if (effort > 0)
        {
            Reorder(roots, effort);
        }

        MakeRoom();
    }

    /// <summary>Grows the store until the live nodes fill a quarter at most, and plans the next collection.</summary>
    private void MakeRoom()
    {
        while (Store.Count > Store.Capacity / 4)
        {
            if (!Store.TryGrow())
            {
                break;
            }
        }

        // With no room to grow, collections would come ever closer together and free ever less.
        int nearlyFull = Store.Capacity / 8 * 7;
        if (Store.Count > nearlyFull)
        {
            throw LimitException.OutOfMemory();
        }

        int freeNodes = Store.Capacity - Store.Count;
        _nodesAtNextCollection = Math.Max(nearlyFull, Store.Count + (freeNodes / 4 * 3));
    }

    /// <summary>Sifts a store that has just been collected.</summary>
    private void Reorder(List<Bdd> roots, long effort)
    {
        int sizeBefore = Store.Count;
        using var table = LevelTable.TryCopy(Store, Order, roots, _budget);
        if (table is null)
        {
            // It counts as a sifting that gained nothing, so that the next attempt is put off.
            _schedule.RecordSifting(sizeBefore, sizeBefore, Work, effort);
            return;
        }

        var groups = new Sifter(table, _groups, _schedule.Policy, _budget).Sift(effort);
        if (table.TryWriteBack(roots))
        {
            Relocations++;
            SetOrder(groups);
            _cache.Clear();
        }

        _siftingVisits += table.Visits;
        _schedule.RecordSifting(sizeBefore, Store.Count, Work, table.Visits);
    }

    private void SetOrder(List<int[]> groups)
    {
        _groups = groups;
        Order = [.. groups.SelectMany(group => group)];
        Levels = new int[Order.Length];
        for (int level = 0; level < Order.Length; level++)
        {
            Levels[Order[level]] = level;
        }
    }
}
