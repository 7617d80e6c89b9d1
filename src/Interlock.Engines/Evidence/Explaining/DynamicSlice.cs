using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>A node of a circuit in one cycle of a run.</summary>
internal readonly record struct TimedNode(int Node, int Position);

/// <summary>
/// What some values in a run of hardware rest on (Korel and Laski, 1988). A true gate rests on both its inputs, a
/// false one on one false input, and a latch on its next value in the cycle before.
/// </summary>
internal sealed class DynamicSlice(Circuit circuit, CircuitRun run, IReadOnlyList<TimedNode> roots)
{
    private readonly Dictionary<int, Literal> _next = SequentialCone.NextValues(circuit);
    private readonly ILookup<int, int> _roots = roots.ToLookup(root => root.Position, root => root.Node);

    private Aig Graph => circuit.Graph;

    private int Last => roots.Count == 0 ? -1 : roots.Max(root => root.Position);

    /// <summary>For each cycle, the last first: its values, and its nodes in the slice, the nearest first.</summary>
    public IEnumerable<(int Position, Valuation Values, List<int> Nodes)> Cycles()
    {
        List<int> carried = [];
        for (int position = Last; position >= 0; position--)
        {
            var values = Replay.ValuationAt(circuit, run, position);
            HashSet<int> seen = [0];
            List<int> nodes = [.. _roots[position].Concat(carried).Where(seen.Add)];
            carried = [];
            for (int i = 0; i < nodes.Count; i++)
            {
                if (Graph.IsGate(nodes[i]))
                {
                    nodes.AddRange(Needed(nodes[i], values, seen).Where(seen.Add));
                }
                else if (_next.TryGetValue(nodes[i], out var value))
                {
                    carried.Add(value.Node);
                }
            }

            yield return (position, values, nodes);
        }
    }

    /// <summary>
    /// Whether a root is left open if some values are unknown, by simulation in three values. A slice picks one of
    /// several reasons, so a node in it may still be dispensable.
    /// </summary>
    public bool DependsOn(IEnumerable<TimedNode> unknown)
    {
        var sources = unknown.ToLookup(source => source.Position, source => source.Node);
        bool[] wasOpen = new bool[Graph.Count];
        int last = Last;
        int first = sources.Select(group => group.Key).DefaultIfEmpty(last + 1).Min();
        for (int position = first; position <= last; position++)
        {
            var values = Replay.ValuationAt(circuit, run, position);
            bool[] isOpen = new bool[wasOpen.Length];
            foreach (int node in sources[position].Concat(_next.Keys.Where(latch => wasOpen[_next[latch].Node])))
            {
                isOpen[node] = true;
            }

            bool IsSurelyFalse(Literal input) => !isOpen[input.Node] && !values[input];
            for (int node = 1; node < isOpen.Length; node++)
            {
                if (Graph.IsGate(node) && !IsSurelyFalse(Graph.Left(node)) && !IsSurelyFalse(Graph.Right(node)))
                {
                    isOpen[node] |= isOpen[Graph.Left(node).Node] || isOpen[Graph.Right(node).Node];
                }
            }

            if (_roots[position].Any(root => isOpen[root]))
            {
                return true;
            }

            wasOpen = isOpen;
        }

        return false;
    }

    /// <summary>The signals that are nearest to the roots, in the order of their declarations.</summary>
    public List<Signal> NearestSignals(int most)
    {
        Dictionary<int, Signal> owners = [];
        foreach (var signal in circuit.Signals)
        {
            foreach (var bit in signal.Bits)
            {
                owners.TryAdd(bit.Node, signal);
            }
        }

        var inSlice = Cycles().SelectMany(cycle => cycle.Nodes).Select(owners.GetValueOrDefault).OfType<Signal>();
        HashSet<Signal> nearest = [.. inSlice.Distinct().Take(most)];
        return [.. circuit.Signals.Where(nearest.Contains)];
    }

    private int[] Needed(int gate, Valuation values, HashSet<int> seen)
    {
        var left = Graph.Left(gate);
        var right = Graph.Right(gate);
        if (values[left] && values[right])
        {
            return [left.Node, right.Node];
        }

        bool takesRight = values[left] || (!values[right] && seen.Contains(right.Node));
        return [takesRight ? right.Node : left.Node];
    }
}
