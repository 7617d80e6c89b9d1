using System.Runtime.CompilerServices;
using static Interlock.Solvers.Bdds.Edges;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// The recursive BDD algorithms, on bare <see cref="Edges"/> (Bryant, IEEE Transactions on Computers, 1986). Each
/// splits its operands into their cofactors for the topmost variable and caches its results, so that its cost is
/// bounded by the product of their sizes. Operands are first brought to a standard form, so that equivalent calls
/// share a cache entry.
/// </summary>
/// <remarks>
/// A function is an <c>int</c>, called an edge: twice a node's index, plus one for the complement. An edge without
/// that bit is regular. No edge is negative, so the cache gives a negative number for a result that it does not have.
/// No node changes its index while an algorithm runs. The store may grow and move, though, so nodes are held by value
/// and never by reference.
/// </remarks>
/// <param name="store">The nodes.</param>
/// <param name="cache">The results so far.</param>
/// <param name="poll">Called now and then. It may throw to abandon the operation.</param>
internal sealed partial class Kernel(NodeStore store, OperationCache cache, Action poll)
{
    /// <summary>Projections, compositions and saturation rules number their operations from here.</summary>
    public const int FirstFreeOperation = 6;

    private const int AndOperation = 1;
    private const int XorOperation = 2;
    private const int IteOperation = 3;
    private const int IntersectsOperation = 4;
    private const int RestrictOperation = 5;

    /// <summary>Steps between two polls, a power of two. A smaller one notices a limit sooner, and is slower.</summary>
    private const int PollInterval = 1 << 14;

