using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;

namespace Interlock.Engines.Checking;

/// <summary>
/// A small model spends most of its time waiting for the runtime to load types and compile generic code.
/// Checking a one-bit circuit on another core, while the real model is being read, gets that done early.
/// </summary>
internal static class WarmUp
{
    public static Report Run()
    {
        Aig graph = new();
        var bit = graph.AddLatch();
        var place = new SourceSpan(new SourceText("", ""), 0, 0);
        var circuit = new Circuit
        {
            Graph = graph,
            Latches = [bit],
            Initial = [Constraint.Function(graph, [bit.Current], [Literal.False])],
            Processes = [new Process("", graph.AddRunningFlag(), [bit], [Constraint.Function(graph, [bit.Next], [!bit.Current])])],
            Signals = [new Signal("bit", [bit.Current], code => code.IsZero ? "0" : "1", place)],
        };
        var settles = Formula.Eventually(Formula.Atom(Literal.False), Paths.All);
        return new CircuitCheck(new CircuitModel(circuit, [new Property("settles", PropertyKind.Ctl, settles, "", place)], [], []), new CheckSettings(Threads: 1), new Budget()).Check();
    }
}
