using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Engines.Symbolic.Ordering;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>First variable orders for a system of events.</summary>
internal static class EventOrder
{
    /// <summary>
    /// Keeps short the span of each event, over all that it reads and writes, its requirements included. Saturation
    /// works on each event within that span.
    /// </summary>
    public static List<Literal[]> BySpans(EventSystem system)
    {
        var circuit = system.Circuit;
        var graph = circuit.Graph;
        var conditions = system
            .Requirements.SelectMany(requirement => requirement.Conditions)
            .ToLookup(condition => condition.Event);
        var steps = circuit
            .Processes.Take(system.Events.Count)
            .Select(
                (process, index) =>
                    process
                        .Constraints.Select(constraint => constraint.Holds)
                        .Concat(conditions[index].Select(condition => condition.Allows))
                        .ToList()
            );
        var predicates = system
            .Requirements.Select(requirement => requirement.Invariant)
            .Concat(system.Goals.SelectMany(goal => goal.Conjuncts));
        List<List<Literal>> related =
        [
            .. steps,
            .. predicates.SelectMany(graph.Conjuncts).Select(predicate => new List<Literal> { predicate }),
        ];

        List<Literal[]> variables =
        [
            .. circuit.Signals.Where(signal => signal.Bits.Count > 0).Select(signal => signal.Bits.ToArray()),
        ];
        var blocks = WordInterleaving.Blocks(graph, variables, graph.Cone(related.SelectMany(literals => literals)));
        var blockOf = blocks
            .SelectMany((groups, block) => groups.SelectMany(group => group).Select(latch => (latch, block)))
            .ToDictionary();
        LinearArrangement arrangement = new(blocks.Count);
        foreach (var literals in related)
        {
            arrangement.Attract([
                .. graph.Support(literals).Select(leaf => blockOf[graph.LatchOf(leaf).Current]).Distinct().Order(),
            ]);
        }

        return [.. arrangement.Solve().SelectMany(block => blocks[block])];
    }

    /// <summary>An order of one system, for another that has variables of the same names.</summary>
    public static List<Literal[]> Transfer(List<Literal[]> order, EventSystem from, EventSystem to)
    {
        var namesakes = to.Circuit.Signals.ToDictionary(signal => signal.Name);
        var latches = from
            .Circuit.Signals.SelectMany(signal => signal.Bits.Zip(namesakes[signal.Name].Bits))
            .ToDictionary();
        return order.ConvertAll(group => Array.ConvertAll(group, latch => latches[latch]));
    }
}
