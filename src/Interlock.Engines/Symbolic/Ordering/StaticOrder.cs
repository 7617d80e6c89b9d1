using Interlock.Core.Circuits;

namespace Interlock.Engines.Symbolic.Ordering;

/// <summary>
/// A first variable order from the model's structure. A diagram must carry across each level whatever the variables
/// below need to know of those above, so variables that meet in a gate or a constraint are put close together.
/// The bits of a narrow variable stay together, and wide variables that exchange data have their bits interleaved.
/// </summary>
internal static class StaticOrder
{
    /// <summary>A gate with more variables than this says little about any of them.</summary>
    private const int LargestGateSupport = 8;

    /// <summary>Groups of leaves, from the top down; a latch is given by its current leaf.</summary>
    public static List<Literal[]> For(Circuit circuit, IEnumerable<Literal> observed)
    {
        var graph = circuit.Graph;
        List<Literal> constraints =
        [
            .. circuit
                .Processes.SelectMany(process => process.Constraints)
                .Select(constraint => constraint.Holds)
                .Distinct(),
        ];
        var gates = graph.Cone([
            .. constraints,
            .. observed,
            .. circuit.Initial.Select(constraint => constraint.Holds),
            .. circuit.FairnessLiterals,
        ]);
        var blocks = WordInterleaving.Blocks(graph, Variables(circuit), gates);

        int[]?[] supports = new int[graph.Count][];
        foreach (var (block, groups) in blocks.Index())
        {
            foreach (var leaf in groups.SelectMany(group => group))
            {
                supports[leaf.Node] = supports[
                    graph.Reads(leaf, LeafKinds.Current) ? new Latch(leaf).Next.Node : leaf.Node
                ] = [block];
            }
        }

        var arrangement = new LinearArrangement(blocks.Count);
        foreach (int node in gates)
        {
            if (!graph.IsGate(node))
            {
                supports[node] ??= [];
            }
            else if (supports[graph.Left(node).Node] is { } left && supports[graph.Right(node).Node] is { } right)
            {
                var both = supports[node] = Union(left, right);
                if (both is not null && both != left && both != right)
                {
                    arrangement.Attract(both);
                }
            }
        }

        foreach (
            var constraint in constraints.Where(constraint =>
                !constraint.IsConstant && supports[constraint.Node] is null
            )
        )
        {
            arrangement.Attract([
                .. graph.Support(constraint).SelectMany(leaf => supports[leaf.Node]!).Distinct().Order(),
            ]);
        }

        return [.. arrangement.Solve().SelectMany(block => blocks[block])];
    }

    /// <summary>The leaves of each variable, lowest bit first, in declaration order.</summary>
    private static List<Literal[]> Variables(Circuit circuit)
    {
        List<Literal> leaves = [.. circuit.Latches.Select(latch => latch.Current), .. circuit.Inputs];
        HashSet<Literal> unclaimed = [.. leaves];
        List<Literal[]> variables = [];
        foreach (
            var signal in circuit.Signals.Where(signal => signal.Bits.Count > 0 && signal.Bits.All(unclaimed.Contains))
        )
        {
            variables.Add([.. signal.Bits.Where(unclaimed.Remove)]);
        }

        variables.AddRange(leaves.Where(unclaimed.Contains).Select(leaf => (Literal[])[leaf]));
        return variables;
    }

    /// <summary>The union of two sorted sets: one of them itself if it holds the other, and null if too large.</summary>
    private static int[]? Union(int[] a, int[] b)
    {
        Span<int> merged = stackalloc int[2 * LargestGateSupport];
        int i = 0,
            j = 0,
            count = 0;
        while (i < a.Length || j < b.Length)
        {
            int least = Math.Min(i < a.Length ? a[i] : int.MaxValue, j < b.Length ? b[j] : int.MaxValue);
            i += i < a.Length && a[i] == least ? 1 : 0;
            j += j < b.Length && b[j] == least ? 1 : 0;
            merged[count++] = least;
        }

        return count == a.Length ? a
            : count == b.Length ? b
            : count <= LargestGateSupport ? merged[..count].ToArray()
            : null;
    }
}
