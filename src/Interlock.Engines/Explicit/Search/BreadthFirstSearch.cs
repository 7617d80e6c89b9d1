using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Explores a state space level by level on several threads, so the first state with a fault is a nearest one. Each
/// thread expands the states that it found itself, and then steals from the others.
/// </summary>
/// <remarks>
/// <para>
/// A level is a list of ranges of state numbers. No parents are stored: a trace is rebuilt by looking through each
/// earlier level for a predecessor.
/// </para>
/// <para>
/// Partial-order reduction needs a cycle proviso, so that no step is put off for ever. Here a state's ample set stands
/// for all its steps only if it leads to the next level (Bošnački and Holzmann, SPIN 2005). Where the graph is kept for
/// a search for cycles, the space is instead asked for ample sets that form no cycle (Kurshan et al., TACAS 1998).
/// These depend on the system's state alone, which a product with an automaton needs to be sound (Siegel, CAV 2019).
/// </para>
/// </remarks>
internal sealed class BreadthFirstSearch : IDisposable
{
    /// <summary>A level with fewer states is not worth waking the other threads for.</summary>
    private const int MinParallelWidth = 64;

    /// <summary>The same for a look through a level for predecessors, in ranges.</summary>
    private const int MaxSequentialRanges = 8;

    // A range is what a thread claims at a time. Longer ones take fewer claims, and shorter ones balance better.
    private const int MinRangeLength = 16;
    private const int MaxRangeLength = 128;
    private const int RangesPerWorker = 4;

    /// <summary>
    /// A process that counts on its own has a new ample set at each level, and so puts the others off for billions of
    /// them. One full level in this many lets them move. Fewer would cost more states in deep, finite models.
    /// </summary>
    private const int LevelsBetweenFullOnes = 4096;

    /// <summary>The claim counters of two threads lie this many integers apart, against false sharing.</summary>
    private const int CounterStride = 32;

    private readonly WorkerPool _pool;
    private readonly Budget _budget;
    private readonly SearchWorker?[] _workers;

    /// <summary>Made once, since a deep search has very many levels.</summary>
    private readonly Action<int> _expandLevel;

    /// <summary>All states found: level by level and, within a level, by the worker that found them.</summary>
    private readonly List<StateRange> _ranges = [];

    /// <summary>Where each level starts in <see cref="_ranges"/>.</summary>
    private readonly List<int> _levelStarts = [];

    /// <summary>Where each worker's share of the current level starts in the ranges, and where the last ends.</summary>
    private readonly int[] _shareStarts;

    /// <summary>See <see cref="NextUnclaimedRange"/>.</summary>
    private readonly int[] _claimCounters;

    /// <summary>Guards the next two fields, and the changes to <see cref="FaultsFound"/>.</summary>
    private readonly Lock _faultsLock = new();
    private readonly Dictionary<StateFaults, FaultyState> _firstByFault = [];
    private readonly List<FaultyState> _kept = [];

    // The numbers that no state had when the current level began: those from a bound on, and some ranges below it.
    private int _firstUnclaimedNumber;
    private (int Start, int End)[] _unusedNumbers = [];

    /// <summary>The number of states in the current level, which is found and not yet expanded.</summary>
    private long _levelWidth;

    public BreadthFirstSearch(
        StateSpace space,
        WorkerPool pool,
        Budget budget,
        bool keepsGraph = false,
        bool reduces = false
    )
    {
        Space = space;
        Reduces = reduces;
        _pool = pool;
        _budget = budget;
        _expandLevel = ExpandLevel;
        _workers = new SearchWorker[pool.Size];
        _shareStarts = new int[pool.Size + 1];
        _claimCounters = new int[(pool.Size + 1) * CounterStride];
        Store = new StateStore(space.Words, budget);
        Graph = keepsGraph ? new StateGraph(budget) : null;
    }

    public StateSpace Space { get; }

    public StateStore Store { get; }

    public StateGraph? Graph { get; }

    /// <summary>Whether it uses partial-order reduction.</summary>
    public bool Reduces { get; }

    /// <summary>Chooses, on any thread, the states with faults that <see cref="TakeKept"/> is to give.</summary>
    public Func<Successors, bool>? ShouldKeep { get; init; }

