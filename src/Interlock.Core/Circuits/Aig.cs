namespace Interlock.Core.Circuits;

/// <summary>The kinds of leaf in an <see cref="Aig"/>; as a set, the kinds that a literal depends on.</summary>
[Flags]
internal enum LeafKinds : byte
{
    None = 0,

    /// <summary>A latch's value before the step.</summary>
    Current = 1,

    /// <summary>A latch's value after the step.</summary>
    Next = 2,

    Input = 4,

    /// <summary>Whether one particular process takes the step.</summary>
    Running = 8,

    /// <summary>Everything that belongs to a step and not to a state.</summary>
    Step = Next | Input | Running,
}

/// <summary>
/// An and-inverter graph with structural hashing. A gate's operands always have smaller numbers than the gate,
/// so rising order is evaluation order and no traversal needs recursion.
/// </summary>
internal sealed class Aig
{
    private const int MaxNodes = 1 << 26;
    private const int InitialCapacity = 256;

    private readonly Dictionary<long, int> _gates;
    private Node[] _nodes;

    public Aig()
    {
        _gates = [];
        _nodes = new Node[InitialCapacity];

        // Node 0 is the constant false.
        Count = 1;
    }

    private Aig(Aig original)
    {
        _gates = new(original._gates);
        _nodes = [.. original._nodes];
        Count = original.Count;
    }

    public int Count { get; private set; }

    /// <summary>A graph in which every literal of this one means the same, and which can grow on its own.</summary>
    public Aig Clone() => new(this);

    public bool IsGate(int node) => _nodes[node].Left != Literal.False;

    public Literal Left(int gate) => _nodes[gate].Left;

    public Literal Right(int gate) => _nodes[gate].Right;

    /// <summary>Whether a literal depends on a leaf of one of some kinds.</summary>
    public bool Reads(Literal literal, LeafKinds kinds) => (_nodes[literal.Node].Reads & kinds) != 0;

    public Literal AddInput() => Add(new Node(default, default, LeafKinds.Input));

    public Literal AddRunningFlag() => Add(new Node(default, default, LeafKinds.Running));

    /// <summary>Adds two leaves in a row: the latch's current value, and its next one.</summary>
    public Latch AddLatch()
    {
        var current = Add(new Node(default, default, LeafKinds.Current));
        Add(new Node(default, default, LeafKinds.Next));
        return new Latch(current);
    }

    /// <summary>The latch that a current or a next leaf belongs to.</summary>
    public Latch LatchOf(Literal leaf) => new(Literal.OfNode(Reads(leaf, LeafKinds.Next) ? leaf.Node - 1 : leaf.Node));

    public Literal And(Literal a, Literal b)
    {
        if (a.Code > b.Code)
        {
            (a, b) = (b, a);
        }

        if (a == Literal.False || a == !b)
        {
            return Literal.False;
        }

        if (a == Literal.True || a == b)
        {
            return b;
        }

        // An odd multiplier keeps keys distinct, and spreads them under the default hash, which folds the two halves.
        long key = unchecked((((long)a.Code << 32) | (uint)b.Code) * 0x2545F4914F6CDD1D);
        if (!_gates.TryGetValue(key, out int gate))
        {
            gate = Add(new Node(a, b, _nodes[a.Node].Reads | _nodes[b.Node].Reads)).Node;
            _gates[key] = gate;
        }

        return Literal.OfNode(gate);
    }

    public Literal Or(Literal a, Literal b) => !And(!a, !b);

    public Literal Implies(Literal a, Literal b) => Or(!a, b);

    public Literal Xor(Literal a, Literal b) => a.Node < b.Node ? Ite(a, !b, b) : Ite(b, !a, a);

    public Literal Iff(Literal a, Literal b) => !Xor(a, b);

    /// <summary>If-then-else.</summary>
    public Literal Ite(Literal condition, Literal then, Literal otherwise)
    {
        if (then == otherwise)
        {
            return then;
        }

        if (then == Literal.True)
        {
            return Or(condition, otherwise);
        }

        if (otherwise == Literal.True)
        {
            return Or(!condition, then);
        }

        return Or(And(condition, then), And(!condition, otherwise));
    }

    public Literal And(IEnumerable<Literal> operands) => operands.Aggregate(Literal.True, And);

    public Literal Or(IEnumerable<Literal> operands) => operands.Aggregate(Literal.False, Or);

    /// <summary>The gates and leaves that the roots depend on, in evaluation order.</summary>
    public List<int> Cone(IEnumerable<Literal> roots)
    {
        HashSet<int> seen = [0];
        List<int> cone = [];
        void Visit(Literal literal)
        {
            if (seen.Add(literal.Node))
            {
                cone.Add(literal.Node);
            }
        }

        foreach (var root in roots)
        {
            Visit(root);
        }

        for (int i = 0; i < cone.Count; i++)
        {
            Visit(Left(cone[i]));
            Visit(Right(cone[i]));
        }

        cone.Sort();
        return cone;
    }

    /// <summary>The leaves that the roots depend on.</summary>
    public List<Literal> Support(params IEnumerable<Literal> roots)
    {
        List<Literal> leaves = [];
        foreach (int node in Cone(roots))
        {
            if (!IsGate(node))
            {
                leaves.Add(Literal.OfNode(node));
            }
        }

        return leaves;
    }

    /// <summary>Splits a conjunction into its operands, as far down as it goes.</summary>
    public List<Literal> Conjuncts(Literal root)
    {
        List<Literal> conjuncts = [];
        HashSet<int> seen = [Literal.True.Code];
        Stack<int> pending = new([root.Code]);
        while (pending.TryPop(out int code))
        {
            var literal = new Literal(code);
            if (!seen.Add(code))
            {
                continue;
            }

            if (!literal.IsNegated && IsGate(literal.Node))
            {
                pending.Push(Right(literal.Node).Code);
                pending.Push(Left(literal.Node).Code);
            }
            else
            {
                conjuncts.Add(literal);
            }
        }

        return conjuncts;
    }

    private Literal Add(Node node)
    {
        if (Count == _nodes.Length)
        {
            if (Count >= MaxNodes)
            {
                throw new LimitException($"the model needs more than {MaxNodes} gates");
            }

            Array.Resize(ref _nodes, Count * 2);
        }

        _nodes[Count] = node;
        return Literal.OfNode(Count++);
    }

    /// <summary>A leaf has false for both operands. No gate does, since <c>And</c> folds constants.</summary>
    private readonly record struct Node(Literal Left, Literal Right, LeafKinds Reads);
}
