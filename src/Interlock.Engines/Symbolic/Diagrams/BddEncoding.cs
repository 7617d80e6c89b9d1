using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.Diagrams;

/// <summary>
/// Ties a circuit to a BDD manager: it gives each leaf (input or latch) a BDD variable, and converts between gates
/// and diagrams. A latch gets two neighbouring variables, for its current value and its next one.
/// </summary>
internal sealed class BddEncoding : IDisposable
{
    private readonly Aig _graph;
    private readonly Budget _budget;
    private readonly Dictionary<int, int> _variableOfNode = [];
    private readonly List<Literal> _leafOfVariable = [];

    /// <summary>
    /// Encodes some inputs and latches in an order, which is a list of groups that reordering keeps together. Leaves
    /// that the order lacks go on top.
    /// </summary>
    public BddEncoding(
        Aig graph,
        IEnumerable<Literal> leaves,
        IEnumerable<Literal[]> order,
        Budget budget,
        SiftingPolicy? sifting = null
    )
    {
        _graph = graph;
        _budget = budget;
        var groups = InGroups([.. leaves], order);
        Manager = new BddManager(groups.ConvertAll(AllocateGroup), budget, sifting);
    }

    public BddManager Manager { get; }

    /// <summary>The order as reordering has left it.</summary>
    public List<Literal[]> Order => [.. Manager.Groups.Select(group => LeavesOf(group))];

    public int VariableOf(Literal leaf) => _variableOfNode[leaf.Node];

    /// <summary>The diagram of a literal of the graph, or of a copy of it that has further gates.</summary>
    public Bdd Convert(Literal literal, Aig? copy = null) =>
        new GateConversion(copy ?? _graph, Manager, _variableOfNode, _budget).Convert([literal])[0];

    public List<Bdd> Convert(IReadOnlyList<Literal> roots) =>
        new GateConversion(_graph, Manager, _variableOfNode, _budget).Convert(roots);

    /// <summary>A diagram as gates, one multiplexer for each node, in a copy of the graph.</summary>
    public Literal ToGates(Bdd diagram, Aig copy) =>
        Manager.Inspector.Fold(
            diagram.Edge,
            Literal.True,
            literal => !literal,
            (variable, high, low) => copy.Ite(_leafOfVariable[variable], high, low)
        );

    public void Dispose() => Manager.Dispose();

    /// <summary>The order, cut to the given leaves and completed so that it has each of them once.</summary>
    private static List<Literal[]> InGroups(List<Literal> leaves, IEnumerable<Literal[]> order)
    {
        HashSet<Literal> unplaced = [.. leaves];
        List<Literal[]> groups = [];
        foreach (var group in order)
        {
            var placed = Array.FindAll(group, unplaced.Remove);
            if (placed.Length > 0)
            {
                groups.Add(placed);
            }
        }

        groups.InsertRange(0, leaves.Where(unplaced.Contains).Select(leaf => new[] { leaf }));
        return groups;
    }

    private int[] AllocateGroup(Literal[] group)
    {
        List<int> variables = [];
        foreach (var leaf in group)
        {
            variables.Add(Allocate(leaf));
            if (_graph.Reads(leaf, LeafKinds.Current))
            {
                variables.Add(Allocate(new Latch(leaf).Next));
            }
        }

        return [.. variables];
    }

    private int Allocate(Literal leaf)
    {
        int variable = _leafOfVariable.Count;
        _variableOfNode[leaf.Node] = variable;
        _leafOfVariable.Add(leaf);
        return variable;
    }

    /// <summary>The leaves of some variables, with each latch given by its current leaf alone.</summary>
    private Literal[] LeavesOf(IEnumerable<int> variables) =>
        [.. variables.Select(variable => _leafOfVariable[variable]).Where(leaf => !_graph.Reads(leaf, LeafKinds.Next))];
}