    /// <summary>Whether some levels may go without reduction. That is not sound in a product.</summary>
    public bool MayPauseReduction { get; init; }

    public bool ReducesThisLevel => Reduces && !(MayPauseReduction && (Depth + 1) % LevelsBetweenFullOnes == 0);

    public int KeptCount => _kept.Count;

    public long States { get; private set; }

    public long Transitions => _workers.Sum(worker => worker?.Transitions ?? 0);

    /// <summary>Whether some steps were left out.</summary>
    public bool HasReduced => _workers.Any(worker => worker?.HasReduced == true);

    /// <summary>The most states in a new range: few enough that all threads get a share of a narrow level.</summary>
    public int RangeLength { get; private set; } = 1;

    /// <summary>The number of the current level; -1 before the initial states are found.</summary>
    public int Depth => _levelStarts.Count - 1;

    public bool IsComplete => _levelStarts.Count > 0 && _levelWidth == 0;

    /// <summary>The kinds of fault found so far.</summary>
    public StateFaults FaultsFound { get; private set; }

    /// <summary>The numbers of the states found.</summary>
    public IEnumerable<int> StateNumbers => _ranges.SelectMany(range => Enumerable.Range(range.Start, range.Count));

    /// <summary>Finds one more level.</summary>
    public void ExploreNextLevel()
    {
        if (_levelStarts.Count == 0)
        {
            Store.Safepoint.Enter();
            var initial = WorkerAt(0).AddInitialStates();
            Store.Safepoint.Leave();
            Graph?.Initial.AddRange(initial);
        }
        else
        {
            Store.RepackIfDue();
            _firstUnclaimedNumber = Store.Roots.Bound;
            if (Reduces)
            {
                _unusedNumbers = [.. Store.Roots.Unused];
            }

            _pool.Run(_expandLevel, inParallel: _levelWidth >= MinParallelWidth);
        }

        GatherNextLevel();
    }

    /// <summary>Finds all remaining levels.</summary>
    public BreadthFirstSearch RunToCompletion()
    {
        while (!IsComplete)
        {
            ExploreNextLevel();
        }

        return this;
    }

    public ulong[] VectorOf(int state) => WorkerAt(0).VectorOf(state);

    /// <summary>A shortest run to the first state with a fault.</summary>
    public SpaceRun FindRunTo(StateFaults fault) => FindRunsTo([_firstByFault[fault]])[0];

    /// <summary>A shortest run to each of some states. One pass back through the levels serves them all.</summary>
    public List<SpaceRun> FindRunsTo(List<FaultyState> ends)
    {
        var runs = ends.ConvertAll(end => new BackwardRun(end.Level, States: [VectorOf(end.State)], Labels: []));
        for (int level = ends.Max(end => end.Level) - 1; level >= 0; level--)
        {
            // Each run that ends beyond this level has been traced back to the level just after it.
            var growing = runs.FindAll(run => run.EndLevel > level);
            PredecessorTable predecessors = new(growing.Select(run => run.States[^1]));
            FindPredecessors(level, predecessors);
            foreach (var run in growing)
            {
                var (source, label) = predecessors.PredecessorOf(run.States[^1]);
                run.States.Add(VectorOf(source));
                run.Labels.Add(label);
            }
        }

        return runs.ConvertAll(run => run.Reversed());
    }

    /// <summary>The states kept since the last call, the nearest first.</summary>
    public List<FaultyState> TakeKept()
    {
        // A state is expanded twice if its ample set fails the cycle proviso.
        List<FaultyState> kept = [.. _kept.Distinct()];
        _kept.Clear();
        return kept;
    }

    /// <summary>For a worker that has expanded a state of the current level, and met a fault.</summary>
    public void RecordFaults(int state, Successors successors)
    {
        var faults = successors.Faults;
        bool hasNewKind = (faults & ~FaultsFound) != 0;
        if (hasNewKind)
        {
            lock (_faultsLock)
            {
                foreach (var fault in Enum.GetValues<StateFaults>())
                {
                    if ((faults & fault) != 0)
                    {
                        _firstByFault.TryAdd(fault, new FaultyState(state, Depth));
                    }
                }

                FaultsFound |= faults;
            }
        }

        if (ShouldKeep?.Invoke(successors) == true)
        {
            lock (_faultsLock)
            {
                _kept.Add(new FaultyState(state, Depth));
            }
        }
    }

