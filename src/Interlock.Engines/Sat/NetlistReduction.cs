using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Sat;

/// <summary>
/// A netlist cut down to its cone of influence, with equal nodes merged and its gates hashed afresh. Copying on demand
/// from the constraint and the bad literal does all three. A counterexample or a proof for the reduced netlist can be
/// lifted back to the original.
/// </summary>
internal sealed class NetlistReduction
{
    private readonly Netlist _original;
    private readonly IReadOnlyDictionary<int, Literal> _equals;
    private readonly Dictionary<int, Register> _originalRegisters;
    private readonly Dictionary<int, Literal> _originOfLeaf = [];
    private readonly Dictionary<int, Literal> _copyOfLeaf = [];

    private readonly Aig _graph = new();
    private readonly List<Literal> _inputs = [];
    private readonly List<Register> _registers = [];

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
        _original = original;
        _equals = equals;
        _originalRegisters = original.Registers.ToDictionary(register => register.Current.Node);
        Netlist = CopyCone(extras ?? []);
    }

    public Netlist Netlist { get; }

    /// <summary>The copies of the further literals.</summary>
    public List<Literal> Extras { get; } = [];

    public Literal OriginOf(Literal leaf) => _originOfLeaf[leaf.Node];

    /// <summary>What has become of a leaf of the original, unless it was cut away.</summary>
    public Literal? CopyOf(Literal leaf)
    {
        if (leaf.IsConstant)
        {
            return leaf;
        }

        if (_equals.TryGetValue(leaf.Node, out var representative))
        {
            return CopyOf(representative.NegatedIf(leaf.IsNegated));
        }

        return _copyOfLeaf.TryGetValue(leaf.Node, out var copy) ? copy.NegatedIf(leaf.IsNegated) : null;
    }

    /// <summary>What a result for the reduced netlist says of the original.</summary>
    public NetlistResult Lift(NetlistResult result) =>
        result is Stimulus stimulus ? LiftStimulus(stimulus) : LiftInvariant((InductiveInvariant)result);

    private Netlist CopyCone(IReadOnlyList<Literal> extras)
    {
        GraphCopy copy = null!;
        Literal? Replace(int node)
        {
            if (_equals.TryGetValue(node, out var representative))
            {
                return copy[representative];
            }

            return _original.Graph.IsGate(node) ? null : AddLeaf(node);
        }

        copy = new GraphCopy(_original.Graph, _graph, Replace);
        var constraint = copy[_original.Constraint];
        var bad = copy[_original.Bad];
        foreach (var extra in extras)
        {
            Extras.Add(copy[extra]);
        }

        // Copying a next-state function may add registers to the list.
        for (int i = 0; i < _registers.Count; i++)
        {
            _registers[i] = _registers[i] with { Next = copy[_registers[i].Next] };
        }

        return new Netlist(_graph, _inputs, _registers, constraint, bad);
    }

    /// <summary>Copies an input or a register. A register's next value stays in the original graph for now.</summary>
    private Literal AddLeaf(int originalNode)
    {
        var leaf = _graph.AddInput();
        _originOfLeaf[leaf.Node] = Literal.OfNode(originalNode);
        _copyOfLeaf[originalNode] = leaf;
        if (_originalRegisters.TryGetValue(originalNode, out var register))
        {
            _registers.Add(register with { Current = leaf });
        }
        else
        {
            _inputs.Add(leaf);
        }

        return leaf;
    }

    private Stimulus LiftStimulus(Stimulus stimulus)
    {
        HashSet<int> Origins(HashSet<int> nodes) => [.. nodes.Select(node => _originOfLeaf[node].Node)];

        return stimulus with
        {
            Initial = Origins(stimulus.Initial),
            Inputs = stimulus.Inputs.ConvertAll(Origins),
        };
    }

    /// <summary>The proof rests on the merged nodes being equal, so those equalities become its first facts.</summary>
    private InductiveInvariant LiftInvariant(InductiveInvariant proof)
    {
        var graph = _original.Graph.Clone();
        Literal? Replace(int node)
        {
            if (proof.Graph.IsGate(node))
            {
                return null;
            }

            // A leaf with no origin is one of the proof's history registers.
            return _originOfLeaf.TryGetValue(node, out var origin) ? origin : graph.AddInput();
        }

        GraphCopy copy = new(proof.Graph, graph, Replace);
        List<Literal> facts = [];
        foreach (var (node, representative) in _equals.OrderBy(pair => pair.Key))
        {
            facts.Add(graph.Implies(Literal.OfNode(node), representative));
            facts.Add(graph.Implies(representative, Literal.OfNode(node)));
        }

        facts.AddRange(proof.Facts.Select(fact => copy[fact]));
        facts.RemoveAll(fact => fact == Literal.True);

        Register Lifted(Register register) =>
            register with
            {
                Current = copy[register.Current],
                Next = copy[register.Next],
            };

        return proof with
        {
            Graph = graph,
            Facts = facts,
            History = [.. proof.History.Select(Lifted)],
        };
    }
}