    /// <summary>The number of cache misses so far: a measure of effort that does not depend on the machine.</summary>
    public long Work { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int And(int f, int g)
    {
        int small = Math.Min(f, g);
        int large = Math.Max(f, g);
        if (IsConstant(small))
        {
            // Without a branch: -False has no bit set, and -True has all.
            return large & -small;
        }

        if (HaveSameNode(small, large))
        {
            return small == large ? small : False;
        }

        return AndOrdered(small, large);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Or(int f, int g) => Not(And(Not(f), Not(g)));

    public int Xor(int f, int g)
    {
        // The standard form has regular operands, the smaller first.
        int complement = ComplementBit(f ^ g);
        int small = Regular(Math.Min(f, g));
        int large = Regular(Math.Max(f, g));
        if (small == False || small == large)
        {
            // False xor g is g, and g xor g is false; the same holds of the edges as numbers.
            return small ^ large ^ complement;
        }

        uint hash = OperationCache.Hash(XorOperation, small, large, 0);
        int result = cache.Find(hash, XorOperation, small, large, 0);
        if (result < 0)
        {
            CountStep();
            int top = Math.Min(store[small].Level, store[large].Level);
            var (f0, f1) = Cofactors(small, top);
            var (g0, g1) = Cofactors(large, top);
            result = store.Make(top, Xor(f0, g0), Xor(f1, g1));
            cache.Remember(hash, XorOperation, small, large, 0, result);
        }

        return result ^ complement;
    }

    /// <summary>If f then g else h.</summary>
    public int Ite(int f, int g, int h)
    {
        // The standard form has a regular f and, further down, a regular g.
        if (ComplementBit(f) != 0)
        {
            f = Not(f);
            (g, h) = (h, g);
        }

        if (f == False || g == h)
        {
            return h;
        }

        // A branch that is constant wherever it is taken leaves a binary operation.
        if (IsConstant(g) || HaveSameNode(g, f))
        {
            return g == True || g == f ? Or(f, h) : And(Not(f), h);
        }

        if (IsConstant(h) || HaveSameNode(h, f))
        {
            return h == False || h == f ? And(f, g) : Or(Not(f), g);
        }

        int complement = ComplementBit(g);
        g ^= complement;
        h ^= complement;
        uint hash = OperationCache.Hash(IteOperation, f, g, h);
        int result = cache.Find(hash, IteOperation, f, g, h);
        if (result < 0)
        {
            CountStep();
            int top = Math.Min(store[f].Level, Math.Min(store[g].Level, store[h].Level));
            var (f0, f1) = Cofactors(f, top);
            var (g0, g1) = Cofactors(g, top);
            var (h0, h1) = Cofactors(h, top);
            result = store.Make(top, Ite(f0, g0, h0), Ite(f1, g1, h1));
            cache.Remember(hash, IteOperation, f, g, h, result);
        }

        return result ^ complement;
    }

    /// <summary>Whether the conjunction is satisfiable. It makes no node.</summary>
    public bool Intersects(int f, int g)
    {
        int small = Math.Min(f, g);
        int large = Math.Max(f, g);
        if (IsConstant(small) || HaveSameNode(small, large))
        {
            return small == True || (small != False && small == large);
        }

        uint hash = OperationCache.Hash(IntersectsOperation, small, large, 0);
        int result = cache.Find(hash, IntersectsOperation, small, large, 0);
        if (result < 0)
        {
            CountStep();
            int top = Math.Min(store[small].Level, store[large].Level);
            var (f0, f1) = Cofactors(small, top);
            var (g0, g1) = Cofactors(large, top);
            result = Intersects(f0, g0) || Intersects(f1, g1) ? True : False;
            cache.Remember(hash, IntersectsOperation, small, large, 0, result);
        }

        return result == True;
    }

    /// <summary>
    /// A function that agrees with f wherever care is true, and is usually smaller (Coudert and Madre, ICCAD 1990).
    /// </summary>
    public int Restrict(int f, int care)
    {
        if (IsConstant(f) || IsConstant(care))
        {
            return f;
        }

        if (HaveSameNode(f, care))
        {
            return f == care ? True : False;
        }

        int complement = ComplementBit(f);
        f ^= complement;
        uint hash = OperationCache.Hash(RestrictOperation, f, care, 0);
        int result = cache.Find(hash, RestrictOperation, f, care, 0);
        if (result >= 0)
        {
            return result ^ complement;
        }

        CountStep();
        int top = Math.Min(store[f].Level, store[care].Level);
        var (f0, f1) = Cofactors(f, top);
        var (care0, care1) = Cofactors(care, top);
        if (f0 == f1)
        {
            // Only the care set has this variable. Quantifying it keeps it out of the result.
            result = Restrict(f, Or(care0, care1));
        }
        else if (care0 == False)
        {
            result = Restrict(f1, care1);
        }
        else if (care1 == False)
        {
            result = Restrict(f0, care0);
        }
        else
        {
            result = store.Make(top, Restrict(f0, care0), Restrict(f1, care1));
        }

        cache.Remember(hash, RestrictOperation, f, care, 0, result);
        return result ^ complement;
    }

    /// <summary>
    /// Replaces every variable at once by the function given for its level. The variables below the end of the list
    /// stay as they are. The list is no part of the cache's key, so each list needs an operation number of its own.
    /// </summary>
    public int Compose(int f, int[] functionByLevel, int operation)
    {
        var node = store[f];
        if (node.Level >= functionByLevel.Length)
        {
            return f;
        }

        int complement = ComplementBit(f);
        f ^= complement;
        uint hash = OperationCache.Hash(operation, f, 0, 0);
        int result = cache.Find(hash, operation, f, 0, 0);
        if (result < 0)
        {
            CountStep();
            int low = Compose(node.Low, functionByLevel, operation);
            int high = Compose(node.High, functionByLevel, operation);
            result = Ite(functionByLevel[node.Level], high, low);
            cache.Remember(hash, operation, f, 0, 0, result);
        }

        return result ^ complement;
    }

    /// <summary>The conjunction of two different decision nodes, the smaller edge first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AndOrdered(int f, int g)
    {
        // The nodes are loaded before the cache is probed, so that the three accesses to memory overlap.
        uint hash = OperationCache.Hash(AndOperation, f, g, 0);
        var fNode = store[f];
        var gNode = store[g];
        int result = cache.Find(hash, AndOperation, f, g, 0);
        if (result >= 0)
        {
            return result;
        }

        CountStep();
        int top = Math.Min(fNode.Level, gNode.Level);
        var (f0, f1) = Cofactors(f, fNode, isAtTop: fNode.Level == top);
        var (g0, g1) = Cofactors(g, gNode, isAtTop: gNode.Level == top);
        int low = And(f0, g0);
        int high = And(f1, g1);

        // Fixpoints mostly leave an operand as it is; seeing that saves a probe of the unique table.
        if (low == f0 && high == f1)
        {
            result = f;
        }
        else if (low == g0 && high == g1)
        {
            result = g;
        }
        else
        {
            result = store.Make(top, low, high);
        }

        cache.Remember(hash, AndOperation, f, g, 0, result);
        return result;
    }

    /// <summary>A function with the top variable false and true. A node further down does not depend on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Low, int High) Cofactors(int edge, BddNode node, bool isAtTop) =>
        isAtTop ? (node.Low ^ ComplementBit(edge), node.High ^ ComplementBit(edge)) : (edge, edge);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Low, int High) Cofactors(int edge, int top) =>
        Cofactors(edge, store[edge], isAtTop: store[edge].Level == top);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountStep()
    {
        if ((++Work & (PollInterval - 1)) == 0)
        {
            poll();
        }
    }
}
