using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Finds few gates for a function with don't-cares, given as its on-set and off-set. It first does without as many
/// variables as it can. What is left becomes an irredundant sum of products (Minato, 1992), factored, or a
/// multiplexer for each node of a BDD where that is smaller.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="graph">Where the gates go: a copy of the original game's graph.</param>
/// <param name="costOf">How much it is worth to do without a leaf.</param>
internal sealed class LogicMinimiser(Arena arena, Aig graph, Func<Literal, long> costOf)
{
    // Beyond these numbers of BDD nodes, or of case splits in a cover, a technique is skipped. Higher limits may give
    // fewer gates, and take longer.
    private const int MostNodesToDropVariables = 1_000_000;
    private const int MostNodesToCover = 3_000;
    private const int MostSplits = 4_000;

    private readonly Dictionary<int, Projection> _projectionsByVariable = [];
    private int _splits;

    /// <summary>A literal that is true throughout one set and false throughout another.</summary>
    public Literal Between(Bdd on, Bdd off)
    {
        foreach (int variable in VariablesToTryWithout(on, off))
        {
            // A variable is not needed if the two sets stay apart without it.
            var projection = ProjectionOf(variable);
            var widerOn = on.Project(projection);
            if (!widerOn.Intersects(off))
            {
                on = widerOn;
                off = off.Project(projection);
            }
        }

        Bdd[] diagrams = [on.Restrict(on | off), on, !off];
        var smallest = diagrams.MinBy(diagram => diagram.Size)!;
        List<Literal> forms = [];
        if (on.Size + off.Size <= MostNodesToCover)
        {
            if (TrySumOfProducts(on, off) is { } positive)
            {
                forms.Add(positive);
            }

            if (TrySumOfProducts(off, on) is { } negative)
            {
                forms.Add(!negative);
            }
        }

        forms.Add(AsMultiplexers(smallest));
        if (on.IsFalse)
        {
            return Literal.False;
        }

        if (off.IsFalse)
        {
            return Literal.True;
        }

        return forms.Count == 1 ? forms[0] : forms.MinBy(form => graph.Cone([form]).Count);
    }

    public Literal AsMultiplexers(Bdd diagram) =>
        arena.Manager.Inspector.Fold(
            diagram.Edge,
            Literal.True,
            literal => !literal,
            (variable, high, low) => graph.Ite(LeafOf(variable), high, low)
        );

    private Literal LeafOf(int variable) => arena.Game.OriginOf(arena.Leaves[variable]);

    private List<int> VariablesToTryWithout(Bdd on, Bdd off)
    {
        if (on.Size + off.Size > MostNodesToDropVariables)
        {
            return [];
        }

        return [.. on.Support().Union(off.Support()).OrderByDescending(variable => costOf(LeafOf(variable)))];
    }

    private Projection ProjectionOf(int variable)
    {
        if (!_projectionsByVariable.TryGetValue(variable, out var projection))
        {
            projection = arena.Manager.Quantifying([variable]);
            _projectionsByVariable[variable] = projection;
        }

        return projection;
    }

    private Literal? TrySumOfProducts(Bdd on, Bdd off)
    {
        _splits = 0;
        var cubes = IrredundantCover(on, !off).Cubes;
        return _splits > MostSplits ? null : Factored(cubes);
    }

    /// <summary>Cubes whose union lies between two bounds. They mean nothing once the splits have run out.</summary>
    private Cover IrredundantCover(Bdd lower, Bdd upper)
    {
        var manager = arena.Manager;
        if (lower.IsFalse)
        {
            return new Cover([], lower);
        }

        if (upper.IsTrue || ++_splits > MostSplits)
        {
            Literal[] emptyCube = [];
            return new Cover([emptyCube], manager.True);
        }

        int top = manager.Order[Math.Min(manager.Store[lower.Edge].Level, manager.Store[upper.Edge].Level)];
        var variable = manager.Variable(top);
        var lower0 = lower.Restrict(!variable);
        var lower1 = lower.Restrict(variable);
        var upper0 = upper.Restrict(!variable);
        var upper1 = upper.Restrict(variable);

        // First cover what needs the variable to be false or true; the rest can do without it.
        var whenFalse = IrredundantCover(lower0 - upper1, upper0);
        var whenTrue = IrredundantCover(lower1 - upper0, upper1);
        var either = IrredundantCover((lower0 - whenFalse.Function) | (lower1 - whenTrue.Function), upper0 & upper1);

        var leaf = LeafOf(top);
        List<Literal[]> cubes = [.. whenFalse.CubesWith(!leaf), .. whenTrue.CubesWith(leaf), .. either.Cubes];
        return new Cover(cubes, variable.Ite(whenTrue.Function, whenFalse.Function) | either.Function);
    }

    /// <summary>Gates for a sum of cubes, with the most frequent literal factored out again and again.</summary>
    private Literal Factored(List<Literal[]> cubes)
    {
        if (cubes.Count == 0)
        {
            return Literal.False;
        }

        if (cubes.Exists(cube => cube.Length == 0))
        {
            return Literal.True;
        }

        var counts = cubes.SelectMany(cube => cube).CountBy(literal => literal);
        var common = counts.MaxBy(count => (count.Value, -count.Key.Code)).Key;
        var byUse = cubes.ToLookup(cube => cube.Contains(common));
        var quotient = Factored([.. byUse[true].Select(cube => Array.FindAll(cube, literal => literal != common))]);
        var product = graph.And(common, quotient);
        return graph.Or(product, Factored([.. byUse[false]]));
    }

    private readonly record struct Cover(List<Literal[]> Cubes, Bdd Function)
    {
        public List<Literal[]> CubesWith(Literal literal) => Cubes.ConvertAll<Literal[]>(cube => [literal, .. cube]);
    }
}
