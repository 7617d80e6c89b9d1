using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Owns a family of diagrams over a fixed set of variables, and decides when to collect, grow and reorder.
/// It belongs to one thread. Any operation may throw <see cref="LimitException"/>; the diagrams stay valid.
/// </summary>
internal sealed class BddManager : IDisposable
{
    /// <summary>Sifting visits about this many nodes in the time of one step of an operation.</summary>
    public const int VisitsPerStep = 5;

    /// <summary>Below this many nodes it is cheaper to grow than to collect.</summary>
    private const int SmallestCollection = 1 << 18;

    /// <summary>Work that makes few nodes still deserves a look at the order now and then.</summary>
    private const int WorkBetweenReviews = 1 << 20;

    private const int LargestCache = 1 << 26;

    /// <summary>The cache gets a slot for this much of the memory limit at most, which leaves nine tenths to the nodes.</summary>
    private const int BytesPerCacheSlot = 200;

    /// <summary>What an operation costs before its first step, in steps. It matters in a long search of tiny sets.</summary>
    private const int WorkPerOperation = 8;

    private readonly Budget _budget;
    private readonly OperationCache _cache;
    private readonly Kernel _kernel;
    private readonly RootSet _roots = new();
    private readonly ReorderSchedule _schedule;
    private List<int[]> _groups;
    private int _nextOperation = Kernel.FirstFreeOperation;
    private int _collectAt = SmallestCollection / 4 * 3;
    private long _reviewAt = WorkBetweenReviews;
    private long _operationStart;
    private long _visits;
    private long _workCounted;

    /// <summary>Creates a manager whose variables are 0, 1, and so on.</summary>
    /// <param name="groups">The variables in their first order, in groups that reordering keeps together.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="sifting">How hard to look for a better order.</param>
    public BddManager(IReadOnlyList<int[]> groups, Budget budget, SiftingPolicy? sifting = null)
    {
        _budget = budget;
        AdoptOrder(_groups = [.. groups]);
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
        (False, True) = (new Bdd(this, NodeStore.False), new Bdd(this, NodeStore.True));
    }

    public Bdd False { get; }

    public Bdd True { get; }

    /// <summary>The groups of variables, from the top down, as they stand now.</summary>
    public IReadOnlyList<int[]> Groups => _groups;

    /// <summary>The level of each variable.</summary>
    public int[] Levels { get; private set; } = [];

    /// <summary>The variable at each level.</summary>
    public int[] Order { get; private set; } = [];

    /// <summary>The steps of recursion so far: a measure of effort that does not depend on the machine.</summary>
    public long Work => _kernel.Work;

    /// <summary>The work with that of sifting, where a visit to a node costs about a fifth of a step.</summary>
    public long Effort => Work + (_visits / VisitsPerStep);

    public NodeStore Store { get; }

    public Inspector Inspector { get; }

    public Bdd Variable(int variable) => Cube([variable], [true]);

    /// <summary>The conjunction that gives each variable its value.</summary>
    public Bdd Cube(IReadOnlyList<int> variables, IReadOnlyList<bool> values) => Run(True, True, True, _ =>
        {
            int[] literals = new int[variables.Count];
            for (int i = 0; i < literals.Length; i++)
            {
                literals[i] = (Levels[variables[i]] << 1) | (values[i] ? 1 : 0);
            }

            Array.Sort(literals);
            int cube = NodeStore.True;
            for (int i = literals.Length - 1; i >= 0; i--)
            {
                cube =
                    (literals[i] & 1) != 0
                        ? Store.Make(literals[i] >> 1, NodeStore.False, cube)
                        : Store.Make(literals[i] >> 1, cube, NodeStore.False);
            }

            return cube;
        });

    /// <summary>Conjoins neighbours pairwise, which keeps the operands of a long conjunction small for longest.</summary>
    public Bdd Conjoin(List<Bdd> operands)
    {
        for (int stride = 1; stride < operands.Count; stride *= 2)
        {
            for (int i = 0; i + stride < operands.Count; i += 2 * stride)
            {
                (operands[i], operands[i + stride]) = (operands[i] & operands[i + stride], True);
            }
        }

        return operands.Count > 0 ? operands[0] : True;
    }

    public Projection NewProjection(IEnumerable<VariableActions> treatments) => new(_nextOperation++, [.. treatments]);

    public Projection Quantifying(IEnumerable<int> variables) =>
        NewProjection(variables.Select(variable => new VariableActions(variable, VariableAction.Quantify)));

    public Composition NewComposition(IEnumerable<Replacement> functions) => new(_nextOperation++, [.. functions]);

    public Saturation NewSaturation(IReadOnlyList<Stage[]> rules, bool isForwards) =>
        new((_nextOperation += rules.Count) - rules.Count, rules, isForwards);

