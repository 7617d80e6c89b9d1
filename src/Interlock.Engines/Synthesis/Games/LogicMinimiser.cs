using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Finds few gates for a function with don't-cares. It first does without as many variables as it can. What is left becomes an irredundant
/// sum of products (Minato, 1992), factored, or a multiplexer for each node of a diagram where that is smaller.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="graph">Where the gates go: a copy of the first game's graph.</param>
/// <param name="costOf">How much it is worth to do without a leaf.</param>
internal sealed class LogicMinimiser(Arena arena, Aig graph, Func<Literal, long> costOf)
{
    private const int LargestToThin = 1_000_000;
    private const int LargestToCover = 3_000;
    private const int MostSplits = 4_000;

    private readonly Dictionary<int, Projection> _singles = [];
    private int _splits;

    /// <summary>A literal that is true throughout one set and false throughout another.</summary>
    public Literal Between(Bdd on, Bdd off)
    {
        foreach (
            int variable in on.Size + off.Size > LargestToThin
                ? []
                : on.Support().Union(off.Support()).OrderByDescending(variable => costOf(LeafOf(variable))).ToList()
        )
        {
            var alone = _singles.TryGetValue(variable, out var known)
                ? known
                : _singles[variable] = arena.Manager.Quantifying([variable]);
            if (on.Project(alone) is var wider && !wider.Intersects(off))
            {
                (on, off) = (wider, off.Project(alone));
            }
        }

        var diagram = ((Bdd[])[on.Restrict(on | off), on, !off]).MinBy(own => own.Size)!;
        List<Literal> forms =
        [
            .. on.Size + off.Size > LargestToCover
                ? []
                : ((Literal?[])[Covering(on, off), !Covering(off, on)]).OfType<Literal>(),
            AsMultiplexers(diagram),
        ];
        return on.IsFalse ? Literal.False
            : off.IsFalse ? Literal.True
            : forms.Count == 1 ? forms[0]
            : forms.MinBy(form => graph.Cone([form]).Count);
    }

    public Literal AsMultiplexers(Bdd diagram) =>
        arena.Manager.Inspector.Fold(
            diagram.Edge,
            Literal.True,
            literal => !literal,
            (variable, high, low) => graph.Ite(LeafOf(variable), high, low)
        );

    private Literal LeafOf(int variable) => arena.Game.OriginOf(arena.Leaves[variable]);

    private Literal? Covering(Bdd on, Bdd off)
    {
        _splits = 0;
        var cubes = Cover(on, !off).Cubes;
        return _splits > MostSplits ? null : Factored(cubes);
    }

    private (List<Literal[]> Cubes, Bdd Function) Cover(Bdd lower, Bdd upper)
    {
        if (lower.IsFalse || upper.IsTrue || ++_splits > MostSplits)
        {
            return lower.IsFalse
                ? ([], lower)
                : (
                    [
                        [],
                    ],
                    arena.Manager.True
                );
        }

        int top = arena.Manager.Order[
            Math.Min(arena.Manager.Store[lower.Edge].Level, arena.Manager.Store[upper.Edge].Level)
        ];
        var (variable, leaf) = (arena.Manager.Variable(top), LeafOf(top));
        var (lower0, lower1, upper0, upper1) = (
            lower.Restrict(!variable),
            lower.Restrict(variable),
            upper.Restrict(!variable),
            upper.Restrict(variable)
        );
        var (without, with) = (Cover(lower0 - upper1, upper0), Cover(lower1 - upper0, upper1));
        var either = Cover((lower0 - without.Function) | (lower1 - with.Function), upper0 & upper1);
        return (
            [
                .. without.Cubes.Select(cube => (Literal[])[!leaf, .. cube]),
                .. with.Cubes.Select(cube => (Literal[])[leaf, .. cube]),
                .. either.Cubes,
            ],
            variable.Ite(with.Function, without.Function) | either.Function
        );
    }

    private Literal Factored(List<Literal[]> cubes)
    {
        if (cubes.Count == 0 || cubes.Exists(cube => cube.Length == 0))
        {
            return Literal.Of(cubes.Count > 0);
        }

        var common = cubes
            .SelectMany(cube => cube)
            .CountBy(literal => literal)
            .MaxBy(count => (count.Value, -count.Key.Code))
            .Key;
        var parts = cubes.ToLookup(cube => cube.Contains(common));
        return graph.Or(
            graph.And(
                common,
                Factored([.. parts[true].Select(cube => Array.FindAll(cube, literal => literal != common))])
            ),
            Factored([.. parts[false]])
        );
    }
}
