using System.Runtime.CompilerServices;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// One thread of a <see cref="BreadthFirstSearch"/>. It expands several states, and prefetches the table's slots for
/// their successors, before it looks any of them up. That way the cache misses overlap.
/// </summary>
internal sealed class SearchWorker(BreadthFirstSearch search)
{
    /// <summary>
    /// The successors that wait to be looked up. More give a prefetch longer to arrive, and to be evicted again.
    /// </summary>
    private const int BatchSize = 48;

    private readonly Expander _expander = search.Space.NewExpander();
    private readonly Successors _successors = new(search.Space.Words);
    private readonly StateCodec _codec = search.Store.NewCodec();
    private readonly KeyTable _roots = search.Store.Roots;
    private readonly StateGraph.Writer? _graphWriter = search.Graph is null ? null : new(search.Graph);

    /// <summary>The states whose ample sets failed the cycle proviso, and which are to be expanded in full.</summary>
    private readonly List<int> _provisoFailures = [];

    // The batch: the states that were expanded and, in the same order, their steps.
    private readonly List<ExpandedState> _batchStates = [];
    private PendingStep[] _batchSteps = new PendingStep[4 * BatchSize];
    private int _batchStepCount;

    private FoundStates _found = new(search.Store.Roots);

    /// <summary>The states that it has added to the next level, as of the last <see cref="CloseRange"/>.</summary>
    public List<StateRange> Found => _found.Ranges;

    public long Transitions { get; private set; }

    public bool HasReduced { get; private set; }

    /// <summary>Stores the initial states, and gives their numbers.</summary>
    public List<int> AddInitialStates()
    {
        _expander.Start(_successors);
        List<int> initial = new(_successors.Count);
        for (int i = 0; i < _successors.Count; i++)
        {
            initial.Add(Store(_codec.Pack(_successors[i])));
        }

        CloseRange();
        return [.. initial.Distinct()];
    }

    public ulong[] VectorOf(int state) => _codec.Unpack(_roots[state]).ToArray();

    /// <summary>All steps from a state, in a buffer that the next call fills again.</summary>
    public Successors StepsFrom(int state)
    {
        _expander.Expand(_codec.Unpack(_roots[state]), _successors);
        return _successors;
    }

    /// <summary>Stores the successors of some states. The thread must be inside the store's safepoint.</summary>
    public void Expand(StateRange range)
    {
        bool reduces = search.ReducesThisLevel;
        for (int state = range.Start; state < range.End; state++)
        {
            ExpandIntoBatch(state, reduces);
        }

        FlushBatch();

        // A full expansion always meets the proviso, so this list does not grow while it is read.
        foreach (int state in _provisoFailures)
        {
            ExpandIntoBatch(state, reduces: false);
        }

        _provisoFailures.Clear();
        FlushBatch();
    }

    public void CloseRange() => _found.CloseRange();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExpandIntoBatch(int state, bool reduces)
    {
        var successors = _successors;
        var vector = _codec.Unpack(_roots[state]);
        bool isAmple = reduces && _expander.TryExpandAmple(vector, successors, neverOnCycle: _graphWriter is not null);
        if (!isAmple)
        {
            _expander.Expand(vector, successors);
        }

        if (successors.Faults != StateFaults.None)
        {
            search.RecordFaults(state, successors);
        }

        if (_batchStepCount + successors.Count > _batchSteps.Length)
        {
            Array.Resize(ref _batchSteps, 2 * (_batchStepCount + successors.Count));
        }

        var labels = successors.Labels;
        for (int i = 0; i < labels.Length; i++)
        {
            ulong key = _codec.Pack(successors[i]);
            _roots.Prefetch(key);
            _batchSteps[_batchStepCount++] = new PendingStep(key, labels[i]);
        }

        _batchStates.Add(new ExpandedState(state, labels.Length, isAmple));
        if (_batchStepCount >= BatchSize)
        {
            FlushBatch();
        }
    }

    /// <summary>Stores the targets of the batch's steps, writes the edges, and checks the cycle proviso.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FlushBatch()
    {
        int step = 0;
        foreach (var (state, stepCount, isAmple) in _batchStates)
        {
            var edges = _graphWriter is null ? default : _graphWriter.AllocateEdges(state, stepCount);

            // Where the graph is kept, the ample sets form no cycle. Otherwise one must lead to the next level.
            bool meetsProviso = !isAmple || _graphWriter is not null;
            for (int i = 0; i < stepCount; i++, step++)
            {
                int target = Store(_batchSteps[step].TargetKey);
                meetsProviso = meetsProviso || search.IsInNextLevel(target);
                if (!edges.IsEmpty)
                {
                    edges[i] = new Edge(target, _batchSteps[step].Label);
                }
            }

            HasReduced |= isAmple;
            if (!meetsProviso)
            {
                _provisoFailures.Add(state);
            }
        }

        Transitions += _batchStepCount;
        _batchStates.Clear();
        _batchStepCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Store(ulong key) => _found.Add(key, search.RangeLength);

    private readonly record struct PendingStep(ulong TargetKey, int Label);

    private readonly record struct ExpandedState(int State, int StepCount, bool IsAmple);
}
