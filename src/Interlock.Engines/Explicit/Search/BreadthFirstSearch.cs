using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Explores a state space level by level, so the first state with a finding is a nearest one. Each thread expands the
/// states that it found itself, and then steals from the others. No parents are stored: a trace is rebuilt by looking
/// through each earlier level for a predecessor.
/// <para>
/// With reduction, a state's ample set stands for all its steps only if it leads to the next level (Bošnački and Holzmann,
/// SPIN 2005), so no step is put off for ever. Where the graph is kept for a search for cycles, the space is asked for
/// ample sets that form no cycle (Kurshan et al., TACAS 1998). These depend on the system's state alone, which a
/// product with an automaton needs to be sound (Siegel, CAV 2019).
/// </para>
/// </summary>
internal sealed class BreadthFirstSearch : IDisposable
{
    /// <summary>A narrower level is not worth waking the other threads for.</summary>
    private const int WideLevel = 64;

    private const int LongestRange = 128;

    /// <summary>
    /// A process that counts on its own has a new ample set at each level, and so puts the others off for billions of
    /// them. One full level in this many lets them move. Fewer would cost more states in deep, finite models.
    /// </summary>
    private const int LevelsBetweenFullOnes = 4096;

    /// <summary>The claim counters of two threads lie this many integers apart, in different cache lines.</summary>
    private const int Apart = 32;

    private readonly WorkerPool _crew;
    private readonly Budget _budget;
    private readonly SearchWorker?[] _workers;
    private readonly List<StateRange> _ranges = [];
    private readonly List<int> _levelStarts = [];
    private readonly int[] _shareStarts;
    private readonly int[] _claimed;
    private readonly Dictionary<StateFaults, FaultyState> _first = [];
    private readonly List<FaultyState> _kept = [];
    private readonly Action<int> _expandShare;
    private (int Start, int End)[] _unusedNumbers = [];
    private int _freshNumbers;
    private long _width;

    public BreadthFirstSearch(
        StateSpace space,
        WorkerPool crew,
        Budget budget,
        bool keepsGraph = false,
        bool reduces = false
    )
    {
        (Space, _crew, _budget, Reduces, _expandShare) = (space, crew, budget, reduces, ExpandShare);
        (_workers, _shareStarts, _claimed) = (
            new SearchWorker[crew.Size],
            new int[crew.Size + 1],
            new int[(crew.Size + 1) * Apart]
        );
        Store = new StateStore(space.Words, budget);
        Graph = keepsGraph ? new StateGraph(budget) : null;
    }

    public StateSpace Space { get; }

    public StateStore Store { get; }

    public StateGraph? Graph { get; }

    public bool Reduces { get; }

    /// <summary>Chooses, on any thread, the states with findings that <see cref="TakeKept"/> is to give.</summary>
    public Func<Successors, bool>? Keeps { get; init; }

    /// <summary>Whether some levels may go without reduction. That is not sound in a product.</summary>
    public bool MayPauseReduction { get; init; }

    public bool ReducesThisLevel => Reduces && !(MayPauseReduction && (Depth + 1) % LevelsBetweenFullOnes == 0);

    public int KeptCount => _kept.Count;

    public long States { get; private set; }

    public long Transitions => _workers.Sum(worker => worker?.Transitions ?? 0);

    /// <summary>Whether some steps were left out.</summary>
    public bool HasReduced => _workers.Any(worker => worker?.HasReduced == true);

    /// <summary>How many states to hand out at a time: few enough that all threads get a share of a narrow level.</summary>
    public int RangeLength { get; private set; } = 1;

    public int Depth => _levelStarts.Count - 1;

    public bool IsComplete => _levelStarts.Count > 0 && _width == 0;

    /// <summary>The kinds of finding so far.</summary>
    public StateFaults Findings { get; private set; }

    /// <summary>The numbers of the states found.</summary>
    public IEnumerable<int> Numbers =>
        _ranges.SelectMany(range => Enumerable.Range(range.Start, range.End - range.Start));

    /// <summary>Finds one more level.</summary>
    public void Advance()
    {
        if (_levelStarts.Count == 0)
        {
            Store.Safepoint.Enter();
            var initial = Worker(0).AddInitialStates();
            Store.Safepoint.Leave();
            Graph?.Initial.AddRange(initial);
        }
        else
        {
            Store.Review();
            _freshNumbers = Store.Roots.Bound;
            _unusedNumbers = Reduces ? [.. Store.Roots.Unused] : _unusedNumbers;
            _crew.Run(_expandShare, together: _width >= WideLevel);
        }

        GatherLevel();
    }

    public BreadthFirstSearch Complete()
    {
        while (!IsComplete)
        {
            Advance();
        }

        return this;
    }

