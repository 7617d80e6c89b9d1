using Interlock.Core.Circuits;

namespace Interlock.Engines.Symbolic.Ordering;

/// <summary>
/// Finds the wide variables that are copied, compared or added to one another. Those relations take linear space when
/// bits of equal weight are neighbours, and exponential space otherwise. They show in the graph as a gate that reads
/// some but not all bits of two variables; two separate tests such as "a = 3 and b = 5" have no such gate.
/// </summary>
internal static class WordInterleaving
{
    private const int NarrowestWide = 5;

    /// <summary>The blocks to be ordered, each a list of groups of leaves with the highest bits first.</summary>
    public static List<List<Literal[]>> Blocks(Aig graph, List<Literal[]> variables, List<int> gates)
    {
        int[] leaders = [.. Enumerable.Range(0, variables.Count)];
        int Leader(int variable) =>
            leaders[variable] == variable ? variable : leaders[variable] = Leader(leaders[variable]);

        // For each node, one wide variable of which it reads only a part, and the bits that it has yet to read.
        int[] partlyRead = new int[graph.Count];
        ulong[] unread = new ulong[graph.Count];
        foreach (var (variable, bits) in variables.Index().Where(entry => entry.Item.Length >= NarrowestWide))
        {
            for (int i = 0; i < bits.Length; i++)
            {
                int next = graph.Reads(bits[i], LeafKinds.Current) ? new Latch(bits[i]).Next.Node : bits[i].Node;
                partlyRead[bits[i].Node] = partlyRead[next] = variable;
                unread[bits[i].Node] = unread[next] =
                    (bits.Length >= 64 ? ulong.MaxValue : (1UL << bits.Length) - 1) & ~(1UL << i);
            }
        }

        foreach (int gate in gates.Where(graph.IsGate))
        {
            int left = graph.Left(gate).Node,
                right = graph.Right(gate).Node;
            int source = unread[left] != 0 ? left : right;
            (partlyRead[gate], unread[gate]) = (partlyRead[source], unread[source]);
            if (unread[left] != 0 && unread[right] != 0)
            {
                unread[gate] &= partlyRead[left] == partlyRead[right] ? unread[right] : ulong.MaxValue;
                leaders[Leader(partlyRead[left])] = Leader(partlyRead[right]);
            }
        }

        return
        [
            .. Enumerable
                .Range(0, variables.Count)
                .GroupBy(Leader, variable => variables[variable])
                .Select(related => Interleave([.. related])),
        ];
    }

    private static List<Literal[]> Interleave(List<Literal[]> related)
    {
        int width = related.Max(bits => bits.Length);
        return width < NarrowestWide
            ?
            [
                [.. Enumerable.Reverse(related[0])],
            ]
            :
            [
                .. Enumerable
                    .Range(0, width)
                    .Reverse()
                    .SelectMany(weight =>
                        related.Where(bits => weight < bits.Length).Select(bits => (Literal[])[bits[weight]])
                    ),
            ];
    }
}
