using Interlock.Core;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>
/// Makes an automaton smaller and keeps its language (Somenzi and Bloem, CAV 2000): first by
/// <see cref="AutomatonPruning"/>, and then by merging bisimilar states.
/// </summary>
/// <remarks>
/// Merging is partition refinement by signatures. A state's signature is its block, and its edges with blocks for
/// targets. When a round splits no block, the states of a block match each other's edges, so one can stand for all.
/// </remarks>
internal static class AutomatonReduction
{
    /// <summary>Merging takes a round for each state at worst, so it is not tried on a larger automaton.</summary>
    private const int MaxStatesToMerge = 2_000;

    public static BuchiAutomaton Reduce(BuchiAutomaton automaton, Budget budget)
    {
        var pruned = AutomatonPruning.Prune(automaton);
        return pruned.Edges.Count > MaxStatesToMerge ? pruned : MergeBisimilarStates(pruned, budget);
    }

    private static BuchiAutomaton MergeBisimilarStates(BuchiAutomaton automaton, Budget budget)
    {
        // The sink stays apart, since the product treats it specially.
        int[] blockOf = [.. automaton.Edges.Select((_, state) => state == automaton.Sink ? 1 : 0)];
        int blockCount = 0;
        int blockCountBefore;
        do
        {
            budget.ThrowIfSpent();
            blockCountBefore = blockCount;
            (blockOf, blockCount) = SplitBlocks(automaton, blockOf);
        } while (blockCount != blockCountBefore);

        var representatives = Enumerable.Range(0, blockCount).Select(block => Array.IndexOf(blockOf, block));
        return automaton with
        {
            Edges = [.. representatives.Select(state => QuotientEdges(automaton.Edges[state], blockOf))],
            Sink = automaton.Sink == BuchiAutomaton.NoSink ? BuchiAutomaton.NoSink : blockOf[automaton.Sink],
        };
    }

    /// <summary>One round. Blocks are numbered in the order of their first states, so state 0 is in block 0.</summary>
    private static (int[] BlockOf, int BlockCount) SplitBlocks(BuchiAutomaton automaton, int[] blockOf)
    {
        Dictionary<string, int> blockBySignature = [];
        int[] newBlockOf = new int[blockOf.Length];
        for (int state = 0; state < blockOf.Length; state++)
        {
            var edges = QuotientEdges(automaton.Edges[state], blockOf).Select(SignatureOf);
            string signature = $"{blockOf[state]}:{string.Join(',', edges.Order(StringComparer.Ordinal))}";
            blockBySignature.TryAdd(signature, blockBySignature.Count);
            newBlockOf[state] = blockBySignature[signature];
        }

        return (newBlockOf, blockBySignature.Count);
    }

    /// <summary>Some edges with blocks for targets, without those that another then subsumes.</summary>
    private static BuchiEdge[] QuotientEdges(BuchiEdge[] edges, int[] blockOf)
    {
        List<BuchiEdge> kept = [];
        foreach (var original in edges)
        {
            var edge = original with { Target = blockOf[original.Target] };
            if (!kept.Exists(other => other.Subsumes(edge)))
            {
                kept.RemoveAll(edge.Subsumes);
                kept.Add(edge);
            }
        }

        return [.. kept];
    }

    private static string SignatureOf(BuchiEdge edge)
    {
        string guard = string.Join(' ', edge.Guard.Select(literal => literal.Code));
        string missedSets = string.Join(' ', edge.MissedSets.Order());
        return $"{guard}>{edge.Target}/{missedSets}";
    }
}