    public ulong[] VectorOf(int state) => Worker(0).VectorOf(state);

    /// <summary>A shortest run to the first state with a finding.</summary>
    public SpaceRun RunTo(StateFaults finding) => RunsTo([_first[finding]])[0];

    /// <summary>A shortest run to each of some states. One pass back through the levels serves them all.</summary>
    public List<SpaceRun> RunsTo(List<FaultyState> ends)
    {
        var states = ends.ConvertAll(end => new List<ulong[]> { VectorOf(end.State) });
        var labels = ends.ConvertAll(_ => new List<int>());
        for (int level = ends.Max(end => end.Level) - 1; level >= 0; level--)
        {
            var longer = Enumerable.Range(0, ends.Count).Where(run => ends[run].Level > level).ToList();
            PredecessorTable predecessors = new(longer.Select(run => states[run][^1]));
            FindPredecessors(level, predecessors);
            foreach (int run in longer)
            {
                var step = predecessors.Of(states[run][^1]);
                states[run].Add(VectorOf(step.Target));
                labels[run].Add(step.Label);
            }
        }

        List<SpaceRun> runs = [];
        for (int run = 0; run < ends.Count; run++)
        {
            states[run].Reverse();
            labels[run].Reverse();
            runs.Add(new SpaceRun(states[run], labels[run], null));
        }

        return runs;
    }

    /// <summary>The states kept since the last call, the nearest first.</summary>
    public List<FaultyState> TakeKept()
    {
        List<FaultyState> kept = [.. _kept.Distinct()];
        _kept.Clear();
        return kept;
    }

    public void Note(int state, Successors successors)
    {
        var findings = successors.Findings;
        if ((findings & ~Findings) != 0)
        {
            lock (_first)
            {
                foreach (var finding in Enum.GetValues<StateFaults>().Where(finding => (findings & finding) != 0))
                {
                    _first.TryAdd(finding, new FaultyState(state, Depth));
                }

                Findings |= findings;
            }
        }

        if (Keeps?.Invoke(successors) == true)
        {
            lock (_first)
            {
                _kept.Add(new FaultyState(state, Depth));
            }
        }
    }

    public bool IsInNextLevel(int state)
    {
        bool isNew = state >= _freshNumbers;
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

    // Made by its own thread, so that what it writes lies apart from what the others do.
    private SearchWorker Worker(int member) => _workers[member] ??= new SearchWorker(this);

    private void GatherLevel()
    {
        _levelStarts.Add(_ranges.Count);
        for (int member = 0; member < _workers.Length; member++)
        {
            _shareStarts[member] = _claimed[(member + 1) * Apart] = _ranges.Count;
            _ranges.AddRange(_workers[member]?.Found ?? []);
            _workers[member]?.Found.Clear();
        }

        _shareStarts[^1] = _ranges.Count;
        _width = 0;
        for (int i = _levelStarts[^1]; i < _ranges.Count; i++)
        {
            _width += _ranges[i].End - _ranges[i].Start;
        }

        States += _width;
        RangeLength =
            _workers.Length == 1 ? LongestRange : (int)Math.Clamp(_width / (4 * _workers.Length), 16, LongestRange);
        Graph?.Extend(Store.Roots.Bound);
    }

    private void ExpandShare(int member)
    {
        for (int offset = 0; offset < _workers.Length; offset++)
        {
            int owner = (member + offset) % _workers.Length;
            for (
                int next;
                !_crew.HasFailed
                    && (next = Interlocked.Increment(ref _claimed[(owner + 1) * Apart]) - 1) < _shareStarts[owner + 1];

            )
            {
                _budget.ThrowIfSpent();
                Store.Safepoint.Enter();
                try
                {
                    Worker(member).Expand(_ranges[next]);
                }
                finally
                {
                    Store.Safepoint.Leave();
                }
            }
        }

        _workers[member]?.CloseRange();
    }

    /// <summary>Looks through a level until each wanted vector has a state that leads to it.</summary>
    private void FindPredecessors(int level, PredecessorTable predecessors)
    {
        int claimed = _levelStarts[level],
            end = _levelStarts[level + 1];
        _crew.Run(
            member =>
            {
                for (int next; !predecessors.IsComplete && (next = Interlocked.Increment(ref claimed) - 1) < end; )
                {
                    _budget.ThrowIfSpent();
                    var range = _ranges[next];
                    for (int state = range.Start; state < range.End && !predecessors.IsComplete; state++)
                    {
                        predecessors.Offer(state, Worker(member).StepsFrom(state));
                    }
                }
            },
            together: end - claimed > 8
        );
    }
}

/// <summary>A state with a finding, and its distance from the start.</summary>
internal readonly record struct FaultyState(int State, int Level);
