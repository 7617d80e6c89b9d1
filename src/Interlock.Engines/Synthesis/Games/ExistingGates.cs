using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Looks among the game's own gates and leaves for a function that a controller needs. A specification often computes
/// the very value that it asks for, and a copy of those gates can be far smaller than logic that is drawn from a BDD.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="graph">A copy of the original game's graph.</param>
/// <param name="readable">The leaves of that game that a controller can read.</param>
internal sealed class ExistingGates(Arena arena, Aig graph, IReadOnlySet<Literal> readable)
{
    // Higher limits offer more gates to copy, and make building a controller slower.
    private const int LargestDiagram = 2_000;
    private const long WorkForDiagrams = 1_000_000;
    private const long WorkPerSearch = 200_000;

    /// <summary>The nodes beyond these are the controller's own.</summary>
    private readonly int _originalNodeCount = graph.Count;

    private OrderedDictionary<int, Bdd> FunctionsByNode => field ??= BuildFunctions();

    /// <summary>A literal that is true throughout one set and false throughout another, if one is found soon.</summary>
    public Literal? FindBetween(Bdd on, Bdd off)
    {
        // Built first, since limits on work do not nest.
        var functions = FunctionsByNode;
        var matches = arena.TryWithin(WorkPerSearch, () => Matches(functions, on, off).Take(1).ToList());
        return matches is [var found] ? found : null;
    }

    private static IEnumerable<Literal> Matches(OrderedDictionary<int, Bdd> functions, Bdd on, Bdd off)
    {
        foreach (var (node, function) in functions)
        {
            if (on.IsSubsetOf(function) && !off.Intersects(function))
            {
                yield return Literal.OfNode(node);
            }
            else if (off.IsSubsetOf(function) && !on.Intersects(function))
            {
                yield return !Literal.OfNode(node);
            }
        }
    }

    private static Bdd? FunctionOf(Literal literal, OrderedDictionary<int, Bdd> functions)
    {
        if (!functions.TryGetValue(literal.Node, out var function))
        {
            return null;
        }

        return literal.IsNegated ? !function : function;
    }

    private OrderedDictionary<int, Bdd> BuildFunctions()
    {
        OrderedDictionary<int, Bdd> functions = [];
        foreach (var leaf in arena.Leaves.Except(arena.Game.Controllable))
        {
            var origin = arena.Game.OriginOf(leaf);
            if (readable.Contains(origin))
            {
                functions[origin.Node] = arena.Convert(leaf);
            }
        }

        // If the work runs out, the gates so far are kept.
        arena.TryWithin(WorkForDiagrams, () => AddGates(functions));
        return functions;
    }

    private OrderedDictionary<int, Bdd> AddGates(OrderedDictionary<int, Bdd> functions)
    {
        foreach (int gate in Enumerable.Range(0, _originalNodeCount).Where(graph.IsGate))
        {
            if (
                FunctionOf(graph.Left(gate), functions) is { } left
                && FunctionOf(graph.Right(gate), functions) is { } right
            )
            {
                var conjunction = left & right;
                if (conjunction.Size <= LargestDiagram)
                {
                    functions[gate] = conjunction;
                }
            }
        }

        return functions;
    }
}
