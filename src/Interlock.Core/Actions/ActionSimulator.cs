using System.Collections.Immutable;
using Interlock.Core.StateSpaces;

namespace Interlock.Core.Actions;

/// <summary>Simulates a model whose steps are actions, such as a term of a process algebra.</summary>
internal sealed class ActionSimulator : Simulator
{
    private readonly ActionSpace _space;
    private readonly Budget _budget;
    private readonly Expander _expander;
    private readonly Successors _successors;

    /// <summary>Immutable, so that the candidate runs of <see cref="Follow"/> share their beginnings.</summary>
    private ImmutableList<Step> _run;
    private int? _loop;

    public ActionSimulator(ActionSpace space, Budget budget)
    {
        _space = space;
        _budget = budget;
        _expander = space.NewExpander();
        _successors = new Successors(space.Words);
        _run = [InitialStep()];
    }

    public override string? Broken => (_successors.Faults & StateFaults.Deadlock) != 0 ? "deadlock" : null;

    public override Trace Trace
    {
        get
        {
            // The last state of a lasso repeats the one that its loop starts in.
            var states = _run.SkipLast(_loop is null ? 0 : 1).Select(step => step.State);
            var labels = _run.Skip(1).Select(step => step.Label);
            var trace = _space.Replay(new SpaceRun([.. states], [.. labels], _loop)).ToTrace(StateFaults.None);
            return trace.WithNote(Broken is null ? null : "Nothing can happen any more.");
        }
    }

    public override int CountChoices(Random random)
    {
        _expander.Expand(_run[^1].State, _successors);
        return _successors.Count;
    }

    public override string Describe(int choice) => _space.NameOf(_successors.Labels[choice]);

    public override void Take(int choice) => _run = _run.Add(Successor(choice));

    /// <summary>Only the actions are compared, and all the runs that have them are followed side by side.</summary>
    public override string? Follow(Trace saved)
    {
        List<ImmutableList<Step>> runs = [_run];
        foreach (string? action in ActionsOf(saved))
        {
            _budget.ThrowIfSpent();
            var longer = Extend(runs, action);
            if (longer.Count == 0)
            {
                _run = runs[0];
                return $"step {_run.Count} cannot be taken: '{action}' is not possible";
            }

            runs = [.. longer.DistinctBy(run => KeyOf(run, saved.Loop))];
        }

        _run = runs[0];
        _loop = null;
        if (saved.Loop is not int loop)
        {
            return null;
        }

        var lasso = runs.Find(run => run[^1].State.AsSpan().SequenceEqual(run[loop].State));
        if (lasso is null)
        {
            return $"the last action does not lead back to step {loop}";
        }

        _run = lasso;
        _loop = loop;
        return null;
    }

    private static IEnumerable<string?> ActionsOf(Trace trace)
    {
        var actions = trace.Steps.Skip(1).Select(step => step.Action);
        return trace.Loop is null ? actions : actions.Append(trace.LoopAction);
    }

    /// <summary>Two runs have the same future if they end in one state, and have one state to return to.</summary>
    private static string KeyOf(ImmutableList<Step> run, int? loop)
    {
        ulong[] loopState = loop < run.Count ? run[loop.Value].State : [];
        return string.Join(' ', run[^1].State.Concat(loopState));
    }

    /// <summary>All the ways to add a step with some action to one of the runs.</summary>
    private List<ImmutableList<Step>> Extend(List<ImmutableList<Step>> runs, string? action)
    {
        List<ImmutableList<Step>> longer = [];
        foreach (var run in runs)
        {
            _expander.Expand(run[^1].State, _successors);
            for (int i = 0; i < _successors.Count; i++)
            {
                if (_space.IsWritten(_successors.Labels[i], action))
                {
                    longer.Add(run.Add(Successor(i)));
                }
            }
        }

        _successors.Clear();
        return longer;
    }

    private Step InitialStep()
    {
        _expander.Start(_successors);
        return new Step(Lts.Tau, _successors[0].ToArray());
    }

    private Step Successor(int index) => new(_successors.Labels[index], _successors[index].ToArray());

    /// <summary>A state, with the label of the step that led to it.</summary>
    private readonly record struct Step(int Label, ulong[] State);
}
