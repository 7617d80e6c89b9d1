using Interlock.Core;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>
/// Makes an automaton smaller (Somenzi and Bloem, CAV 2000): drops the states from which nothing is accepted, takes the
/// edges that lie on no accepted cycle out of all acceptance sets, and merges bisimilar states.
/// </summary>
internal static class AutomatonReduction
{
    /// <summary>Merging takes a round for each state at worst, so it is not tried on a larger automaton.</summary>
    private const int MostMerged = 2_000;

    public static BuchiAutomaton Reduce(BuchiAutomaton automaton, Budget budget)
    {
        var pruned = Prune(automaton);
        return pruned.Edges.Count > MostMerged ? pruned : Merge(pruned, budget);
    }

    private static BuchiAutomaton Prune(BuchiAutomaton automaton)
    {
        var edges = automaton.Edges;
        int[] low = new int[edges.Count],
            everySet = [.. Enumerable.Range(0, Math.Max(1, automaton.Sets))];
        var kept = new BuchiEdge[]?[edges.Count];
        List<int> open = [];
        bool hasOtherCycles = false;

        // Tarjan's algorithm finishes a component after all that it leads to.
        void Visit(int state)
        {
            open.Add(state);
            int height = low[state] = open.Count;
            foreach (var edge in edges[state])
            {
                if (low[edge.Target] == 0)
                {
                    Visit(edge.Target);
                }

                low[state] = kept[edge.Target] is null ? Math.Min(low[state], low[edge.Target]) : low[state];
            }

            if (low[state] == height)
            {
                HashSet<int> members = [.. open[(height - 1)..]];
                open.RemoveRange(height - 1, members.Count);
                var inner = members
                    .SelectMany(member => edges[member])
                    .Where(edge => members.Contains(edge.Target))
                    .ToList();
                bool accepts =
                    inner.Count > 0 && everySet.All(set => inner.Exists(edge => !edge.PutsOff.Contains(set)));
                bool useful =
                    accepts || members.Any(member => edges[member].Any(edge => kept[edge.Target] is { Length: > 0 }));
                hasOtherCycles |= accepts && state != automaton.Sink;
                foreach (int member in members)
                {
                    kept[member] =
                    [
                        .. edges[member]
                            .Where(edge => useful && (members.Contains(edge.Target) || kept[edge.Target]!.Length > 0))
                            .Select(edge =>
                                accepts && members.Contains(edge.Target) ? edge : edge with { PutsOff = everySet }
                            ),
                    ];
                }
            }
        }

        Visit(0);
        return new BuchiAutomaton([.. kept.Select(own => own ?? [])], everySet.Length, automaton.Sink, hasOtherCycles);
    }

    private static BuchiAutomaton Merge(BuchiAutomaton automaton, Budget budget)
    {
        int[] blocks = [.. automaton.Edges.Select((_, state) => state == automaton.Sink ? 1 : 0)];
        BuchiEdge[] Quotient(int state)
        {
            List<BuchiEdge> kept = [];
            foreach (
                var edge in automaton
                    .Edges[state]
                    .Select(edge => edge with { Target = blocks[edge.Target] })
                    .Where(edge => !kept.Exists(other => other.Covers(edge)))
            )
            {
                kept.RemoveAll(edge.Covers);
                kept.Add(edge);
            }

            return [.. kept];
        }

        for (int count = 0; ; )
        {
            budget.ThrowIfSpent();
            Dictionary<string, int> signatures = [];
            blocks =
            [
                .. blocks.Select(
                    (block, state) =>
                    {
                        var edges = Quotient(state)
                            .Select(edge =>
                                $"{string.Join(' ', edge.Guard.Select(literal => literal.Code))}>{edge.Target}/{string.Join(' ', edge.PutsOff.Order())}"
                            );
                        string signature = $"{block}:{string.Join(',', edges.Order(StringComparer.Ordinal))}";
                        return signatures.TryAdd(signature, signatures.Count)
                            ? signatures.Count - 1
                            : signatures[signature];
                    }
                ),
            ];
            if (signatures.Count == count)
            {
                return automaton with
                {
                    Edges = [.. Enumerable.Range(0, count).Select(block => Quotient(Array.IndexOf(blocks, block)))],
                    Sink = automaton.Sink < 0 ? -1 : blocks[automaton.Sink],
                };
            }

            count = signatures.Count;
        }
    }
}
