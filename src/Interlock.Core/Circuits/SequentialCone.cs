namespace Interlock.Core.Circuits;

/// <summary>The cone of influence in a circuit whose next values are all functions, with its gates.</summary>
internal static class SequentialCone
{
    /// <summary>Each latch's next value, by the node of its current one.</summary>
    public static Dictionary<int, Literal> NextValues(Circuit circuit)
    {
        Dictionary<int, Literal> next = [];
        foreach (var constraint in circuit.Processes[0].Constraints)
        {
            foreach (var (leaf, value) in constraint.Defines.Zip(constraint.Values ?? []))
            {
                next[circuit.Graph.LatchOf(leaf).Current.Node] = value;
            }
        }

        return next;
    }

    /// <summary>The nodes that some literals, the assumptions or the fairness conditions depend on over time.</summary>
    public static HashSet<int> Of(Circuit circuit, IEnumerable<Literal> observed)
    {
        var graph = circuit.Graph;
        var next = NextValues(circuit);
        var assumed = circuit
            .Processes[0]
            .Constraints.Where(constraint => !constraint.IsDefinition)
            .Select(constraint => constraint.Holds);
        Stack<int> pending = new(observed.Concat(assumed).Concat(circuit.FairnessLiterals).Select(root => root.Node));
        HashSet<int> cone = [];
        while (pending.TryPop(out int node))
        {
            if (!cone.Add(node))
            {
                continue;
            }

            if (graph.IsGate(node))
            {
                pending.Push(graph.Left(node).Node);
                pending.Push(graph.Right(node).Node);
            }
            else if (next.TryGetValue(node, out var value))
            {
                pending.Push(value.Node);
            }
        }

        return cone;
    }
}
