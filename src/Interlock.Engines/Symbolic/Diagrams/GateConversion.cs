using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.Diagrams;

/// <summary>Builds the diagrams of a graph's gates, and lets go of each as soon as its last user is built.</summary>
internal sealed class GateConversion(Aig graph, BddManager manager, Dictionary<int, int> variables, Budget budget)
{
    /// <summary>The diagrams of several literals, which share the work on their common gates.</summary>
    public List<Bdd> Convert(IReadOnlyList<Literal> roots)
    {
        var gates = Plan(roots);
        gates[0] = new Gate([]) { Value = manager.False, Uses = int.MaxValue };
        Bdd Take(Literal literal)
        {
            var gate = gates[literal.Node];
            var value = gate.Value!;
            gate.Value = --gate.Uses > 0 ? value : null;
            return literal.IsNegated ? !value : value;
        }

        int[] nodes = [.. gates.Keys];
        Array.Sort(nodes);
        foreach (int node in nodes.Skip(1))
        {
            budget.ThrowIfSpent();
            var operands = gates[node].Operands.ConvertAll(Take);
            gates[node].Value =
                operands.Count == 0 ? manager.Variable(variables[node])
                : gates[node].IsChoice ? operands[0].Ite(operands[1], operands[2])
                : manager.Conjoin(operands);
        }

        return [.. roots.Select(Take)];
    }

    /// <summary>Regroups two-input gates into multiplexers and wide conjunctions, and counts the uses of each.</summary>
    private Dictionary<int, Gate> Plan(IReadOnlyList<Literal> roots)
    {
        Dictionary<int, int> fanout = [];
        foreach (
            var literal in graph
                .Cone(roots)
                .Where(graph.IsGate)
                .SelectMany(gate => (Literal[])[graph.Left(gate), graph.Right(gate)])
                .Concat(roots)
        )
        {
            fanout[literal.Node] = fanout.GetValueOrDefault(literal.Node) + 1;
        }

        Dictionary<int, Gate> gates = [];
        Stack<Literal> pending = new(roots);
        while (pending.TryPop(out var literal))
        {
            if (!gates.TryGetValue(literal.Node, out var gate))
            {
                gates[literal.Node] = gate = !graph.IsGate(literal.Node)
                    ? new Gate([])
                    : AsChoice(literal.Node) ?? AsConjunction(literal.Node, fanout);
                gate.Operands.ForEach(pending.Push);
            }

            gate.Uses++;
        }

        return gates;
    }

    private Gate? AsChoice(int gate)
    {
        Literal left = graph.Left(gate),
            right = graph.Right(gate);
        if (!left.IsNegated || !right.IsNegated || !graph.IsGate(left.Node) || !graph.IsGate(right.Node))
        {
            return null;
        }

        Literal a = graph.Left(left.Node),
            b = graph.Right(left.Node),
            c = graph.Left(right.Node),
            d = graph.Right(right.Node);
        List<Literal>? operands =
            a == !c ? [a, !b, !d]
            : a == !d ? [a, !b, !c]
            : b == !c ? [b, !a, !d]
            : b == !d ? [b, !a, !c]
            : null;
        return operands is null ? null : new Gate(operands) { IsChoice = true };
    }

    private Gate AsConjunction(int gate, Dictionary<int, int> fanout)
    {
        List<Literal> operands = [];
        Stack<Literal> pending = new([graph.Right(gate), graph.Left(gate)]);
        while (pending.TryPop(out var literal))
        {
            if (
                !literal.IsNegated
                && graph.IsGate(literal.Node)
                && fanout[literal.Node] == 1
                && AsChoice(literal.Node) is null
            )
            {
                pending.Push(graph.Right(literal.Node));
                pending.Push(graph.Left(literal.Node));
            }
            else
            {
                operands.Add(literal);
            }
        }

        return new Gate(operands);
    }

    private sealed class Gate(List<Literal> operands)
    {
        public List<Literal> Operands => operands;

        public bool IsChoice { get; init; }

        public int Uses { get; set; }

        public Bdd? Value { get; set; }
    }
}
