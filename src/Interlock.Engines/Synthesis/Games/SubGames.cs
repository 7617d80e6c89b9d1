using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Splits a safety game whose requirement is a conjunction, into parts that share no controllable input. The
/// environment may play in all parts at once, but the controller's answers in one do not disturb another, so it wins
/// the whole just if it wins each.
/// </summary>
internal static class SubGames
{
    /// <summary>Each part is cut out of the whole and solved on its own, which costs time too.</summary>
    private const int MostParts = 32;

    /// <summary>Each conjunct costs a walk through its cone of influence, so a game with more is not split.</summary>
    private const int MostConjuncts = 2_000;

    public static List<Game> Of(Game game)
    {
        var netlist = game.Netlist;
        if (netlist.Constraint != Literal.True || game.Goal != Literal.True || game.Marking is not null)
        {
            return [game];
        }

        if (netlist.Graph.Conjuncts(!netlist.Bad) is not { Count: > 1 and <= MostConjuncts } conjuncts)
        {
            return [game];
        }

        var clusters = ClusterByInputs(game, conjuncts);
        if (clusters.Count(cluster => cluster.Inputs.Count > 0) < 2)
        {
            return [game];
        }

        // An input that nothing reads still needs a function.
        var unread = game.Controllable.Except(clusters.SelectMany(cluster => cluster.Inputs)).ToList();
        clusters[0].Inputs.UnionWith(unread);

        int clustersPerPart = ((clusters.Count - 1) / MostParts) + 1;
        return [.. clusters.Chunk(clustersPerPart).Select(chunk => CutOut(game, Merge(chunk)))];
    }

    private static List<Cluster> ClusterByInputs(Game game, List<Literal> conjuncts)
    {
        List<Cluster> clusters = [];
        foreach (var conjunct in conjuncts)
        {
            var inputs = game.Netlist.Influences(conjunct).Intersect(game.Controllable).ToHashSet();
            var linked = clusters.FindAll(cluster => cluster.Inputs.Overlaps(inputs));
            clusters = [.. clusters.Except(linked), Merge([.. linked, new Cluster(inputs, [conjunct])])];
        }

        return clusters;
    }

    private static Cluster Merge(Cluster[] clusters) =>
        new(
            [.. clusters.SelectMany(cluster => cluster.Inputs)],
            [.. clusters.SelectMany(cluster => cluster.Conjuncts)]
        );

    private static Game CutOut(Game game, Cluster cluster)
    {
        var part = game with
        {
            Netlist = game.Netlist with { Bad = !game.Netlist.Graph.And(cluster.Conjuncts) },
            Controllable = [.. game.Controllable.Where(cluster.Inputs.Contains)],
            Requests = [.. game.Requests.Where((_, index) => cluster.Inputs.Contains(game.Controllable[index]))],
        };
        return part.Reduced();
    }

    /// <summary>Some conjuncts, and the controllable inputs that influence them.</summary>
    private sealed record Cluster(HashSet<Literal> Inputs, List<Literal> Conjuncts);
}
