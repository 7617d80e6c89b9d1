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
        var constraints = circuit
            .Processes.SelectMany(process => process.Constraints)
            .Select(constraint => constraint.Holds)
            .Distinct()
            .ToList();
        var initial = circuit.Initial.Select(constraint => constraint.Holds);
        var cone = graph.Cone([.. constraints, .. observed, .. initial, .. circuit.FairnessLiterals]);
        var blocks = WordInterleaving.Blocks(graph, Variables(circuit), cone);

        var arrangement = new LinearArrangement(blocks.Count);
        var supports = SupportsOfLeaves(graph, blocks);
        AttractByGates(graph, cone, supports, arrangement);

        // A whole constraint counts, however many blocks it reads.
        foreach (var constraint in constraints)
        {
            if (!constraint.IsConstant && supports[constraint.Node] is null)
            {
                var blocksRead = graph.Support(constraint).SelectMany(leaf => supports[leaf.Node]!);
                arrangement.Attract([.. blocksRead.Distinct().Order()]);
            }
        }

        return [.. arrangement.Solve().SelectMany(block => blocks[block])];
    }

    /// <summary>A table of the blocks that each node reads, filled in for the leaves.</summary>
    private static int[]?[] SupportsOfLeaves(Aig graph, List<List<Literal[]>> blocks)
    {
        int[]?[] supports = new int[graph.Count][];
        foreach (var (block, groups) in blocks.Index())
        {
            foreach (var leaf in groups.SelectMany(group => group))
            {
                supports[leaf.Node] = [block];
                if (graph.Reads(leaf, LeafKinds.Current))
                {
                    supports[new Latch(leaf).Next.Node] = supports[leaf.Node];
                }
            }
        }

        return supports;
    }

    /// <summary>
    /// Fills in the supports of the gates, leaving null where one is too large. Each gate that reads more than either
    /// of its operands draws its blocks together.
    /// </summary>
    private static void AttractByGates(Aig graph, List<int> cone, int[]?[] supports, LinearArrangement arrangement)
    {
        foreach (int node in cone)
        {
            if (!graph.IsGate(node))
            {
                supports[node] ??= [];
            }
            else if (supports[graph.Left(node).Node] is { } left && supports[graph.Right(node).Node] is { } right)
            {
                int[]? union = Union(left, right);
                supports[node] = union;
                if (union is not null && union != left && union != right)
                {
                    arrangement.Attract(union);
                }
            }
        }
    }

    /// <summary>The leaves of each variable, lowest bit first, in declaration order.</summary>
    private static List<Literal[]> Variables(Circuit circuit)
    {
        List<Literal> leaves = [.. circuit.Latches.Select(latch => latch.Current), .. circuit.Inputs];
        HashSet<Literal> unclaimed = [.. leaves];
        List<Literal[]> variables = [];
        foreach (var signal in circuit.Signals)
        {
            if (signal.Bits.Count > 0 && signal.Bits.All(unclaimed.Contains))
            {
                variables.Add([.. signal.Bits.Distinct()]);
                unclaimed.ExceptWith(signal.Bits);
            }
        }

        variables.AddRange(leaves.Where(unclaimed.Contains).Select(leaf => new[] { leaf }));
        return variables;
    }

    /// <summary>The union of two sorted sets: one of them if it contains the other, and null if too large.</summary>
    private static int[]? Union(int[] left, int[] right)
    {
        Span<int> merged = stackalloc int[2 * LargestGateSupport];
        int count = 0;
        int i = 0;
        int j = 0;
        while (i < left.Length || j < right.Length)
        {
            int fromLeft = i < left.Length ? left[i] : int.MaxValue;
            int fromRight = j < right.Length ? right[j] : int.MaxValue;
            merged[count++] = Math.Min(fromLeft, fromRight);
            if (fromLeft <= fromRight)
            {
                i++;
            }

            if (fromRight <= fromLeft)
            {
                j++;
            }
        }

        if (count == left.Length)
        {
            return left;
        }

        if (count == right.Length)
        {
            return right;
        }

        return count <= LargestGateSupport ? merged[..count].ToArray() : null;
    }
}
