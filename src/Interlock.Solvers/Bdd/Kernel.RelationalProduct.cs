using System.Runtime.CompilerServices;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

// The relational product (Burch, Clarke, McMillan, Dill and Hwang, LICS 1990) quantifies while it conjoins, so the
// conjunction is never built. A latch's two variables are neighbours, so renaming one to the other keeps the order
// and happens in the same pass.
internal sealed partial class Kernel
{
    private VariableAction[] _treatments = [];
    private int _lastLevel;
    private int _operation;

    /// <summary>
    /// The part of the projection of "f and g" that lies within care, which has no quantified variable and is only
    /// for projections that write no variable as another.
    /// </summary>
    public int Product(int f, int g, int care, Projection projection)
    {
        (_treatments, _lastLevel, _operation) = (projection.ByLevel, projection.LastLevel, projection.Operation);
        return f == False || g == False || care == False ? False : Product(f, g, care);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Product(int f, int g, int care)
    {
        BddNode a = store[f],
            b = store[g],
            c = store[care];
        if (Math.Min(a.Level, b.Level) > _lastLevel)
        {
            return And(And(f, care), g);
        }

        uint hash = OperationCache.Hash(_operation, f, g, care);
        int result = cache.Find(hash, _operation, f, g, care);
        if (result >= 0)
        {
            return result;
        }

        Count();
        int levelOfF = a.Level + ((int)(_treatments[a.Level] & VariableAction.ReadAsNext) >> 1);
        int top = Math.Min(levelOfF, Math.Min(b.Level, c.Level));
        var (f0, f1) = Split(f, a, levelOfF == top);
        var (g0, g1) = Split(g, b, b.Level == top);
        var (care0, care1) = Split(care, c, c.Level == top);
        var treatment = _treatments[top];
        int low = f0 == False || g0 == False || care0 == False ? False : Product(f0, g0, care0);
        if ((treatment & VariableAction.Quantify) != 0)
        {
            result = low == care || f1 == False || g1 == False ? low : Or(low, Product(f1, g1, care));
        }
        else
        {
            int high = f1 == False || g1 == False || care1 == False ? False : Product(f1, g1, care1);
            result =
                low == care0 && high == care1
                    ? care
                    : store.Make(top - ((int)(treatment & VariableAction.WriteAsPrevious) >> 2), low, high);
        }

        return cache.Remember(hash, _operation, f, g, care, result);
    }
}
