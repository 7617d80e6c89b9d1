using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>
/// The dynamic slice of some values in a run of hardware: all that they rest on (Korel and Laski, 1988). A true gate
/// rests on both its inputs, a false one on one false input, and a latch on its next value in the cycle before.
/// </summary>
internal sealed class DynamicSlice(Circuit circuit, CircuitRun run, IReadOnlyList<TimedNode> roots)
{
    private readonly Dictionary<int, Literal> _nextValueByLatch = SequentialCone.NextValues(circuit);
    private readonly ILookup<int, int> _rootsByPosition = roots.ToLookup(root => root.Position, root => root.Node);
    private readonly int _lastPosition = roots.Count == 0 ? -1 : roots.Max(root => root.Position);

    private Aig Graph => circuit.Graph;

    /// <summary>For each cycle, the last first: its values, and its nodes in the slice, the nearest first.</summary>
    public IEnumerable<(int Position, Valuation Values, List<int> Nodes)> Cycles()
    {
        List<int> neededByLaterCycle = [];
        for (int position = _lastPosition; position >= 0; position--)
        {
            var values = CircuitReplay.ValuationAt(circuit, run, position);
            var nodes = SliceCycle(_rootsByPosition[position].Concat(neededByLaterCycle), values);
            var latches = nodes.Where(_nextValueByLatch.ContainsKey);
            neededByLaterCycle = [.. latches.Select(latch => _nextValueByLatch[latch].Node)];
            yield return (position, values, nodes);
        }
    }

    /// <summary>
    /// Whether a root becomes unknown if some values are, by ternary simulation. A slice picks one of several reasons,
    /// so a root need not depend on every node in it.
    /// </summary>
    public bool DependsOn(IEnumerable<TimedNode> unknown)
    {
        var sources = unknown.ToLookup(source => source.Position, source => source.Node);
        if (sources.Count == 0)
        {
            return false;
        }

        bool[] wasUnknown = new bool[Graph.Count];
        for (int position = sources.Min(group => group.Key); position <= _lastPosition; position++)
        {
            bool[] isUnknown = new bool[wasUnknown.Length];
            foreach (int node in sources[position])
            {
                isUnknown[node] = true;
            }

            foreach (var (latch, nextValue) in _nextValueByLatch)
            {
                isUnknown[latch] |= wasUnknown[nextValue.Node];
            }

            PropagateUnknown(isUnknown, CircuitReplay.ValuationAt(circuit, run, position));
            if (_rootsByPosition[position].Any(root => isUnknown[root]))
            {
                return true;
            }

            wasUnknown = isUnknown;
        }

        return false;
    }

    /// <summary>The signals that are nearest to the roots, in the order of their declarations.</summary>
    public List<Signal> NearestSignals(int most)
    {
        Dictionary<int, Signal> signalByNode = [];
        foreach (var signal in circuit.Signals)
        {
            foreach (var bit in signal.Bits)
            {
                signalByNode.TryAdd(bit.Node, signal);
            }
        }

        var nodes = Cycles().SelectMany(cycle => cycle.Nodes);
        var signals = nodes.Select(signalByNode.GetValueOrDefault).OfType<Signal>();
        HashSet<Signal> nearest = [.. signals.Distinct().Take(most)];
        return [.. circuit.Signals.Where(nearest.Contains)];
    }

    /// <summary>Some nodes and all that they rest on within one cycle, breadth first.</summary>
    private List<int> SliceCycle(IEnumerable<int> starts, Valuation values)
    {
        HashSet<int> seen = [Literal.False.Node];
        List<int> nodes = [];

        void Include(IEnumerable<int> needed)
        {
            foreach (int node in needed)
            {
                if (seen.Add(node))
                {
                    nodes.Add(node);
                }
            }
        }

        Include(starts);
        for (int i = 0; i < nodes.Count; i++)
        {
            if (Graph.IsGate(nodes[i]))
            {
                Include(JustifyingInputs(nodes[i], values, seen));
            }
        }

        return nodes;
    }

    private int[] JustifyingInputs(int gate, Valuation values, HashSet<int> seen)
    {
        var left = Graph.Left(gate);
        var right = Graph.Right(gate);
        if (values[left] && values[right])
        {
            return [left.Node, right.Node];
        }

        // Of two false inputs, one that is in the slice already keeps it small.
        bool takesRight = values[left] || (!values[right] && seen.Contains(right.Node));
        return [takesRight ? right.Node : left.Node];
    }

    /// <summary>A gate is unknown if an input is, unless the other is known to be false.</summary>
    private void PropagateUnknown(bool[] isUnknown, Valuation values)
    {
        bool IsKnownFalse(Literal input) => !isUnknown[input.Node] && !values[input];

        for (int node = 1; node < isUnknown.Length; node++)
        {
            if (Graph.IsGate(node) && !IsKnownFalse(Graph.Left(node)) && !IsKnownFalse(Graph.Right(node)))
            {
                isUnknown[node] |= isUnknown[Graph.Left(node).Node] || isUnknown[Graph.Right(node).Node];
            }
        }
    }
}
