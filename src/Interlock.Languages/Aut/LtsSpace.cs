using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Languages.Aut;

/// <summary>A transition system that was read from a file, with the file's number for each state.</summary>
internal sealed class LtsSpace(Lts lts, int[] numbersInFile) : ActionSpace
{
    public override int Words => 1;

    public override Lts Whole => lts;

    public override string NameOf(int label) => lts.Labels[label];

    public override Expander NewExpander() => new Reader(lts);

    public override ReplayedRun Replay(SpaceRun run)
    {
        List<int> states = [.. run.States.Select(vector => (int)vector[0])];
        bool isRun =
            states[0] == lts.Initial
            && run.Labels.Index()
                .All(step =>
                    lts[states[step.Index]]
                        .Contains(
                            new Edge(
                                states[step.Index + 1 < states.Count ? step.Index + 1 : run.Loop!.Value],
                                step.Item
                            )
                        )
                );
        return !isRun
            ? throw new EvidenceException("a counterexample takes a step that the model does not have")
            : new ReplayedRun(run.Labels, lts[states[^1]].IsEmpty ? StateFaults.Deadlock : StateFaults.None, _ =>
                Trace.OfActions(run.Labels.Select(NameOf).ToList(), run.Loop, position => new Dictionary<string, string>
                {
                    ["state"] = $"{numbersInFile[states[position]]}",
                })
            );
    }

    private sealed class Reader(Lts lts) : Expander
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

            successors.Findings = successors.Count == 0 ? StateFaults.Deadlock : StateFaults.None;
        }
    }
}
