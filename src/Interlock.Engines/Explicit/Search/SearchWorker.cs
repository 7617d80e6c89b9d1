using System.Runtime.CompilerServices;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// One thread of a <see cref="BreadthFirstSearch"/>. It expands several states before it looks their successors up, so
/// that the table's cache misses overlap.
/// </summary>
internal sealed class SearchWorker(BreadthFirstSearch search)
{
    private const int BatchSize = 48;

    private readonly Expander _expander = search.Space.NewExpander();
    private readonly Successors _successors = new(search.Space.Words);
    private readonly StateCodec _codec = search.Store.NewCodec();
    private readonly KeyTable _roots = search.Store.Roots;
    private readonly StateGraph.Writer? _writer = search.Graph is null ? null : new(search.Graph);
    private readonly List<Source> _sources = [];
    private readonly List<int> _putOffTooLong = [];
    private Step[] _steps = new Step[4 * BatchSize];
    private int _stepCount;
    private FoundStates _found = new(search.Store.Roots);

    /// <summary>The states that it has added to the next level.</summary>
    public List<StateRange> Found => _found.Ranges;

    public long Transitions { get; private set; }

    public bool HasReduced { get; private set; }

    public List<int> AddInitialStates()
    {
        _expander.Start(_successors);
        List<int> initial =
        [
            .. Enumerable.Range(0, _successors.Count).Select(i => Add(_codec.Pack(_successors[i]))).Distinct(),
        ];
        CloseRange();
        return initial;
    }

    public ulong[] VectorOf(int state) => _codec.Unpack(_roots[state]).ToArray();

    /// <summary>All steps from a state, in a buffer that the next call fills again.</summary>
    public Successors StepsFrom(int state)
    {
        _expander.Expand(_codec.Unpack(_roots[state]), _successors);
        return _successors;
    }

    public void Expand(StateRange range)
    {
        bool reduces = search.ReducesThisLevel;
        for (int state = range.Start; state < range.End; state++)
        {
            Expand(state, reduces);
        }

        Flush();
        foreach (int state in _putOffTooLong)
        {
            Expand(state, reduce: false);
        }

        _putOffTooLong.Clear();
        Flush();
    }

    public void CloseRange() => _found.CloseRange();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(int state, bool reduce)
    {
        var successors = _successors;
        var vector = _codec.Unpack(_roots[state]);
        bool isAmple = reduce && _expander.TryExpandAmple(vector, successors, neverOnCycle: _writer is not null);
        if (!isAmple)
        {
            _expander.Expand(vector, successors);
        }

        if (successors.Findings != StateFaults.None)
        {
            search.Note(state, successors);
        }

        if (_stepCount + successors.Count > _steps.Length)
        {
            Array.Resize(ref _steps, 2 * (_stepCount + successors.Count));
        }

        var labels = successors.Labels;
        for (int i = 0; i < labels.Length; i++)
        {
            ulong key = _codec.Pack(successors[i]);
            _roots.Prefetch(key);
            _steps[_stepCount++] = new Step(key, labels[i]);
        }

        _sources.Add(new Source(state, labels.Length, isAmple));
        if (_stepCount >= BatchSize)
        {
            Flush();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flush()
    {
        int next = 0;
        foreach (var (state, count, isAmple) in _sources)
        {
            var edges = _writer is null ? default : _writer.Open(state, count);
            bool leadsOn = !isAmple || _writer is not null;
            for (int i = 0; i < count; i++, next++)
            {
                int target = Add(_steps[next].Key);
                leadsOn = leadsOn || search.IsInNextLevel(target);
                if (!edges.IsEmpty)
                {
                    edges[i] = new Edge(target, _steps[next].Label);
                }
            }

            HasReduced |= isAmple;
            if (!leadsOn)
            {
                _putOffTooLong.Add(state);
            }
        }

        Transitions += _stepCount;
        _sources.Clear();
        _stepCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Add(ulong key) => _found.Add(key, search.RangeLength);

    private readonly record struct Step(ulong Key, int Label);

    private readonly record struct Source(int State, int Steps, bool IsAmple);
}
