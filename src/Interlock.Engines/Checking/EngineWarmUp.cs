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
internal static class EngineWarmUp
{
    public static CheckResult Run(EngineKind engine) =>
        engine == EngineKind.Explicit ? CheckRing() : CheckToggle(engine);

    private static CheckResult CheckRing()
    {
        SpaceProperty noDeadlock = new("", "", "", null) { NeedsNoObserver = true, Forbidden = StateFaults.Deadlock };
        ActionModel ring = new((_, _) => new Ring(), [noDeadlock]);
        return new SpaceCheck(ring, new CheckSettings(Threads: 1), new Budget()).Check();
    }

    /// <summary>Runs the BDD or the SAT engine on a property that fails, so that a trace is made too.</summary>
    private static CheckResult CheckToggle(EngineKind engine)
    {
        SourceSpan place = new(new SourceText("", ""), 0, 0);
        var circuit = ToggleCircuit(place);
        var bit = circuit.Latches[0];
        var formula =
            engine == EngineKind.Bdd
                ? Formula.Eventually(Formula.False, PathQuantifier.All)
                : Formula.Always(Formula.Atom(!bit.Current), PathQuantifier.All);
        CircuitModel model = new(circuit, [new Property("settles", PropertyKind.Ctl, formula, "", place)], [], []);
        CheckSettings settings = new(Threads: 1) { Technique = engine };
        return new CircuitCheck(model, settings, new Budget()).Check();
    }

    /// <summary>One bit, which starts at 0 and changes at each step.</summary>
    private static Circuit ToggleCircuit(SourceSpan place)
    {
        Aig graph = new();
        var bit = graph.AddLatch();
        var startsAtZero = Constraint.Function(graph, [bit.Current], [Literal.False]);
        var running = graph.AddRunningFlag();
        var toggles = Constraint.Function(graph, [bit.Next], [!bit.Current]);
        return new Circuit
        {
            Graph = graph,
            Latches = [bit],
            Initial = [startsAtZero],
            Processes = [new CircuitProcess("", running, [bit], [toggles])],
            Signals = [new Signal("bit", [bit.Current], code => code.IsZero ? "0" : "1", place)],
        };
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
