using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit;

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

    /// <summary>The claim counters of two threads lie this many integers apart, in different cache lines.</summary>
    private const int Apart = 32;

    private readonly Crew _crew;
    private readonly Budget _budget;
    private readonly SearchWorker?[] _workers;
    private readonly List<StateRange> _ranges = [];
    private readonly List<int> _levelStarts = [];
    private readonly int[] _shareStarts;
    private readonly int[] _claimed;
    private readonly Dictionary<Findings, (int State, int Level)> _first = [];
    private readonly Action<int> _expandShare;
    private (int Start, int End)[] _unusedNumbers = [];
    private int _freshNumbers;
    private long _width;

    public BreadthFirstSearch(StateSpace space, Crew crew, Budget budget, bool keepsGraph = false, bool reduces = false)
    {
        (Space, _crew, _budget, Reduces, _expandShare) = (space, crew, budget, reduces, ExpandShare);
        (_workers, _shareStarts, _claimed) = (new SearchWorker[crew.Size], new int[crew.Size + 1], new int[(crew.Size + 1) * Apart]);
        Store = new StateStore(space.Words, budget);
        Graph = keepsGraph ? new StateGraph(budget) : null;
    }

    public StateSpace Space { get; }

    public StateStore Store { get; }

    public StateGraph? Graph { get; }

    public bool Reduces { get; }

    public long States { get; private set; }

    public long Transitions => _workers.Sum(worker => worker?.Transitions ?? 0);

    /// <summary>Whether some steps were left out.</summary>
    public bool HasReduced => _workers.Any(worker => worker?.HasReduced == true);

    /// <summary>How many states to hand out at a time: few enough that all threads get a share of a narrow level.</summary>
    public int RangeLength { get; private set; } = 1;

    public int Depth => _levelStarts.Count - 1;

    public bool IsComplete => _levelStarts.Count > 0 && _width == 0;

    /// <summary>The kinds of finding so far.</summary>
    public Findings Findings { get; private set; }

    /// <summary>The numbers of the states found.</summary>
    public IEnumerable<int> Numbers => _ranges.SelectMany(range => Enumerable.Range(range.Start, range.End - range.Start));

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
    public SpaceRun RunTo(Findings finding)
    {
        var (last, depth) = _first[finding];
        List<ulong[]> states = [VectorOf(last)];
        List<int> labels = [];
        for (int level = depth - 1; level >= 0; level--)
        {
            var step = FindPredecessor(level, states[^1]);
            states.Add(VectorOf(step.Target));
            labels.Add(step.Label);
        }

        states.Reverse();
        labels.Reverse();
        return new SpaceRun(states, labels, null);
    }

    public void Note(int state, Findings findings)
    {
        if ((findings & ~Findings) != 0)
        {
            lock (_first)
            {
                foreach (var finding in Enum.GetValues<Findings>().Where(finding => (findings & finding) != 0))
                {
                    _first.TryAdd(finding, (state, Depth));
                }

                Findings |= findings;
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
        RangeLength = _workers.Length == 1 ? LongestRange : (int)Math.Clamp(_width / (4 * _workers.Length), 16, LongestRange);
        Graph?.Extend(Store.Roots.Bound);
    }

    private void ExpandShare(int member)
    {
        for (int offset = 0; offset < _workers.Length; offset++)
        {
            int owner = (member + offset) % _workers.Length;
            for (int next; !_crew.HasFailed && (next = Interlocked.Increment(ref _claimed[(owner + 1) * Apart]) - 1) < _shareStarts[owner + 1];)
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

    /// <summary>A state of a level that has a step to a vector, and that step's label.</summary>
    private Edge FindPredecessor(int level, ulong[] target)
    {
        int claimed = _levelStarts[level], end = _levelStarts[level + 1];
        Edge? found = null;
        _crew.Run(
            member =>
            {
                for (int next; (next = Interlocked.Increment(ref claimed) - 1) < end;)
                {
                    _budget.ThrowIfSpent();
                    for (int state = _ranges[next].Start; state < _ranges[next].End; state++)
                    {
                        if (Worker(member).LabelOfStep(state, target) is int label)
                        {
                            lock (_first)
                            {
                                (found, claimed) = (new Edge(state, label), end);
                                return;
                            }
                        }
                    }
                }
            },
            together: end - claimed > 8);
        return found ?? throw new EvidenceException("a state was found, but no step leads to it");
    }
}
