using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.Diagrams;

/// <summary>A BDD variable for each leaf of a circuit, and the diagrams of its gates.</summary>
internal sealed class BddEncoding : IDisposable
{
    private readonly Aig _graph;
    private readonly Budget _budget;
    private readonly Dictionary<int, int> _variables = [];
    private readonly List<Literal> _leaves = [];

    /// <summary>Encodes some inputs and latches in an order. Those that the order lacks go on top.</summary>
    public BddEncoding(
        Aig graph,
        IEnumerable<Literal> leaves,
        IEnumerable<Literal[]> order,
        Budget budget,
        SiftingPolicy? sifting = null
    )
    {
        (_graph, _budget) = (graph, budget);
        List<Literal> all = [.. leaves];
        HashSet<Literal> unplaced = [.. all];
        List<Literal[]> groups =
        [
            .. order.Select(group => Array.FindAll(group, unplaced.Remove)).Where(group => group.Length > 0),
        ];
        groups.InsertRange(0, all.Where(unplaced.Contains).Select(leaf => (Literal[])[leaf]));
        Manager = new BddManager(groups.ConvertAll(group => group.SelectMany(Allocate).ToArray()), budget, sifting);
    }

    public BddManager Manager { get; }

    /// <summary>The order as reordering has left it.</summary>
    public List<Literal[]> Order =>
        [
            .. Manager.Groups.Select(group =>
                group.Select(variable => _leaves[variable]).Where(leaf => !_graph.Reads(leaf, LeafKinds.Next)).ToArray()
            ),
        ];

    public int VariableOf(Literal leaf) => _variables[leaf.Node];

    /// <summary>The diagram of a literal of the graph, or of a copy of it that has further gates.</summary>
    public Bdd Convert(Literal literal, Aig? copy = null) =>
        new GateConversion(copy ?? _graph, Manager, _variables, _budget).Convert([literal])[0];

    public List<Bdd> Convert(IReadOnlyList<Literal> roots) =>
        new GateConversion(_graph, Manager, _variables, _budget).Convert(roots);

    /// <summary>A diagram as gates over its leaves, in a copy of the graph.</summary>
    public Literal ToGates(Bdd diagram, Aig copy) =>
        Manager.Inspector.Fold(
            diagram.Edge,
            Literal.True,
            literal => !literal,
            (variable, high, low) => copy.Ite(_leaves[variable], high, low)
        );

    public void Dispose() => Manager.Dispose();

    private IEnumerable<int> Allocate(Literal leaf)
    {
        foreach (var each in _graph.Reads(leaf, LeafKinds.Current) ? [leaf, new Latch(leaf).Next] : (Literal[])[leaf])
        {
            _variables[each.Node] = _leaves.Count;
            _leaves.Add(each);
            yield return _leaves.Count - 1;
        }
    }
}