    /// <summary>Whether a state was first found from the current level. It is exact only under reduction.</summary>
    public bool IsInNextLevel(int state)
    {
        bool isNew = state >= _firstUnclaimedNumber;
        foreach (var (start, end) in _unusedNumbers)
        {
            isNew |= state >= start && state < end;
        }

        return isNew;
    }

    public void Dispose()
    {
        Store.Dispose();
        Graph?.Dispose();
    }

    // A worker is made by its own thread, so that what it writes lies apart in memory from what the others write.
    private SearchWorker WorkerAt(int worker) => _workers[worker] ??= new SearchWorker(this);

    /// <summary>The first range of a worker's share that no thread has claimed. It may run past the share.</summary>
    private ref int NextUnclaimedRange(int owner) => ref _claimCounters[(owner + 1) * CounterStride];

    /// <summary>Makes the states that the workers have found the current level.</summary>
    private void GatherNextLevel()
    {
        _levelStarts.Add(_ranges.Count);
        for (int owner = 0; owner < _workers.Length; owner++)
        {
            _shareStarts[owner] = _ranges.Count;
            NextUnclaimedRange(owner) = _ranges.Count;
            if (_workers[owner] is { } worker)
            {
                _ranges.AddRange(worker.Found);
                worker.Found.Clear();
            }
        }

        _shareStarts[^1] = _ranges.Count;

        _levelWidth = 0;
        for (int range = _levelStarts[^1]; range < _ranges.Count; range++)
        {
            _levelWidth += _ranges[range].Count;
        }

        States += _levelWidth;
        RangeLength = ChooseRangeLength();
        Graph?.Extend(Store.Roots.Bound);
    }

    /// <summary>It takes the next level to be about as wide as the current one.</summary>
    private int ChooseRangeLength()
    {
        if (_workers.Length == 1)
        {
            return MaxRangeLength;
        }

        return (int)Math.Clamp(_levelWidth / (RangesPerWorker * _workers.Length), MinRangeLength, MaxRangeLength);
    }

    /// <summary>One thread's work on a level: its own share first, and then what is left of the others.</summary>
    private void ExpandLevel(int worker)
    {
        for (int offset = 0; offset < _workers.Length; offset++)
        {
            ExpandShare(worker, owner: (worker + offset) % _workers.Length);
        }

        _workers[worker]?.CloseRange();
    }

    private void ExpandShare(int worker, int owner)
    {
        while (!_pool.HasFailed)
        {
            int range = Interlocked.Increment(ref NextUnclaimedRange(owner)) - 1;
            if (range >= _shareStarts[owner + 1])
            {
                return;
            }

            _budget.ThrowIfSpent();
            Store.Safepoint.Enter();
            try
            {
                WorkerAt(worker).Expand(_ranges[range]);
            }
            finally
            {
                Store.Safepoint.Leave();
            }
        }
    }

    /// <summary>Looks through a level until each wanted vector has a state that leads to it.</summary>
    private void FindPredecessors(int level, PredecessorTable predecessors)
    {
        int nextUnclaimed = _levelStarts[level];
        int levelEnd = _levelStarts[level + 1];
        _pool.Run(OfferSteps, inParallel: levelEnd - nextUnclaimed > MaxSequentialRanges);

        void OfferSteps(int worker)
        {
            while (!predecessors.IsComplete)
            {
                int claimed = Interlocked.Increment(ref nextUnclaimed) - 1;
                if (claimed >= levelEnd)
                {
                    return;
                }

                _budget.ThrowIfSpent();
                var range = _ranges[claimed];
                for (int state = range.Start; state < range.End && !predecessors.IsComplete; state++)
                {
                    predecessors.Offer(state, WorkerAt(worker).StepsFrom(state));
                }
            }
        }
    }

    /// <summary>A run that is being rebuilt, with its last state first.</summary>
    private sealed record BackwardRun(int EndLevel, List<ulong[]> States, List<int> Labels)
    {
        public SpaceRun Reversed() => new([.. Enumerable.Reverse(States)], [.. Enumerable.Reverse(Labels)], Loop: null);
    }
}

/// <summary>A state with a fault, and its distance from the start.</summary>
internal readonly record struct FaultyState(int State, int Level);
