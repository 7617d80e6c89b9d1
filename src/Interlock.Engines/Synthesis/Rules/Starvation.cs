using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Terms;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Holding back a request that is unsafe is what a controller is for. A request starves only if it is held back for
/// ever while it could be given, at most by holding others back instead.
/// </summary>
internal static class Starvation
{
    /// <summary>
    /// The BDD work for the safe choices. The game has been solved before, so this is seldom reached.
    /// </summary>
    private const long MostWork = 40_000_000;

    public static string TextFor(Port port) => $"{port.Name} is never held back for ever while it is safe";

    /// <summary>For each of some ports, the formula that it does not starve; null if that takes too long.</summary>
    /// <param name="plant">The plant with its controller.</param>
    /// <param name="ports">Ports that have requests.</param>
    /// <param name="graph">A copy of the graph of the problem's circuit, which gets the atoms.</param>
    /// <param name="budget">The limits.</param>
    public static List<Formula>? FormulasFor(ControlledPlant plant, List<Port> ports, Aig graph, Budget budget)
    {
        BoundedWork work = new(budget);
        return work.Try(MostWork, () =>
        {
            var requirements = plant.Problem.Requirements.SelectMany(OverrideReasons.LiteralsOf);
            using var arena = plant.Encode(requirements, work.Budget);
            var choices = new OverrideReasons(plant, arena).SafeChoices;
            return ports.ConvertAll(port =>
            {
                var isHeld = ToGates(HeldThoughSafe(plant, arena, choices, port), arena, graph);
                return Formula.Always(Formula.Eventually(Formula.Atom(!isHeld)));
            });
        });
    }

    private static Bdd HeldThoughSafe(ControlledPlant plant, Arena arena, Bdd safeChoices, Port port)
    {
        ConditionSearch search = new(arena);
        var graph = arena.Game.Netlist.Graph;
        var inventsNothing = graph.And(plant.Problem.Controlled.Select(other => IsPassedOrHeld(other, graph)));
        var passes = search.WhereEqual(port.Signal, new VariableTerm(ControlledPlant.RequestOf(port)!));
        var outputs = arena.Quantifying(arena.Game.Controllable);
        var isSafe = safeChoices.Product(passes & arena.Convert(inventsNothing), outputs);

        var isHeld = port.Requested.Count == 1 ? arena.Convert(port.Requested[0]) - passes : !passes;
        var circuit = plant.Problem.Circuit;
        var leaves = circuit.Latches.Select(latch => latch.Current).Concat(circuit.Inputs).Intersect(arena.Leaves);
        return search.Onto(isHeld & isSafe, leaves);
    }

    /// <summary>Only a port of one bit can be held back, since a wider one has no value that means "nothing".</summary>
    private static Literal IsPassedOrHeld(Port port, Aig graph) =>
        port.Requested is [var requested]
            ? graph.Implies(port.Signal.Bits[0], requested)
            : graph.And(port.Signal.Bits.Zip(port.Requested, graph.Iff));

    private static Literal ToGates(Bdd function, Arena arena, Aig graph) =>
        arena.Manager.Inspector.Fold(
            function.Edge,
            Literal.True,
            literal => !literal,
            (variable, high, low) => graph.Ite(arena.Leaves[variable], high, low)
        );
}
