using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// A program as a labelled transition system, whose actions are the sends and receives on global channels. A step of
/// the program may make several actions, in an atomic sequence, and is then split into one transition for each. An
/// extra word at the end of the vector holds the sequence of those that are still pending.
/// </summary>
internal sealed class ChannelActions(PromelaSpace system) : ActionSpace
{
    private readonly ActionLog _log = system.Log!;

    public override int Words => system.Words + 1;

    public override string NameOf(int label) => label == Lts.Tau ? ActionText.Tau : _log[label][0];

    public override Expander NewExpander() =>
        new SplittingExpander(system.NewExpander(), new Successors(system.Words), _log);

    /// <summary>Joins the transitions into the program's own steps again, and replays those.</summary>
    public override ReplayedRun Replay(SpaceRun run)
    {
        List<ulong[]> states = [run.States[0][..^1]];
        List<int> labels = [];
        int? loop = null;
        foreach (var (position, label) in run.Labels.Index())
        {
            if (position == run.Loop)
            {
                loop = labels.Count;
            }

            // A step of the program starts where no action is pending.
            if (PendingActions(run.States[position]) == ActionLog.Empty)
            {
                ulong[] target = run.States[position + 1 < run.States.Count ? position + 1 : run.Loop!.Value];
                labels.Add(_log.NumberOf([.. _log[label], .. _log[PendingActions(target)]]));
                states.Add(target[..^1]);
            }
        }

        // A lasso does not repeat the state that it returns to.
        return system.Replay(new SpaceRun(loop is null ? states : states[..^1], labels, loop));
    }

    private static int PendingActions(ReadOnlySpan<ulong> state) => (int)state[^1];

    private sealed class SplittingExpander(Expander system, Successors systemSteps, ActionLog log) : Expander
    {
        public override void Start(Successors initial)
        {
            system.Start(systemSteps);
            initial.Clear();
            AddFirstAction(initial, systemSteps[0], ActionLog.Empty);
        }

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
        {
            successors.Clear();
            int pending = PendingActions(state);
            if (pending != ActionLog.Empty)
            {
                AddFirstAction(successors, state[..^1], pending);
                return;
            }

            system.Expand(state[..^1], systemSteps);
            for (int i = 0; i < systemSteps.Count; i++)
            {
                AddFirstAction(successors, systemSteps[i], systemSteps.Labels[i]);
            }
        }

        /// <summary>Adds a transition with the first action of a sequence, which leaves the others pending.</summary>
        private void AddFirstAction(Successors successors, ReadOnlySpan<ulong> target, int sequence)
        {
            string[] actions = log[sequence];
            target.CopyTo(successors.Draft);
            if (actions.Length > 1)
            {
                successors.Draft[^1] = (ulong)log.NumberOf(actions[1..]);
                successors.Commit(log.Append(ActionLog.Empty, actions[0]));
            }
            else
            {
                // The empty sequence has the same number as tau.
                successors.Draft[^1] = ActionLog.Empty;
                successors.Commit(sequence);
            }
        }
    }
}
