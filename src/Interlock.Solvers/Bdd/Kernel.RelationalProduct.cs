using System.Runtime.CompilerServices;
using static Interlock.Solvers.Bdds.NodeStore;

namespace Interlock.Solvers.Bdds;

// The relational product (Burch, Clarke, McMillan, Dill and Hwang, LICS 1990) quantifies while it conjoins, so the
// conjunction is never built. A latch's two variables are neighbours, so renaming one to the other keeps the order
// and happens in the same pass.
internal sealed partial class Kernel
{
    // The projection of the product under way. It lies in fields, so that the recursion passes only edges.
    private VariableAction[] _actionByLevel = [];
    private int _lastProjectedLevel;
    private int _productOperation;

    /// <summary>
    /// The part of the projection of "f and g" that lies within care. The care set has no quantified variable, and is
    /// only for projections that write no variable as another.
    /// </summary>
    public int Product(int f, int g, int care, Projection projection)
    {
        _actionByLevel = projection.ActionByLevel;
        _lastProjectedLevel = projection.LastLevel;
        _productOperation = projection.Operation;
        return f == False || g == False || care == False ? False : Product(f, g, care);
    }

    /// <summary>No operand is false: the callers see to that, which saves a call in the commonest case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Product(int f, int g, int care)
    {
        var fNode = store[f];
        var gNode = store[g];
        var careNode = store[care];
        if (Math.Min(fNode.Level, gNode.Level) > _lastProjectedLevel)
        {
            return And(And(f, care), g);
        }

        uint hash = OperationCache.Hash(_productOperation, f, g, care);
        int result = cache.Find(hash, _productOperation, f, g, care);
        if (result >= 0)
        {
            return result;
        }

        CountStep();
        int fLevel = fNode.Level + ReadOffset(_actionByLevel[fNode.Level]);
        int top = Math.Min(fLevel, Math.Min(gNode.Level, careNode.Level));
        var (f0, f1) = Cofactors(f, fNode, isAtTop: fLevel == top);
        var (g0, g1) = Cofactors(g, gNode, isAtTop: gNode.Level == top);
        var (care0, care1) = Cofactors(care, careNode, isAtTop: careNode.Level == top);
        var action = _actionByLevel[top];
        int low = f0 == False || g0 == False || care0 == False ? False : Product(f0, g0, care0);
        if ((action & VariableAction.Quantify) != 0)
        {
            // The result lies within the care set. Once the low branch fills that, the high one can add nothing.
            result = low == care || f1 == False || g1 == False ? low : Or(low, Product(f1, g1, care));
        }
        else
        {
            int high = f1 == False || g1 == False || care1 == False ? False : Product(f1, g1, care1);
            result = low == care0 && high == care1 ? care : store.Make(top - WriteOffset(action), low, high);
        }

        cache.Remember(hash, _productOperation, f, g, care, result);
        return result;
    }

    /// <summary>1 if a variable of the first operand is read one level further down, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadOffset(VariableAction action) => (int)(action & VariableAction.ReadAsNext) >> 1;

    /// <summary>1 if a variable of the result is written one level further up, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteOffset(VariableAction action) => (int)(action & VariableAction.WriteAsPrevious) >> 2;
}
