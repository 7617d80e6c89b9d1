using System.Runtime.CompilerServices;

namespace Interlock.Core.Circuits;

/// <summary>Rebuilds literals of one graph in another, on demand.</summary>
/// <param name="source">Where they are.</param>
/// <param name="target">Where they go.</param>
/// <param name="replace">The copy of a leaf. For a gate it may give null, and then the gate is copied.</param>
internal sealed class GraphCopy(Aig source, Aig target, Func<int, Literal?> replace)
{
    /// <summary>By node, one more than the code of its copy; 0 if it has none yet.</summary>
    private readonly int[] _copies = new int[source.Count];

    public Literal this[Literal literal]
    {
        get
        {
            if (literal.IsConstant)
            {
                return literal;
            }

            int node = literal.Node;
            if (_copies[node] == 0)
            {
                if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
                {
                    throw new LimitException("the circuit is too deep");
                }

                var copy = replace(node) ?? target.And(this[source.Left(node)], this[source.Right(node)]);
                _copies[node] = copy.Code + 1;
            }

            return new Literal(_copies[node] - 1).NegatedIf(literal.IsNegated);
        }
    }
}
