using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Supertrace (Holzmann, 1988): a depth-first search that remembers a state by a few bits. It may miss states, but what
/// it finds is real, since the stack holds whole vectors.
/// </summary>
/// <remarks>
/// <para>
/// Cycles are found by a nested depth-first search (Courcoubetis, Vardi, Wolper and Yannakakis, 1992). To turn several
/// justice marks into one acceptance condition, each state carries a counter of the marks seen in order, and is
/// accepting when the counter is full. When the outer search is about to leave an accepting state, an inner search
/// starts there on the same stack, and looks for a way back to it.
/// </para>
/// <para>
/// A seed changes the hash and the order of the steps, so that the members of a swarm see different parts of a space
/// (Holzmann, Joshi and Groce, 2011).
/// </para>
/// </remarks>
internal sealed class BitstateSearch(StateSpace space, bool seeksCycles, long tableBytes, int? seed, Budget budget)
    : IDisposable
{
    /// <summary>What the budget is charged for an entry besides its vector: its label, and perhaps a frame.</summary>
    private const int OverheadBytesPerEntry = 32;

    /// <summary>Fewer stop the search sooner after a limit, and read the clock more often.</summary>
    private const int StepsBetweenLimitChecks = 1024;

    /// <summary>The entry of the bottom frame, which has no state. Its successors are the initial states.</summary>
    private const int NoEntry = -1;

    /// <summary>In place of the inner search's first frame, while only the outer search runs.</summary>
    private const int NoFrame = -1;

    private readonly BitTable _visited = new(tableBytes, budget);
    private readonly Expander _expander = space.NewExpander();
    private readonly Successors _successors = new(space.Words);
    private readonly IReadOnlyList<int> _justice = seeksCycles ? space.Acceptance.Justice : [];
    private readonly Random? _random = seed is int givenSeed ? new Random(givenSeed) : null;

    /// <summary>Even, so that the inner search can use the next number and have a visited set of its own.</summary>
    private readonly ulong _salt = (ulong)(uint)(seed ?? 0) << 1;

    private readonly List<Frame> _path = [];

    // The successors of all states on the path lie on one stack. An entry of it is the label of the step, and a vector
    // that is the state followed by its justice counter.
    private readonly int _entryWords = space.Words + 1;
    private readonly List<int> _labels = [];
    private ulong[] _vectors = [];

    private long _reservedBytes;

    /// <summary>The successors for which the stack had no room.</summary>
    private long _droppedSuccessors;

    /// <summary>The states that the outer search has entered.</summary>
    public long States { get; private set; }

    /// <summary>The most steps from the start to a state that it has entered.</summary>
    public int Depth { get; private set; }

    /// <summary>Chooses the states with a violation that are to be reported after the first.</summary>
    public Func<Successors, bool>? ShouldReport { get; init; }

    /// <summary>Asked now and then whether the search is still needed.</summary>
    public Func<bool>? IsNeeded { get; set; }

    /// <summary>
    /// The estimated share of the states met that were explored. What lies only behind a missed state is not counted.
    /// </summary>
    public double Coverage =>
        _visited.Count / (_visited.Count + _visited.ExpectedLosses + _droppedSuccessors + double.Epsilon);

    /// <summary>
    /// Gives the first run to each of the wanted faults and, as <see cref="StateFaults.None"/>, the first accepted
    /// lasso, which ends the search.
    /// </summary>
    public IEnumerable<(StateFaults Finding, SpaceRun Run)> Search(StateFaults wanted)
    {
        _expander.Start(_successors);
        PushFrame(NoEntry);

        int innerRoot = NoFrame;
        for (int steps = 0; _path.Count > 0; steps++)
        {
            if (steps % StepsBetweenLimitChecks == 0)
            {
                budget.ThrowIfSpent();
                if (IsNeeded?.Invoke() == false)
                {
                    yield break;
                }
            }

            // The top frame's successors are the last entries of the stack.
            var top = _path[^1];
            int entry = top.NextSuccessor;
            if (entry >= _labels.Count)
            {
                innerRoot = Backtrack(top, innerRoot);
                continue;
            }

            _path[^1] = top with { NextSuccessor = entry + 1 };
            bool isInner = innerRoot != NoFrame;
            if (isInner && VectorAt(entry).SequenceEqual(VectorAt(_path[innerRoot].Entry)))
            {
                yield return (StateFaults.None, LassoBackTo(innerRoot, closingEntry: entry));
                yield break;
            }

            if (!_visited.Add(VectorAt(entry), isInner ? _salt + 1 : _salt))
            {
                continue;
            }

            if (!isInner)
            {
                States++;
            }

            Enter(entry);
            if (_successors.Faults != StateFaults.None && ShouldReport?.Invoke(_successors) == true)
            {
                wanted |= StateFaults.Violation;
            }

            while ((_successors.Faults & wanted) != StateFaults.None)
            {
                var fault = LowestFlag(_successors.Faults & wanted);
                yield return (fault, CurrentRun());
                wanted &= ~fault;
            }
        }
    }

    public void Dispose()
    {
        _visited.Dispose();
        budget.Release(_reservedBytes);
    }

    private static StateFaults LowestFlag(StateFaults faults) => (StateFaults)((int)faults & -(int)faults);

    private Span<ulong> VectorAt(int entry) => _vectors.AsSpan(entry * _entryWords, _entryWords);

    private int CounterAt(int entry) => (int)VectorAt(entry)[^1];

    private void Enter(int entry)
    {
        _expander.Expand(VectorAt(entry)[..^1], _successors);
        PushFrame(entry);

        // Neither the bottom frame nor that of the initial state stands for a step.
        Depth = Math.Max(Depth, _path.Count - 2);
    }

    /// <summary>
    /// Deals with a frame whose successors are all done: starts the inner search there, or pops it. Gives the inner
    /// search's first frame from now on.
    /// </summary>
    private int Backtrack(Frame top, int innerRoot)
    {
        int topIndex = _path.Count - 1;
        if (innerRoot == NoFrame && seeksCycles && top.Entry != NoEntry && CounterAt(top.Entry) == _justice.Count)
        {
            _path[topIndex] = top with { NextSuccessor = top.FirstSuccessor };
            return topIndex;
        }

        _labels.RemoveRange(top.FirstSuccessor, _labels.Count - top.FirstSuccessor);
        _path.RemoveAt(topIndex);
        return innerRoot == topIndex ? NoFrame : innerRoot;
    }

    /// <summary>Puts an entry on the path, and the successors that were just computed for it on the stack.</summary>
    private void PushFrame(int entry)
    {
        int count = TryMakeRoom(_labels.Count + _successors.Count) ? _successors.Count : 0;
        _droppedSuccessors += _successors.Count - count;
        _path.Add(new Frame(entry, FirstSuccessor: _labels.Count, NextSuccessor: _labels.Count));

        // After an accepting state, the counter starts again.
        bool isStep = entry != NoEntry;
        int counterBefore = isStep && CounterAt(entry) != _justice.Count ? CounterAt(entry) : 0;
        int rotation = _random?.Next(count) ?? 0;
        for (int taken = 0; taken < count; taken++)
        {
            int successor = (rotation + taken) % count;
            int label = _successors.Labels[successor];
            int counter = counterBefore;
            while (isStep && counter < _justice.Count && space.Marks.Has(label, _justice[counter]))
            {
                counter++;
            }

            var vector = VectorAt(_labels.Count);
            _successors[successor].CopyTo(vector);
            vector[^1] = (ulong)counter;
            _labels.Add(label);
        }
    }

    /// <summary>Grows the stack. Where it cannot, the search goes no deeper, which costs only coverage.</summary>
    private bool TryMakeRoom(long entries)
    {
        long neededWords = entries * _entryWords;
        if (neededWords <= _vectors.Length)
        {
            return true;
        }

        long words = Math.Min(neededWords * 3 / 2, Array.MaxLength);
        long bytes = (words * sizeof(ulong)) + (words / _entryWords * OverheadBytesPerEntry);
        if (neededWords > words || !budget.TryReserve(bytes - _reservedBytes))
        {
            return false;
        }

        _reservedBytes = bytes;
        Array.Resize(ref _vectors, (int)words);
        return true;
    }

    private List<ulong[]> StatesOnPath() => [.. _path.Skip(1).Select(frame => VectorAt(frame.Entry)[..^1].ToArray())];

    private List<int> LabelsOnPath() => [.. _path.Skip(2).Select(frame => _labels[frame.Entry])];

    private SpaceRun CurrentRun() => new(StatesOnPath(), LabelsOnPath(), Loop: null);

    /// <summary>The path, and one more step that leads back to the state of one of its frames.</summary>
    private SpaceRun LassoBackTo(int frame, int closingEntry) =>
        new(StatesOnPath(), [.. LabelsOnPath(), _labels[closingEntry]], Loop: frame - 1);

    /// <summary>A state on the path and its successors, all as entries of the stack.</summary>
    private readonly record struct Frame(int Entry, int FirstSuccessor, int NextSuccessor);
}
