using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;

namespace Interlock.Engines.Checking;

/// <summary>
/// A small model spends most of its time waiting for the runtime to load types and compile generic code.
/// Checking a one-bit model on another core, while the real one is being read, gets that done early.
/// </summary>
internal static class WarmUp
{
    public static Report Search()
    {
        var ring = new ActionModel(
            (_, _) => new Ring(),
            [new SpaceProperty("", "", "", null) { NeedsNoObserver = true, Forbidden = StateFaults.Deadlock }]
        );
        return new SpaceCheck(ring, new CheckSettings(Threads: 1), new Budget()).Check();
    }

    public static Report Symbolic(EngineKind technique)
    {
        Aig graph = new();
        var bit = graph.AddLatch();
        var place = new SourceSpan(new SourceText("", ""), 0, 0);
        var circuit = new Circuit
        {
            Graph = graph,
            Latches = [bit],
            Initial = [Constraint.Function(graph, [bit.Current], [Literal.False])],
            Processes =
            [
                new CircuitProcess(
                    "",
                    graph.AddRunningFlag(),
                    [bit],
                    [Constraint.Function(graph, [bit.Next], [!bit.Current])]
                ),
            ],
            Signals = [new Signal("bit", [bit.Current], code => code.IsZero ? "0" : "1", place)],
        };
        var settles =
            technique == EngineKind.Bdd
                ? Formula.Eventually(Formula.False, PathQuantifier.All)
                : Formula.Always(Formula.Atom(!bit.Current), PathQuantifier.All);
        return new CircuitCheck(
            new CircuitModel(circuit, [new Property("settles", PropertyKind.Ctl, settles, "", place)], [], []),
            new CheckSettings(Threads: 1) { Technique = technique },
            new Budget()
        ).Check();
    }

    /// <summary>Two states that lead to each other, with a vector long enough to need compressing.</summary>
    private sealed class Ring : ActionSpace
    {
        public override int Words => 2;

        public override string NameOf(int label) => ActionText.Tau;

        public override Expander NewExpander() => new Flipper();

        public override ReplayedRun Replay(SpaceRun run) =>
            throw new EvidenceException("a ring was found to have a deadlock");

        private sealed class Flipper : Expander
        {
            public override void Start(Successors initial) => Expand([0, 0], initial);

            public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
            {
                successors.Clear();
                successors.Add([1 - state[0], 0], Lts.Tau);
            }
        }
    }
}
