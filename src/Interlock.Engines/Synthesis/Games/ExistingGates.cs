using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The game's own gates and leaves. A specification often computes the very value that it asks for, and a copy of
/// those gates can be far smaller than logic that is drawn from a diagram.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="graph">A copy of the first game's graph.</param>
/// <param name="readable">The leaves of that game that a controller can read.</param>
internal sealed class ExistingGates(Arena arena, Aig graph, IReadOnlySet<Literal> readable)
{
    private const int LargestDiagram = 2_000;
    private const long ForDiagrams = 1_000_000,
        ForEachSearch = 200_000;

    private readonly int _nodes = graph.Count;

    private OrderedDictionary<int, Bdd> Functions => field ??= Build();

    /// <summary>One that is true throughout one set and false throughout another, if one is found soon.</summary>
    public Literal? Between(Bdd on, Bdd off)
    {
        IEnumerable<Literal> Fitting(int node, Bdd function) =>
            on.IsSubsetOf(function) && !off.Intersects(function) ? [Literal.OfNode(node)]
            : off.IsSubsetOf(function) && !on.Intersects(function) ? [!Literal.OfNode(node)]
            : [];
        var functions = Functions;
        return
            arena.Within(ForEachSearch, () => functions.SelectMany(own => Fitting(own.Key, own.Value)).Take(1).ToList())
                is [var found]
            ? found
            : null;
    }

    private OrderedDictionary<int, Bdd> Build()
    {
        var (game, functions) = (arena.Game, new OrderedDictionary<int, Bdd>());
        arena
            .Leaves.Except(game.Controllable)
            .Where(leaf => readable.Contains(game.OriginOf(leaf)))
            .ToList()
            .ForEach(leaf => functions[game.OriginOf(leaf).Node] = arena.Of(leaf));
        Bdd? Known(Literal literal) =>
            !functions.TryGetValue(literal.Node, out var function) ? null
            : literal.IsNegated ? !function
            : function;

        // If the effort runs out, those so far are kept.
        arena.Within(ForDiagrams, () =>
        {
            foreach (int gate in Enumerable.Range(0, _nodes).Where(graph.IsGate))
            {
                if (
                    Known(graph.Left(gate)) is { } left
                    && Known(graph.Right(gate)) is { } right
                    && (left & right) is { Size: <= LargestDiagram } both
                )
                {
                    functions[gate] = both;
                }
            }

            return functions;
        });
        return functions;
    }
}
