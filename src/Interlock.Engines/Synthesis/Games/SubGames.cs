using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Splits a safety game whose bad steps are of several kinds that no controllable input links. The environment may play in all parts
/// at once, but the controller's answers in one do not disturb another, so it wins the whole just if it wins each.
/// </summary>
internal static class SubGames
{
    /// <summary>Each part is cut out of the whole and solved on its own, which costs time too.</summary>
    private const int MostParts = 32;

    private const int MostKinds = 2_000;

    public static List<Game> Of(Game game)
    {
        var netlist = game.Netlist;
        if (
            netlist.Constraint != Literal.True
            || game.Goal != Literal.True
            || netlist.Graph.Conjuncts(!netlist.Bad) is not { Count: > 1 and <= MostKinds } demands
        )
        {
            return [game];
        }

        List<(HashSet<Literal> Inputs, List<Literal> Demands)> parts = [];
        foreach (var demand in demands)
        {
            var inputs = netlist.Influences(demand).Intersect(game.Controllable).ToHashSet();
            var linked = parts.FindAll(part => part.Inputs.Overlaps(inputs));
            parts =
            [
                .. parts.Except(linked),
                (
                    [.. inputs, .. linked.SelectMany(part => part.Inputs)],
                    [.. linked.SelectMany(part => part.Demands), demand]
                ),
            ];
        }

        if (parts.Count(part => part.Inputs.Count > 0) < 2)
        {
            return [game];
        }

        parts[0].Inputs.UnionWith(game.Controllable.Except(parts.SelectMany(part => part.Inputs)).ToList());
        return
        [
            .. parts
                .Chunk(((parts.Count - 1) / MostParts) + 1)
                .Select(chunk =>
                    Part(game, [.. chunk.SelectMany(part => part.Inputs)], chunk.SelectMany(part => part.Demands))
                ),
        ];
    }

    private static Game Part(Game game, HashSet<Literal> inputs, IEnumerable<Literal> demands) =>
        (
            game with
            {
                Netlist = game.Netlist with { Bad = !game.Netlist.Graph.And(demands) },
                Controllable = [.. game.Controllable.Where(inputs.Contains)],
                Requests = [.. game.Requests.Where((_, index) => inputs.Contains(game.Controllable[index]))],
            }
        ).Reduced(new Dictionary<int, Literal>());
}
