using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.Diagrams;

/// <summary>
/// Builds the BDDs of gates of an and-inverter graph. Two-input gates are first regrouped into multiplexers and wide
/// conjunctions, which saves intermediate diagrams, and each diagram is released as soon as its last reader is built.
/// </summary>
/// <param name="graph">The gates.</param>
/// <param name="manager">Where the diagrams are built.</param>
/// <param name="variables">The BDD variable of each leaf, by node.</param>
/// <param name="budget">The limits.</param>
internal sealed class GateConversion(Aig graph, BddManager manager, Dictionary<int, int> variables, Budget budget)
{
    /// <summary>The diagrams of several literals, which share the work on their common gates.</summary>
    public List<Bdd> Convert(IReadOnlyList<Literal> roots)
    {
        var gates = Regroup(roots);

        // Node 0 is the constant.
        gates[0] = new Gate([]) { Diagram = manager.False, UsesLeft = int.MaxValue };

        Bdd Use(Literal literal)
        {
            var gate = gates[literal.Node];
            var diagram = gate.Diagram!;
            gate.UsesLeft--;
            if (gate.UsesLeft <= 0)
            {
                gate.Diagram = null;
            }

            return literal.IsNegated ? !diagram : diagram;
        }

        // A gate has a higher number than its operands.
        int[] nodes = [.. gates.Keys];
        Array.Sort(nodes);
        foreach (int node in nodes.Skip(1))
        {
            budget.ThrowIfSpent();
            var gate = gates[node];
            gate.Diagram = Build(node, gate, gate.Operands.ConvertAll(Use));
        }

        return [.. roots.Select(Use)];
    }

    private Bdd Build(int node, Gate gate, List<Bdd> operands)
    {
        if (operands.Count == 0)
        {
            return manager.Variable(variables[node]);
        }

        return gate.IsMultiplexer ? operands[0].Ite(operands[1], operands[2]) : manager.Conjoin(operands);
    }

    /// <summary>The multiplexers, conjunctions and leaves under some roots, by node, with their uses counted.</summary>
    private Dictionary<int, Gate> Regroup(IReadOnlyList<Literal> roots)
    {
        var fanout = CountFanout(roots);
        Dictionary<int, Gate> gates = [];
        Stack<Literal> pending = new(roots);
        while (pending.TryPop(out var literal))
        {
            int node = literal.Node;
            if (!gates.TryGetValue(node, out var gate))
            {
                gate = graph.IsGate(node) ? AsMultiplexer(node) ?? AsConjunction(node, fanout) : new Gate([]);
                gates[node] = gate;
                foreach (var operand in gate.Operands)
                {
                    pending.Push(operand);
                }
            }

            gate.UsesLeft++;
        }

        return gates;
    }

    private Dictionary<int, int> CountFanout(IReadOnlyList<Literal> roots)
    {
        Dictionary<int, int> fanout = [];
        void CountUse(Literal literal) => fanout[literal.Node] = fanout.GetValueOrDefault(literal.Node) + 1;

        foreach (int gate in graph.Cone(roots).Where(graph.IsGate))
        {
            CountUse(graph.Left(gate));
            CountUse(graph.Right(gate));
        }

        foreach (var root in roots)
        {
            CountUse(root);
        }

        return fanout;
    }

    /// <summary>Matches "not (s and x) and not (not s and y)", which is "if s then not x else not y".</summary>
    private Gate? AsMultiplexer(int gate)
    {
        var left = graph.Left(gate);
        var right = graph.Right(gate);
        if (!left.IsNegated || !right.IsNegated || !graph.IsGate(left.Node) || !graph.IsGate(right.Node))
        {
            return null;
        }

        Gate? WithSelector(Literal selector, Literal x)
        {
            if (graph.Left(right.Node) == !selector)
            {
                return Gate.Multiplexer(selector, !x, !graph.Right(right.Node));
            }

            return graph.Right(right.Node) == !selector
                ? Gate.Multiplexer(selector, !x, !graph.Left(right.Node))
                : null;
        }

        var first = graph.Left(left.Node);
        var second = graph.Right(left.Node);
        return WithSelector(first, second) ?? WithSelector(second, first);
    }

    /// <summary>Absorbs into a gate the conjunctions below it that nothing else reads.</summary>
    private Gate AsConjunction(int gate, Dictionary<int, int> fanout)
    {
        List<Literal> operands = [];
        Stack<Literal> pending = new([graph.Right(gate), graph.Left(gate)]);
        while (pending.TryPop(out var literal))
        {
            int node = literal.Node;
            if (!literal.IsNegated && graph.IsGate(node) && fanout[node] == 1 && AsMultiplexer(node) is null)
            {
                pending.Push(graph.Right(node));
                pending.Push(graph.Left(node));
            }
            else
            {
                operands.Add(literal);
            }
        }

        return new Gate(operands);
    }

    /// <summary>A conjunction, a multiplexer or, with no operands, a leaf.</summary>
    private sealed class Gate(List<Literal> operands)
    {
        public List<Literal> Operands => operands;

        public bool IsMultiplexer { get; private init; }

        public int UsesLeft { get; set; }

        public Bdd? Diagram { get; set; }

        public static Gate Multiplexer(Literal selector, Literal whenTrue, Literal whenFalse) =>
            new([selector, whenTrue, whenFalse]) { IsMultiplexer = true };
    }
}
