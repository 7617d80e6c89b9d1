using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Interlock.Core;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A transition of the state space: a move, and those that follow it in the same atomic sequence.</summary>
/// <param name="Moves">The moves. There are none if a run that has ended stutters.</param>
/// <param name="After">Where they lead. An endless step leads to the state that it starts in.</param>
/// <param name="Movers">The pids of those that take part.</param>
/// <param name="IsEndless">The moves come back to a state that they have passed, so the sequence may never end.</param>
internal sealed record AtomicStep(
    ImmutableList<Move> Moves,
    GlobalState After,
    ImmutableSortedSet<int> Movers,
    bool IsEndless = false
)
{
    /// <summary>The moves that lead to <see cref="After"/>. An endless step has none.</summary>
    public IEnumerable<Move> EffectiveMoves => IsEndless ? [] : Moves;

    public IEnumerable<string> Actions =>
        EffectiveMoves
            .SelectMany(move => move.Executions)
            .SelectMany(execution => execution.Transfers)
            .Select(transfer => transfer.Action)
            .OfType<string>();

    /// <summary>The step in which nothing moves.</summary>
    public static AtomicStep Empty(GlobalState state) => new([], state, []);

    public AtomicStep Append(Move move)
    {
        var movers = Movers.Union(move.Executions.Select(execution => execution.Actor.Pid));
        return new AtomicStep(Moves.Add(move), move.After, movers);
    }
}

/// <summary>
/// The transitions from one state. A depth-first search follows each first move through its atomic sequence, until the
/// sequence ends or blocks. An edge back to a state on the search's path shows that it can also go on for ever.
/// </summary>
internal sealed class AtomicSteps
{
    private readonly Interpreter _interpreter;
    private readonly GlobalState _start;

    /// <summary>For each state inside a sequence that has been visited, whether it is on the search's path.</summary>
    private readonly Dictionary<string, bool> _isOnPath = [];
    private readonly List<FaultPath> _faults = [];

    private AtomicSteps(Interpreter interpreter, GlobalState start)
    {
        _interpreter = interpreter;
        _start = start;
    }

    public List<AtomicStep> Steps { get; } = [];

    /// <summary>Each fault that is met, those after the fewest moves first.</summary>
    public List<FaultPath> Faults => [.. _faults.OrderBy(path => path.Moves.Count)];

    public static AtomicSteps Explore(Interpreter interpreter, GlobalState start, List<Move> firstMoves)
    {
        AtomicSteps search = new(interpreter, start);
        search.Extend(AtomicStep.Empty(start), firstMoves);
        return search;
    }

    /// <summary>The transitions of the never claim.</summary>
    public static AtomicSteps ExploreClaim(Interpreter interpreter, GlobalState start, bool timeout) =>
        Explore(interpreter, start, interpreter.MovesOf(start, ProcessState.NoPid, timeout));

    private void Extend(AtomicStep prefix, List<Move> moves)
    {
        _interpreter.Budget.ThrowIfSpent();
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitException("an atomic sequence is too long to replay");
        }

        foreach (var move in moves)
        {
            var step = prefix.Append(move);
            foreach (var execution in move.Executions)
            {
                _faults.AddRange(execution.Faults.Select(fault => new FaultPath(step.Moves, execution, fault)));
            }

            if (move.Kind != MoveKind.Taken)
            {
                continue;
            }

            bool hasContinued = move.AtomicPid is int pid && TryContinue(step, pid);
            if (!hasContinued)
            {
                Steps.Add(step);
            }
        }
    }

    /// <summary>Lets a process go on with its atomic sequence, and tells whether it could.</summary>
    private bool TryContinue(AtomicStep prefix, int pid)
    {
        // The movers are part of the key because, under fairness, they decide the label of the step.
        string key = $"{pid} {string.Join(',', prefix.Movers)} {prefix.After.Key}";
        if (_isOnPath.TryGetValue(key, out bool isOnPath))
        {
            if (isOnPath)
            {
                Steps.Add(prefix with { After = _start, IsEndless = true });
            }

            return true;
        }

        _isOnPath[key] = true;
        var moves = _interpreter.MovesOf(prefix.After, pid, timeout: false);
        Extend(prefix, moves);
        _isOnPath[key] = false;
        return Interpreter.AnyIsPossible(moves);
    }
}
