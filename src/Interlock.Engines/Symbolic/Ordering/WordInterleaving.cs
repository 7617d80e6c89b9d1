using Interlock.Core.Circuits;

namespace Interlock.Engines.Symbolic.Ordering;

/// <summary>
/// Finds the wide variables that are copied, compared or added to one another. Those relations take linear space when
/// bits of equal weight are neighbours, and exponential space otherwise. They show in the graph as a gate that reads
/// some but not all bits of two variables; two separate tests such as "a = 3 and b = 5" have no such gate.
/// </summary>
internal static class WordInterleaving
{
    /// <summary>
    /// The bits from which a variable counts as wide. Below that, the exponential is small, and keeping the bits of
    /// one variable together gains more.
    /// </summary>
    private const int NarrowestWide = 5;

    /// <summary>The blocks to be ordered, each a list of groups of leaves with the highest bits first.</summary>
    public static List<List<Literal[]>> Blocks(Aig graph, List<Literal[]> variables, List<int> cone)
    {
        UnionFind related = new(variables.Count);
        var reads = ReadsOfLeaves(graph, variables);
        foreach (int gate in cone.Where(graph.IsGate))
        {
            var left = reads[graph.Left(gate).Node];
            var right = reads[graph.Right(gate).Node];
            if (!left.IsPartial || !right.IsPartial)
            {
                reads[gate] = left.IsPartial ? left : right;
            }
            else if (left.Variable == right.Variable)
            {
                reads[gate] = new PartialRead(left.Variable, left.UnreadBits & right.UnreadBits);
            }
            else
            {
                reads[gate] = left;
                related.Union(left.Variable, right.Variable);
            }
        }

        var classes = Enumerable.Range(0, variables.Count).GroupBy(related.Find, variable => variables[variable]);
        return [.. classes.Select(members => Interleave([.. members]))];
    }

    /// <summary>A table by node, filled in for the bits of the wide variables.</summary>
    private static PartialRead[] ReadsOfLeaves(Aig graph, List<Literal[]> variables)
    {
        var reads = new PartialRead[graph.Count];
        foreach (var (variable, bits) in variables.Index())
        {
            if (bits.Length < NarrowestWide)
            {
                continue;
            }

            ulong allBits = bits.Length >= 64 ? ulong.MaxValue : (1UL << bits.Length) - 1;
            foreach (var (weight, bit) in bits.Index())
            {
                reads[bit.Node] = new PartialRead(variable, allBits & ~(1UL << weight));
                if (graph.Reads(bit, LeafKinds.Current))
                {
                    reads[new Latch(bit).Next.Node] = reads[bit.Node];
                }
            }
        }

        return reads;
    }

    private static List<Literal[]> Interleave(List<Literal[]> related)
    {
        // A narrow variable is related to no other, and its bits form one group.
        int width = related.Max(bits => bits.Length);
        if (width < NarrowestWide)
        {
            return [Enumerable.Reverse(related[0]).ToArray()];
        }

        List<Literal[]> groups = [];
        for (int weight = width - 1; weight >= 0; weight--)
        {
            foreach (var bits in related)
            {
                if (weight < bits.Length)
                {
                    groups.Add([bits[weight]]);
                }
            }
        }

        return groups;
    }

    /// <summary>One wide variable that a node reads, and a mask of the bits of it that the node does not.</summary>
    private readonly record struct PartialRead(int Variable, ulong UnreadBits)
    {
        public bool IsPartial => UnreadBits != 0;
    }

    private sealed class UnionFind(int count)
    {
        private readonly int[] _parents = [.. Enumerable.Range(0, count)];

        public int Find(int item)
        {
            if (_parents[item] != item)
            {
                _parents[item] = Find(_parents[item]);
            }

            return _parents[item];
        }

        public void Union(int first, int second) => _parents[Find(first)] = Find(second);
    }
}
