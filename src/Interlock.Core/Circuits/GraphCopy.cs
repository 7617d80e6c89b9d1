namespace Interlock.Core.Circuits;

/// <summary>Rebuilds literals of one graph in another, on demand.</summary>
/// <param name="source">Where they are.</param>
/// <param name="target">Where they go.</param>
/// <param name="replace">The copy of a leaf. For a gate it may give null, and then the gate is copied.</param>
internal sealed class GraphCopy(Aig source, Aig target, Func<int, Literal?> replace)
{
    private readonly int[] _copies = new int[source.Count];

    public Literal this[Literal literal]
    {
        get
        {
            int node = literal.Node;
            if (node > 0 && _copies[node] == 0)
            {
                _copies[node] = !System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack()
                    ? throw new LimitException("the circuit is too deep")
                    : 1 + (replace(node) ?? target.And(this[source.Left(node)], this[source.Right(node)])).Code;
            }

            return node == 0 ? literal : new Literal(_copies[node] - 1).NegatedIf(literal.IsNegated);
        }
    }
}
