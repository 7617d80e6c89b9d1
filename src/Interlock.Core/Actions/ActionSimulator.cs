using System.Collections.Immutable;
using Interlock.Core.StateSpaces;

namespace Interlock.Core.Actions;

/// <summary>Runs a model an action at a time.</summary>
internal sealed class ActionSimulator : Simulator
{
    private readonly ActionSpace _space;
    private readonly Budget _budget;
    private readonly Expander _expander;
    private readonly Successors _successors;
    private ImmutableList<(int Label, ulong[] State)> _run;
    private int? _loop;

    public ActionSimulator(ActionSpace space, Budget budget)
    {
        (_space, _budget, _expander, _successors) = (space, budget, space.NewExpander(), new Successors(space.Words));
        _expander.Start(_successors);
        _run = [(0, _successors[0].ToArray())];
    }

    public override string? Broken => (_successors.Findings & StateFaults.Deadlock) != 0 ? "deadlock" : null;

    public override Trace Trace =>
        _space
            .Replay(
                new SpaceRun(
                    [.. _run.SkipLast(_loop is null ? 0 : 1).Select(step => step.State)],
                    [.. _run.Skip(1).Select(step => step.Label)],
                    _loop
                )
            )
            .ToTrace(StateFaults.None)
            .WithNote(Broken is null ? null : "Nothing can happen any more.");

    public override int CountChoices(Random random)
    {
        _expander.Expand(_run[^1].State, _successors);
        return _successors.Count;
    }

    public override string Describe(int choice) => _space.NameOf(_successors.Labels[choice]);

    public override void Take(int choice) =>
        _run = _run.Add((_successors.Labels[choice], _successors[choice].ToArray()));

    /// <summary>Only the actions are compared, and all the runs that have them are followed side by side.</summary>
    public override string? Follow(Trace saved)
    {
        List<ImmutableList<(int Label, ulong[] State)>> runs = [_run];
        foreach (
            string? action in saved
                .Steps.Skip(1)
                .Select(step => step.Action)
                .Concat(saved.Loop is null ? [] : [saved.LoopAction])
        )
        {
            _budget.ThrowIfSpent();
            List<ImmutableList<(int Label, ulong[] State)>> longer = [];
            foreach (var run in runs)
            {
                _expander.Expand(run[^1].State, _successors);
                longer.AddRange(
                    Enumerable
                        .Range(0, _successors.Count)
                        .Where(i => _space.IsWritten(_successors.Labels[i], action))
                        .Select(i => run.Add((_successors.Labels[i], _successors[i].ToArray())))
                );
            }

            _successors.Clear();
            if (longer.Count == 0)
            {
                return $"step {(_run = runs[0]).Count} cannot be taken: '{action}' is not possible";
            }

            runs =
            [
                .. longer.DistinctBy(run =>
                    string.Join(' ', run[^1].State.Concat(saved.Loop < run.Count ? run[saved.Loop.Value].State : []))
                ),
            ];
        }

        var closed = saved.Loop is int loop
            ? runs.Find(run => run[^1].State.AsSpan().SequenceEqual(run[loop].State))
            : null;
        (_run, _loop) = (closed ?? runs[0], closed is null ? null : saved.Loop);
        return saved.Loop is null || closed is not null
            ? null
            : $"the last action does not lead back to step {saved.Loop}";
    }
}
