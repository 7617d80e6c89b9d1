using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Sat;

/// <summary>A netlist cut down to what can affect its failing, with equal nodes merged and its gates hashed afresh.</summary>
internal sealed class NetlistReduction
{
    private readonly Netlist _original;
    private readonly IReadOnlyDictionary<int, Literal> _equals;
    private readonly Dictionary<int, Literal> _origins = [];
    private readonly Dictionary<int, Literal> _copies = [];

    /// <summary>Reduces a netlist.</summary>
    /// <param name="original">The netlist.</param>
    /// <param name="equals">For some nodes, an earlier literal that induction shows to be always the same.</param>
    /// <param name="extras">Further literals that matter.</param>
    public NetlistReduction(
        Netlist original,
        IReadOnlyDictionary<int, Literal> equals,
        IReadOnlyList<Literal>? extras = null
    )
    {
        (_original, _equals) = (original, equals);
        var registers = original.Registers.ToDictionary(register => register.Current.Node);
        Aig graph = new();
        List<Literal> inputs = [];
        List<Register> kept = [];
        GraphCopy copy = null!;
        Literal AddLeaf(int node)
        {
            var leaf = graph.AddInput();
            (_origins[leaf.Node], _copies[node]) = (Literal.OfNode(node), leaf);
            if (registers.TryGetValue(node, out var register))
            {
                kept.Add(register with { Current = leaf });
            }
            else
            {
                inputs.Add(leaf);
            }

            return leaf;
        }

        copy = new GraphCopy(original.Graph, graph, node => equals.TryGetValue(node, out var same) ? copy[same]
            : original.Graph.IsGate(node) ? null
            : AddLeaf(node));
        var (constraint, bad) = (copy[original.Constraint], copy[original.Bad]);
        Extras = [.. extras?.Select(literal => copy[literal]) ?? []];
        for (int i = 0; i < kept.Count; i++)
        {
            kept[i] = kept[i] with { Next = copy[kept[i].Next] };
        }

        Netlist = new Netlist(graph, inputs, kept, constraint, bad);
    }

    public Netlist Netlist { get; }

    public List<Literal> Extras { get; }

    public Literal OriginOf(Literal leaf) => _origins[leaf.Node];

    /// <summary>What has become of a leaf of the original, unless it was cut away.</summary>
    public Literal? CopyOf(Literal leaf) =>
        leaf.IsConstant ? leaf
        : _equals.TryGetValue(leaf.Node, out var same) ? CopyOf(same.NegatedIf(leaf.IsNegated))
        : _copies.TryGetValue(leaf.Node, out var copy) ? copy.NegatedIf(leaf.IsNegated)
        : null;

    /// <summary>What an outcome for the reduced netlist says of the original.</summary>
    public NetlistResult Lift(NetlistResult outcome)
    {
        HashSet<int> Origins(HashSet<int> nodes) => [.. nodes.Select(node => _origins[node].Node)];
        if (outcome is Stimulus stimulus)
        {
            return stimulus with { Initial = Origins(stimulus.Initial), Inputs = stimulus.Inputs.ConvertAll(Origins) };
        }

        var (proof, graph) = ((InductiveInvariant)outcome, _original.Graph.Clone());
        GraphCopy copy = new(proof.Graph, graph, node => proof.Graph.IsGate(node) ? null
            : _origins.TryGetValue(node, out var origin) ? origin
            : graph.AddInput());
        var equalities = _equals
            .OrderBy(pair => pair.Key)
            .SelectMany(pair =>
                (Literal[])
                    [
                        graph.Implies(Literal.OfNode(pair.Key), pair.Value),
                        graph.Implies(pair.Value, Literal.OfNode(pair.Key)),
                    ]
            );
        return proof with
        {
            Graph = graph,
            Facts = [.. equalities.Concat(proof.Facts.Select(fact => copy[fact])).Where(fact => fact != Literal.True)],
            History =
            [
                .. proof.History.Select(register =>
                    register with
                    {
                        Current = copy[register.Current],
                        Next = copy[register.Next],
                    }
                ),
            ],
        };
    }
}
