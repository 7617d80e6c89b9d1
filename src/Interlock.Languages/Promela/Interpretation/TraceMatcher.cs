using System.Collections.Immutable;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Finds a run of the model that looks like a saved trace. Several moves may look like one saved step, so it searches
/// breadth first through all the runs that fit so far.
/// </summary>
internal sealed class TraceMatcher
{
    private readonly Interpreter _interpreter;
    private readonly List<TraceStep> _wanted;
    private readonly Queue<PartialRun> _pending = [];
    private readonly HashSet<string> _seen = [];
    private PartialRun _longest = new([], Matched: 0);

    /// <summary>Why the longest run goes no further, if the wanted process can move there but in another way.</summary>
    private string? _difference;

    private TraceMatcher(Interpreter interpreter, List<TraceStep> wanted)
    {
        _interpreter = interpreter;
        _wanted = wanted;
    }

    private bool IsComplete => _longest.Matched == _wanted.Count;

    /// <summary>The longest run that fits, and why it falls short; null for that if it fits all the trace.</summary>
    public static (IReadOnlyList<Move> Moves, string? Mismatch) Match(
        Interpreter interpreter,
        TraceStep initialStep,
        Trace saved
    )
    {
        List<TraceStep> wanted = [.. saved.Steps];
        if (saved is { Loop: int loop, LoopAction: { } closingAction })
        {
            wanted.Add(new TraceStep(closingAction, () => saved.Steps[loop].Values));
        }

        TraceMatcher matcher = new(interpreter, wanted);
        matcher.Search(initialStep);
        return (matcher._longest.Moves, matcher.IsComplete ? null : matcher.DescribeMismatch());
    }

    private void Search(TraceStep initialStep)
    {
        _difference = TraceBuilder.DescribeDifference(initialStep, _wanted[0]);
        if (_difference is not null)
        {
            return;
        }

        _longest = new PartialRun([], Matched: 1);
        _pending.Enqueue(_longest);
        while (!IsComplete && _pending.TryDequeue(out var run))
        {
            _interpreter.Budget.ThrowIfSpent();
            var lastMove = run.Moves.IsEmpty ? null : run.Moves[^1];
            if (lastMove is { Kind: not MoveKind.Taken })
            {
                continue;
            }

            foreach (var move in _interpreter.MovesAfter(lastMove))
            {
                TryExtend(run, move);
            }
        }
    }

    private void TryExtend(PartialRun run, Move move)
    {
        // The trace may end between the two halves of a rendezvous.
        var steps = move
            .ShownExecutions.Take(_wanted.Count - run.Matched)
            .Select(execution => TraceBuilder.StepOf(_interpreter.Program, execution))
            .ToList();
        if (FirstDifference(steps, run.Matched) is { } difference)
        {
            bool isByWantedProcess = steps[0].Action == _wanted[run.Matched].Action;
            if (run.Matched == _longest.Matched && isByWantedProcess)
            {
                _difference = difference;
            }

            return;
        }

        int matched = run.Matched + steps.Count;
        if (!_seen.Add($"{matched} {move.Kind} {move.StaysAtomic} {move.After.Key}"))
        {
            return;
        }

        PartialRun extended = new(run.Moves.Add(move), matched);
        _pending.Enqueue(extended);
        if (matched > _longest.Matched)
        {
            _longest = extended;
            _difference = null;
        }
    }

    private string? FirstDifference(List<TraceStep> steps, int position) =>
        steps
            .Select((step, offset) => TraceBuilder.DescribeDifference(step, _wanted[position + offset]))
            .FirstOrDefault(difference => difference is not null);

    private string DescribeMismatch()
    {
        string reason = _difference ?? $"{_wanted[_longest.Matched].Action} cannot move";
        return $"step {_longest.Matched} cannot be taken: {reason}";
    }

    /// <summary>Moves from the initial state, and how many steps of the trace they match, with the first.</summary>
    private sealed record PartialRun(ImmutableList<Move> Moves, int Matched);
}
