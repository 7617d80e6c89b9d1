using System.Runtime.CompilerServices;
using static Interlock.Solvers.Bdds.Edges;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

// Saturation (Ciardo, Lüttgen and Siminiceanu, TACAS 2001; with a constraint, Zhao and Ciardo, ATVA 2009) computes
// reachable states. It closes each node under the rules that lie wholly below it before any rule above is fired. A
// rule leaves the levels above its own alone, so that work is shared by all paths to the node, and the sets in
// between stay close to the final one in size.
internal sealed partial class Kernel
{
    /// <summary>The rules of the saturation under way.</summary>
    private Saturation _saturation = null!;

    /// <summary>
    /// The latest saturation was abandoned on the way. Its result is a part of the fixpoint, from which another can
    /// go on.
    /// </summary>
    public bool IsCutShort { get; private set; }

    /// <summary>
    /// Closes a set under the rules. Backwards, only states within the constraint are added. Forwards, steps start
    /// only from states within it.
    /// </summary>
    public int Saturate(int set, int constraint, Saturation saturation)
    {
        _saturation = saturation;
        IsCutShort = false;
        return Saturate(set, constraint, firstRule: 0);
    }

    /// <summary>Closes a set under one rule and all that come after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Saturate(int set, int constraint, int firstRule)
    {
        int[] topLevels = _saturation.TopLevels;
        if (IsConstant(set) || constraint == False || firstRule == topLevels.Length || IsCutShort)
        {
            return set;
        }

        // Backwards, a set that fills the constraint cannot grow.
        if (set == constraint && !_saturation.IsForwards)
        {
            return set;
        }

        int operation = _saturation.FirstOperation + firstRule;
        uint hash = OperationCache.Hash(operation, set, constraint, 0);
        int result = cache.Find(hash, operation, set, constraint, 0);
        if (result >= 0)
        {
            return result;
        }

        int top = Math.Min(store[set].Level, store[constraint].Level);
        if (top < topLevels[firstRule])
        {
            // No rule touches this variable. The step does not poll: only the firing of rules may be abandoned.
            Work++;
            var (set0, set1) = Cofactors(set, top);
            var (constraint0, constraint1) = Cofactors(constraint, top);
            int low = Saturate(set0, constraint0, firstRule);
            int high = Saturate(set1, constraint1, firstRule);
            result = store.Make(top, low, high);
        }
        else
        {
            result = FireToFixpoint(set, constraint, firstRule);
        }

        // Only a complete result may be cached. It is its own closure as well.
        if (!IsCutShort)
        {
            uint resultHash = OperationCache.Hash(operation, result, constraint, 0);
            cache.Remember(resultHash, operation, result, constraint, 0, result);
            cache.Remember(hash, operation, set, constraint, 0, result);
        }

        return result;
    }

    /// <summary>Fires the rules of one level until nothing is new, and saturates with those below in between.</summary>
    private int FireToFixpoint(int set, int constraint, int firstRule)
    {
        int level = _saturation.TopLevels[firstRule];
        int firstLowerRule = Array.LastIndexOf(_saturation.TopLevels, level) + 1;
        try
        {
            int beforeFiring = False;
            while (set != beforeFiring)
            {
                set = Saturate(set, constraint, firstLowerRule);
                beforeFiring = set;
                for (int rule = firstRule; rule < firstLowerRule && !IsCutShort; rule++)
                {
                    set = Or(set, Fire(_saturation.Rules[rule], set, constraint));
                }
            }
        }
        catch (OperationAbandonedException abandoned) when (!abandoned.OutOfNodes)
        {
            // The states found so far are kept, so that the work is not lost to the reordering that follows.
            IsCutShort = true;
        }

        return set;
    }

    /// <summary>The image or preimage of a set under one rule.</summary>
    private int Fire(Stage[] rule, int set, int constraint)
    {
        // The constraint is on the source of a step: the operand of an image, and the result of a preimage.
        int product = _saturation.IsForwards ? And(set, constraint) : set;
        for (int i = 0; i < rule.Length; i++)
        {
            bool endsPreimage = !_saturation.IsForwards && i == rule.Length - 1;
            int care = endsPreimage ? constraint : True;
            product = Product(product, rule[i].Cluster.Edge, care, rule[i].Projection);
        }

        return product;
    }
}
