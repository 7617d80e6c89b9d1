namespace Interlock.Core.Circuits;

/// <summary>Rebuilds literals with their leaves of some kinds replaced, and remembers what it has rebuilt.</summary>
internal sealed class Substitution(Aig graph, LeafKinds kinds, Func<Literal, Literal> replace)
{
    private readonly Dictionary<int, int> _rebuilt = [];

    /// <summary>Moves a statement about a state to the state after the step.</summary>
    public static Substitution ToNextState(Aig graph) =>
        new(graph, LeafKinds.Current, leaf => graph.LatchOf(leaf).Next);

    /// <summary>Specialises a statement about a step to the steps of one process.</summary>
    public static Substitution ForProcess(Aig graph, Literal running, IEnumerable<Latch> writes)
    {
        HashSet<int> written = [.. writes.Select(latch => latch.Next.Node)];
        Literal Specialise(Literal leaf)
        {
            if (graph.Reads(leaf, LeafKinds.Running))
            {
                return Literal.Of(leaf == running);
            }

            // A latch that the process does not write keeps its value.
            return written.Contains(leaf.Node) ? leaf : graph.LatchOf(leaf).Current;
        }

        return new(graph, LeafKinds.Running | LeafKinds.Next, Specialise);
    }

    public Literal Apply(Literal root)
    {
        // Depth first, on a stack of its own, since a graph can be deeper than a thread's stack.
        Stack<int> pending = new();
        while (!IsDone(root))
        {
            int node = pending.TryPeek(out int top) ? top : root.Node;
            if (graph.IsGate(node) && !IsDone(graph.Left(node)))
            {
                pending.Push(graph.Left(node).Node);
            }
            else if (graph.IsGate(node) && !IsDone(graph.Right(node)))
            {
                pending.Push(graph.Right(node).Node);
            }
            else
            {
                _rebuilt[node] = Rebuild(node).Code;
                pending.TryPop(out _);
            }
        }

        return Result(root);
    }

    public Constraint Apply(Constraint constraint) =>
        new(Apply(constraint.Holds), constraint.Defines, constraint.Values?.Select(Apply).ToList());

    private bool IsDone(Literal literal) => !graph.Reads(literal, kinds) || _rebuilt.ContainsKey(literal.Node);

    /// <summary>The replacement of a leaf, or of a gate whose operands are done.</summary>
    private Literal Rebuild(int node)
    {
        if (!graph.IsGate(node))
        {
            return replace(Literal.OfNode(node));
        }

        return graph.And(Result(graph.Left(node)), Result(graph.Right(node)));
    }

    private Literal Result(Literal literal) =>
        graph.Reads(literal, kinds) ? new Literal(_rebuilt[literal.Node]).NegatedIf(literal.IsNegated) : literal;
}
