using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Languages.Aut;

/// <summary>A transition system that was read from a file, as a state space. A vector is a state's number.</summary>
/// <param name="lts">The transition system.</param>
/// <param name="numbersInFile">For each state, its number in the file, which is what a trace shows.</param>
internal sealed class LtsSpace(Lts lts, int[] numbersInFile) : ActionSpace
{
    public override int Words => 1;

    public override Lts Whole => lts;

    public override string NameOf(int label) => lts.Labels[label];

    public override Expander NewExpander() => new LtsExpander(lts);

    public override ReplayedRun Replay(SpaceRun run)
    {
        List<int> states = [.. run.States.Select(vector => (int)vector[0])];
        if (!IsPath(states, run))
        {
            throw new EvidenceException("a counterexample takes a step that the model does not have");
        }

        var faults = lts[states[^1]].IsEmpty ? StateFaults.Deadlock : StateFaults.None;
        return new ReplayedRun(run.Labels, faults, _ => ToTrace(states, run));
    }

    /// <summary>Whether a run starts in the initial state, and takes only transitions that exist.</summary>
    private bool IsPath(List<int> states, SpaceRun run)
    {
        if (states[0] != lts.Initial)
        {
            return false;
        }

        for (int i = 0; i < run.Labels.Count; i++)
        {
            // The last step of a lasso leads back to the start of its loop.
            int next = i + 1 < states.Count ? i + 1 : run.Loop!.Value;
            if (!lts[states[i]].Contains(new Edge(states[next], run.Labels[i])))
            {
                return false;
            }
        }

        return true;
    }

    private Trace ToTrace(List<int> states, SpaceRun run)
    {
        Dictionary<string, string> ValuesAt(int position) => new() { ["state"] = $"{numbersInFile[states[position]]}" };

        return Trace.OfActions([.. run.Labels.Select(NameOf)], run.Loop, ValuesAt);
    }

    private sealed class LtsExpander(Lts lts) : Expander
    {
        public override void Start(Successors initial)
        {
            initial.Clear();
            initial.Add([(ulong)lts.Initial], 0);
        }

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
        {
            successors.Clear();
            foreach (var edge in lts[(int)state[0]])
            {
                successors.Add([(ulong)edge.Target], edge.Label);
            }

            successors.Faults = successors.Count == 0 ? StateFaults.Deadlock : StateFaults.None;
        }
    }
}
