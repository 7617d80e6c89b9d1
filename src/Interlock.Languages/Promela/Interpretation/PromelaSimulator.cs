using System.Collections.Immutable;
using Interlock.Core;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Runs a model a statement at a time. Claims play no part.</summary>
internal sealed class PromelaSimulator(Interpreter interpreter) : Simulator
{
    private readonly TraceBuilder _trace = new(interpreter.Program, interpreter.Initial);
    private Move? _last;
    private List<Move> _choices = [];
    private string? _broken;
    private string? _note;
    private int? _loop;

    public override string? Broken => _broken;

    public override Trace Trace => _trace.ToTrace(_note, _loop);

    public override int CountChoices(Random random)
    {
        for (
            _choices = _broken is null ? MovesAfter(_last) : [];
            _choices is [var only] && !only.Deeds.Any(TraceBuilder.IsShown);
            _choices = MovesAfter(_last)
        )
        {
            _last = only;
        }

        var world = _last?.After ?? interpreter.Initial;
        if (_broken is null && _choices.Count == 0)
        {
            (_broken, _note) = world.IsAtValidEnd
                ? (null, "Every process has ended, or rests at an end label.")
                : ("deadlock", TraceBuilder.Deadlock(world));
        }

        return _choices.Count;
    }

    public override string Describe(int choice) =>
        string.Join(
            ", with ",
            _choices[choice]
                .Deeds.Select(deed =>
                    $"{deed.Actor.Name} at line {deed.Step.Place.Location.Line}: {(deed.Step.Text.Length > 0 ? deed.Step.Text : "leaves the atomic sequence")}"
                )
        );

    public override void Take(int choice)
    {
        _trace.Add([_last = _choices[choice]]);
        if (_last.HasFault)
        {
            (_broken, _note) = ("assertions", TraceBuilder.Fault(_last));
        }
    }

    /// <summary>Several moves may look like a saved step, so all the runs that fit so far are followed side by side.</summary>
    public override string? Follow(Trace saved)
    {
        List<TraceStep> wanted = [.. saved.Steps];
        if (saved is { Loop: int loop, LoopAction: { } closer })
        {
            wanted.Add(new TraceStep(closer, () => saved.Steps[loop].Values));
        }

        string? difference = TraceBuilder.Difference(_trace.Steps[0], wanted[0]);
        Queue<(ImmutableList<Move> Moves, int Matched)> runs = new(difference is null ? [([], 1)] : []);
        (ImmutableList<Move> Moves, int Matched) best = ([], runs.Count);
        HashSet<string> seen = [];
        while (best.Matched < wanted.Count && runs.TryDequeue(out var run))
        {
            interpreter.Budget.ThrowIfSpent();
            foreach (
                var move in run.Moves is [.., { Kind: not MoveKind.Taken }]
                    ? []
                    : MovesAfter(run.Moves is [.., var last] ? last : null)
            )
            {
                var steps = move
                    .Deeds.Where(TraceBuilder.IsShown)
                    .Zip(wanted.Skip(run.Matched), (deed, step) =>
                        (Taken: TraceBuilder.StepOf(interpreter.Program, deed), Wanted: step)
                    )
                    .ToList();
                int matched = run.Matched + steps.Count;
                if (
                    steps
                        .Select(pair => TraceBuilder.Difference(pair.Taken, pair.Wanted))
                        .FirstOrDefault(text => text is not null) is
                    { } near
                )
                {
                    difference =
                        run.Matched == best.Matched && steps[0].Taken.Action == steps[0].Wanted.Action
                            ? near
                            : difference;
                }
                else if (seen.Add($"{matched} {move.Kind} {move.GoesOn} {move.After.Key}"))
                {
                    runs.Enqueue((run.Moves.Add(move), matched));
                    (best, difference) =
                        matched > best.Matched ? ((run.Moves.Add(move), matched), null) : (best, difference);
                }
            }
        }

        _trace.Add(best.Moves);
        (_loop, _note) = best.Matched == wanted.Count ? (saved.Loop, saved.Note) : (null, null);
        return best.Matched == wanted.Count
            ? null
            : $"step {best.Matched} cannot be taken: {difference ?? $"{wanted[best.Matched].Action} cannot move"}";
    }

    private List<Move> MovesAfter(Move? last) =>
        last is { GoesOn: true }
        && interpreter.Moves(last.After, last.Deeds[^1].Actor.Pid, timeout: false) is var own
        && own.Count > 0
            ? own
            : interpreter.Moves(last?.After ?? interpreter.Initial, out _);
}