    /// <summary>Closes a set under some rules or, if that takes long, gives a part of the closure after a look at the order.</summary>
    public (Bdd States, bool IsComplete) Saturate(Bdd states, Bdd constraint, Saturation saturation)
    {
        var closed = Run(states, constraint, constraint, kernel =>
        {
            saturation.Prepare(Levels);
            return kernel.Saturate(states.Edge, constraint.Edge, saturation);
        });
        bool isCutShort = _kernel.IsCutShort;
        if (isCutShort)
        {
            Tidy(stuck: true);
        }

        return (closed, !isCutShort);
    }

    /// <summary>Frees the nodes that no reachable diagram uses.</summary>
    /// <returns>The reachable diagrams.</returns>
    public List<Bdd> Collect()
    {
        var roots = _roots.Reachable();
        var survivors = new GarbageCollector(Store, roots.Select(root => root.Edge));
        survivors.Compact();
        _cache.Relocate(survivors);
        roots.ForEach(root => root.Edge = survivors.Moved(root.Edge));
        return roots;
    }

    /// <summary>Sifts the groups of variables to make the reachable diagrams smaller, within an effort in node visits.</summary>
    public void Reorder(long effort) => Reorder(Collect(), effort);

    public void Dispose()
    {
        _roots.Dispose();
        _cache.Dispose();
        Store.Dispose();
    }

    public Bdd Wrap(int edge)
    {
        if (edge <= NodeStore.True)
        {
            return edge == NodeStore.True ? True : False;
        }

        var diagram = new Bdd(this, edge);
        _roots.Add(diagram);
        return diagram;
    }

    /// <summary>Runs a kernel operation at a point where nodes may move. An operand that equals the result stands for it.</summary>
    public Bdd Run(Bdd f, Bdd g, Bdd h, Func<Kernel, int> operation)
    {
        CountWork();
        if (Store.Count >= _collectAt || Work >= _reviewAt)
        {
            Tidy(stuck: false);
        }

        for (bool collected = false; ; )
        {
            bool outOfNodes;
            try
            {
                _operationStart = Work;
                int result = operation(_kernel);
                return result == f.Edge ? f
                    : result == g.Edge ? g
                    : result == h.Edge ? h
                    : Wrap(result);
            }
            catch (OperationAbandonedException abandoned)
            {
                outOfNodes = abandoned.OutOfNodes;
            }

            if (outOfNodes && collected)
            {
                throw LimitException.OutOfMemory();
            }

            collected |= outOfNodes;
            Tidy(stuck: true);
        }
    }

    private void CountWork()
    {
        // A step takes longer as the nodes outgrow the processor's caches.
        int weight = Store.Count switch
        {
            < 1 << 17 => 1,
            < 1 << 19 => 2,
            _ => 4,
        };
        _budget.Count((weight * (Work - _workCounted)) + WorkPerOperation);
        _workCounted = Work;
    }

    private void Poll()
    {
        CountWork();
        _budget.ThrowIfSpent();
        if (Work - _operationStart >= _schedule.LongestOperation)
        {
            throw new OperationAbandonedException(outOfNodes: false);
        }

        // A cache that is small for the operation at hand makes it repeat its work many times over.
        long wanted = Math.Max(Store.Capacity / 2, (Work - _operationStart) / 2);
        _cache.GrowTo(
            1 << (int)long.Log2(Math.Min(Math.Min(wanted, LargestCache), _budget.MemoryLimit / BytesPerCacheSlot))
        );
    }

    private void Tidy(bool stuck)
    {
        _budget.ThrowIfSpent();
        _reviewAt = Work + Math.Max(WorkBetweenReviews, Work / 2);
        var roots = Collect();
        if (_schedule.Effort(Store.Count, Work, stuck) is > 0 and long effort)
        {
            Reorder(roots, effort);
        }

        while (Store.Count > Store.Capacity / 4 && Store.TryGrow()) { }

        // With no room to grow, collections would come ever closer together and free ever less.
        if (Store.Count > Store.Capacity / 8 * 7)
        {
            throw LimitException.OutOfMemory();
        }

        _collectAt = Math.Max(Store.Capacity / 8 * 7, Store.Count + ((Store.Capacity - Store.Count) / 4 * 3));
    }

    private void Reorder(List<Bdd> roots, long effort)
    {
        int before = Store.Count;
        using var table = LevelTable.TryCopy(Store, Order, roots, _budget);
        if (table is null)
        {
            _schedule.Record(before, before, Work, effort);
            return;
        }

        var groups = new Sifter(table, _groups, _schedule.Policy, _budget).Sift(effort);
        if (table.TryWriteBack(roots))
        {
            AdoptOrder(_groups = groups);
            _cache.Clear();
        }

        _visits += table.Visits;
        _schedule.Record(before, Store.Count, Work, table.Visits);
    }

    private void AdoptOrder(List<int[]> groups)
    {
        Order = [.. groups.SelectMany(group => group)];
        Levels = new int[Order.Length];
        for (int level = 0; level < Order.Length; level++)
        {
            Levels[Order[level]] = level;
        }
    }
}
