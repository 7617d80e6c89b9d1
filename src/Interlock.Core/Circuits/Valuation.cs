namespace Interlock.Core.Circuits;

/// <summary>The value of every node of a graph, given the values of its leaves.</summary>
internal sealed class Valuation
{
    private readonly bool[] _values;

    public Valuation(Aig graph, Func<Literal, bool> leafValue)
    {
        _values = new bool[graph.Count];
        for (int node = 1; node < _values.Length; node++)
        {
            _values[node] = graph.IsGate(node)
                ? this[graph.Left(node)] && this[graph.Right(node)]
                : leafValue(Literal.OfNode(node));
        }
    }

    public bool this[Literal literal] => _values[literal.Node] != literal.IsNegated;
}
