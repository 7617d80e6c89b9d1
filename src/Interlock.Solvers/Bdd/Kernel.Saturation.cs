using System.Runtime.CompilerServices;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

// Saturation (Ciardo, Lüttgen and Siminiceanu, TACAS 2001; with a constraint, Zhao and Ciardo, ATVA 2009) closes each node under
// the rules that lie wholly below it before any rule above is tried. A rule leaves the levels above its own alone, so
// that work is shared by all paths to the node, and the sets in between stay close to the final one in size.
internal sealed partial class Kernel
{
    private Saturation _saturation = null!;

    /// <summary>The latest saturation was abandoned on the way. Its result is a part of the closure, from which another can go on.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>Backwards, only states within the constraint are added. Forwards, only those within it are left.</summary>
    public int Saturate(int set, int constraint, Saturation saturation)
    {
        (_saturation, IsCutShort) = (saturation, false);
        return Saturate(set, constraint, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Saturate(int set, int constraint, int first)
    {
        int[] tops = _saturation.Tops;
        if (
            set <= True
            || constraint == False
            || first == tops.Length
            || IsCutShort
            || (set == constraint && !_saturation.IsForwards)
        )
        {
            return set;
        }

        int operation = _saturation.FirstOperation + first;
        uint hash = OperationCache.Hash(operation, set, constraint, 0);
        int result = cache.Find(hash, operation, set, constraint, 0);
        if (result >= 0)
        {
            return result;
        }

        int top = Math.Min(store[set].Level, store[constraint].Level);
        if (top < tops[first])
        {
            Work++;
            var (set0, set1) = Split(set, top);
            var (constraint0, constraint1) = Split(constraint, top);
            result = store.Make(top, Saturate(set0, constraint0, first), Saturate(set1, constraint1, first));
        }
        else
        {
            result = Exhaust(set, constraint, first);
        }

        if (!IsCutShort)
        {
            cache.Remember(
                OperationCache.Hash(operation, result, constraint, 0),
                operation,
                result,
                constraint,
                0,
                result
            );
            cache.Remember(hash, operation, set, constraint, 0, result);
        }

        return result;
    }

    /// <summary>Applies the rules of one level until nothing is new, with those below it exhausted in between.</summary>
    private int Exhaust(int set, int constraint, int first)
    {
        int lower = Array.LastIndexOf(_saturation.Tops, _saturation.Tops[first]) + 1;
        try
        {
            for (int before = False; set != before; )
            {
                before = set = Saturate(set, constraint, lower);
                for (int rule = first; rule < lower && !IsCutShort; rule++)
                {
                    set = Or(set, Apply(_saturation.Rules[rule], set, constraint));
                }
            }
        }
        catch (OperationAbandonedException abandoned) when (!abandoned.OutOfNodes)
        {
            IsCutShort = true;
        }

        return set;
    }

    private int Apply(Stage[] rule, int set, int constraint)
    {
        int product = _saturation.IsForwards ? And(set, constraint) : set;
        for (int i = 0; i < rule.Length; i++)
        {
            product = Product(
                product,
                rule[i].Cluster.Edge,
                _saturation.IsForwards || i + 1 < rule.Length ? True : constraint,
                rule[i].Projection
            );
        }

        return product;
    }
}

/// <summary>One of the products that make up an image or a preimage.</summary>
internal sealed record Stage(Bdd Cluster, Projection Projection);

/// <summary>Some kinds of step, sorted by the highest level that each touches.</summary>
internal sealed class Saturation(int firstOperation, IReadOnlyList<Stage[]> rules, bool isForwards)
{
    private int[]? _levels;

    /// <summary>Each rule has an operation of its own in the cache.</summary>
    public int FirstOperation => firstOperation;

    public bool IsForwards => isForwards;

    public Stage[][] Rules { get; private set; } = [];

    public int[] Tops { get; private set; } = [];

    public void Prepare(int[] levels)
    {
        if (_levels != levels)
        {
            var sorted = rules
                .Select(rule =>
                    (
                        Rule: rule,
                        Top: rule.SelectMany(stage => stage.Cluster.Support().Concat(stage.Projection.Variables))
                            .Select(variable => levels[variable])
                            .DefaultIfEmpty(levels.Length)
                            .Min()
                    )
                )
                .OrderBy(own => own.Top)
                .ToList();
            (_levels, Rules, Tops) = (levels, [.. sorted.Select(own => own.Rule)], [.. sorted.Select(own => own.Top)]);
            Array.ForEach(Rules, rule => Array.ForEach(rule, stage => stage.Projection.Prepare(levels)));
        }
    }
}
