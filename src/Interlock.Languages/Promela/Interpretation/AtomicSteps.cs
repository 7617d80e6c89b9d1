using System.Collections.Immutable;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A way from one state to the next: a move, and those that follow it without a break.</summary>
/// <param name="Moves">The moves.</param>
/// <param name="After">Where they lead.</param>
/// <param name="Movers">The pids of those that take part.</param>
/// <param name="IsEndless">The moves come back to where they were, so the sequence may never end.</param>
internal sealed record AtomicStep(
    ImmutableList<Move> Moves,
    GlobalState After,
    ImmutableSortedSet<int> Movers,
    bool IsEndless = false
)
{
    public IEnumerable<string> Actions =>
        IsEndless
            ? []
            : Moves
                .SelectMany(move => move.Deeds)
                .SelectMany(deed => deed.Traffic)
                .Select(traffic => traffic.Action)
                .OfType<string>();
}

/// <summary>Follows first moves through their atomic sequences to the states that they end in.</summary>
internal sealed class AtomicSteps
{
    private readonly Interpreter _interpreter;
    private readonly GlobalState _start;
    private readonly Dictionary<string, bool> _isOnPath = [];
    private readonly List<FaultPath> _faults = [];

    public AtomicSteps(Interpreter interpreter, GlobalState start, List<Move> firstMoves)
    {
        (_interpreter, _start) = (interpreter, start);
        Follow(new AtomicStep([], start, []), firstMoves);
    }

    public List<AtomicStep> Passages { get; } = [];

    /// <summary>Each fault that is met, those after the fewest moves first.</summary>
    public List<FaultPath> Faults => [.. _faults.OrderBy(way => way.Moves.Count)];

    private void Follow(AtomicStep before, List<Move> moves)
    {
        _interpreter.Budget.ThrowIfSpent();
        if (!System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new Core.LimitException("an atomic sequence is too long to replay");
        }

        foreach (var move in moves)
        {
            AtomicStep passage = new(
                before.Moves.Add(move),
                move.After,
                before.Movers.Union(move.Deeds.Select(deed => deed.Actor.Pid))
            );
            foreach (var deed in move.Deeds)
            {
                _faults.AddRange(deed.Faults.Select(fault => new FaultPath(passage.Moves, deed, fault)));
            }

            if (move.Kind == MoveKind.Taken && !(move.GoesOn && GoOn(passage, move.Deeds[^1].Actor.Pid)))
            {
                Passages.Add(passage);
            }
        }
    }

    /// <summary>Lets a process go on with its atomic sequence, and tells whether it could.</summary>
    private bool GoOn(AtomicStep passage, int pid)
    {
        string key = $"{pid} {string.Join(',', passage.Movers)} {passage.After.Key}";
        if (!_isOnPath.TryAdd(key, true))
        {
            Passages.AddRange(_isOnPath[key] ? [passage with { After = _start, IsEndless = true }] : []);
            return true;
        }

        var next = _interpreter.Moves(passage.After, pid, timeout: false);
        Follow(passage, next);
        _isOnPath[key] = false;
        return Interpreter.AnyIsPossible(next);
    }
}
