using System.Runtime.CompilerServices;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// The recursive algorithms, on bare edges (Bryant, IEEE Transactions on Computers, 1986). Each splits its operands on
/// the topmost variable and remembers its results, so that its cost is bounded by the product of their sizes.
/// No node moves while one runs.
/// </summary>
internal sealed partial class Kernel(NodeStore store, OperationCache cache, Action poll)
{
    /// <summary>Projections and compositions number their operations from here.</summary>
    public const int FirstFreeOperation = 6;

    private const int AndOperation = 1;
    private const int XorOperation = 2;
    private const int IteOperation = 3;
    private const int IntersectsOperation = 4;
    private const int RestrictOperation = 5;
    private const int PollInterval = 1 << 14;

    /// <summary>The number of cache misses so far: a measure of effort that does not depend on the machine.</summary>
    public long Work { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int And(int f, int g)
    {
        int small = Math.Min(f, g),
            large = Math.Max(f, g);
        return small <= True ? large & -small
            : (small ^ large) <= 1 ? (small == large ? small : False)
            : AndOrdered(small, large);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Or(int f, int g) => And(f ^ 1, g ^ 1) ^ 1;

    public int Xor(int f, int g)
    {
        int complement = (f ^ g) & 1;
        (f, g) = (Math.Min(f, g) & ~1, Math.Max(f, g) & ~1);
        if (f == False || f == g)
        {
            return f ^ g ^ complement;
        }

        uint hash = OperationCache.Hash(XorOperation, f, g, 0);
        int result = cache.Find(hash, XorOperation, f, g, 0);
        if (result < 0)
        {
            Count();
            int top = Math.Min(store[f].Level, store[g].Level);
            var (f0, f1) = Split(f, top);
            var (g0, g1) = Split(g, top);
            result = cache.Remember(hash, XorOperation, f, g, 0, store.Make(top, Xor(f0, g0), Xor(f1, g1)));
        }

        return result ^ complement;
    }

    public int Ite(int f, int g, int h)
    {
        if ((f & 1) != 0)
        {
            (f, g, h) = (f ^ 1, h, g);
        }

        if (f == False || g == h)
        {
            return h;
        }

        if (g <= True || (g ^ f) <= 1)
        {
            return g == True || g == f ? Or(f, h) : And(f ^ 1, h);
        }

        if (h <= True || (h ^ f) <= 1)
        {
            return h == False || h == f ? And(f, g) : Or(f ^ 1, g);
        }

        int complement = g & 1;
        (g, h) = (g ^ complement, h ^ complement);
        uint hash = OperationCache.Hash(IteOperation, f, g, h);
        int result = cache.Find(hash, IteOperation, f, g, h);
        if (result < 0)
        {
            Count();
            int top = Math.Min(store[f].Level, Math.Min(store[g].Level, store[h].Level));
            var (f0, f1) = Split(f, top);
            var (g0, g1) = Split(g, top);
            var (h0, h1) = Split(h, top);
            result = cache.Remember(hash, IteOperation, f, g, h, store.Make(top, Ite(f0, g0, h0), Ite(f1, g1, h1)));
        }

        return result ^ complement;
    }

    /// <summary>Whether the conjunction is satisfiable. It makes no node.</summary>
    public bool Intersects(int f, int g)
    {
        (f, g) = (Math.Min(f, g), Math.Max(f, g));
        if (f <= True || (f ^ g) <= 1)
        {
            return f == True || (f != False && f == g);
        }

        uint hash = OperationCache.Hash(IntersectsOperation, f, g, 0);
        int result = cache.Find(hash, IntersectsOperation, f, g, 0);
        if (result < 0)
        {
            Count();
            int top = Math.Min(store[f].Level, store[g].Level);
            var (f0, f1) = Split(f, top);
            var (g0, g1) = Split(g, top);
            result = cache.Remember(
                hash,
                IntersectsOperation,
                f,
                g,
                0,
                Intersects(f0, g0) || Intersects(f1, g1) ? True : False
            );
        }

        return result == True;
    }

    /// <summary>A function that agrees with f wherever care is true, and is usually smaller (Coudert and Madre, ICCAD 1990).</summary>
    public int Restrict(int f, int care)
    {
        if (f <= True || care <= True)
        {
            return f;
        }

        if ((f ^ care) <= 1)
        {
            return f == care ? True : False;
        }

        int complement = f & 1;
        f ^= complement;
        uint hash = OperationCache.Hash(RestrictOperation, f, care, 0);
        int result = cache.Find(hash, RestrictOperation, f, care, 0);
        if (result < 0)
        {
            Count();
            int top = Math.Min(store[f].Level, store[care].Level);
            var (f0, f1) = Split(f, top);
            var (care0, care1) = Split(care, top);
            result =
                f0 == f1 ? Restrict(f, Or(care0, care1))
                : care0 == False ? Restrict(f1, care1)
                : care1 == False ? Restrict(f0, care0)
                : store.Make(top, Restrict(f0, care0), Restrict(f1, care1));
            cache.Remember(hash, RestrictOperation, f, care, 0, result);
        }

        return result ^ complement;
    }

    /// <summary>Replaces every variable at once by the function given for its level; the list may end early.</summary>
    public int Compose(int f, int[] functionByLevel, int operation)
    {
        var node = store[f];
        if (node.Level >= functionByLevel.Length)
        {
            return f;
        }

        int complement = f & 1;
        f ^= complement;
        uint hash = OperationCache.Hash(operation, f, 0, 0);
        int result = cache.Find(hash, operation, f, 0, 0);
        if (result < 0)
        {
            Count();
            int low = Compose(node.Low, functionByLevel, operation);
            int high = Compose(node.High, functionByLevel, operation);
            result = cache.Remember(hash, operation, f, 0, 0, Ite(functionByLevel[node.Level], high, low));
        }

        return result ^ complement;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AndOrdered(int f, int g)
    {
        uint hash = OperationCache.Hash(AndOperation, f, g, 0);
        BddNode a = store[f],
            b = store[g];
        int result = cache.Find(hash, AndOperation, f, g, 0);
        if (result >= 0)
        {
            return result;
        }

        Count();
        int top = Math.Min(a.Level, b.Level);
        var (f0, f1) = Split(f, a, a.Level == top);
        var (g0, g1) = Split(g, b, b.Level == top);
        int low = And(f0, g0),
            high = And(f1, g1);

        // Fixpoints mostly leave an operand as it is; seeing that saves a probe of the unique table.
        result =
            low == f0 && high == f1 ? f
            : low == g0 && high == g1 ? g
            : store.Make(top, low, high);
        return cache.Remember(hash, AndOperation, f, g, 0, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Low, int High) Split(int edge, BddNode node, bool atTop) =>
        atTop ? (node.Low ^ (edge & 1), node.High ^ (edge & 1)) : (edge, edge);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Low, int High) Split(int edge, int level) => Split(edge, store[edge], store[edge].Level == level);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count()
    {
        if ((++Work & (PollInterval - 1)) == 0)
        {
            poll();
        }
    }
}
