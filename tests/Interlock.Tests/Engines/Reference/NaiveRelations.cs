namespace Interlock.Tests.Engines.Reference;

/// <summary>Equivalences and refinements, straight from their definitions.</summary>
internal static class NaiveRelations
{
    public static bool Relates(Relation relation, RandomLts first, RandomLts second)
    {
        var (both, other) = (first.Beside(second), first.States);
        return relation switch
        {
            Relation.Trace or Relation.WeakTrace => Includes(both, 0, other, relation == Relation.WeakTrace, false)
                && Includes(both, other, 0, relation == Relation.WeakTrace, false),
            Relation.TraceRefinement or Relation.WeakTraceRefinement or Relation.FailuresRefinement => Includes(
                both,
                0,
                other,
                relation != Relation.TraceRefinement,
                relation == Relation.FailuresRefinement
            ),
            _ => Greatest(relation, both).Contains((0, other)),
        };
    }

    /// <summary>The number of classes of a bisimilarity among the reachable states.</summary>
    public static int Classes(Relation relation, RandomLts lts)
    {
        var (related, reachable) = (Greatest(relation, lts), lts.Closure([0], (_, _) => true));
        return reachable.Count(state => !reachable.Any(other => other < state && related.Contains((state, other))));
    }

    private static HashSet<(int, int)> Greatest(Relation relation, RandomLts lts)
    {
        // States on a cycle of internal steps get a visible loop, which makes divergence an ordinary observation.
        if (relation == Relation.DivergenceBranching)
        {
            var cyclic = Enumerable
                .Range(0, lts.States)
                .Where(state => lts.Closure(lts.After([state], "tau")).Contains(state));
            return Greatest(
                Relation.Branching,
                lts with
                {
                    Edges = [.. lts.Edges, .. cyclic.Select(state => (state, "diverge", state))],
                }
            );
        }

        HashSet<(int, int)> related =
        [
            .. from left in Enumerable.Range(0, lts.States)
            from right in Enumerable.Range(0, lts.States)
            select (left, right),
        ];
        bool Matches(int left, int right) =>
            lts.From(left)
                .All(step =>
                    relation switch
                    {
                        Relation.Weak => lts.WeaklyAfter([right], step.Action)
                            .Any(to => related.Contains((step.To, to))),
                        Relation.Branching => (step.Action == "tau" && related.Contains((step.To, right)))
                            || lts.Closure([right])
                                .Any(via =>
                                    related.Contains((left, via))
                                    && lts.After([via], step.Action).Any(to => related.Contains((step.To, to)))
                                ),
                        _ => lts.After([right], step.Action).Any(to => related.Contains((step.To, to))),
                    }
                );
        while (
            related
                .Where(pair =>
                    !Matches(pair.Item1, pair.Item2)
                    || (relation != Relation.SimulationRefinement && !Matches(pair.Item2, pair.Item1))
                )
                .ToList()
                is { Count: > 0 } broken
        )
        {
            related.ExceptWith(broken);
        }

        return related;
    }

    private static bool Includes(
        RandomLts lts,
        int implementation,
        int specification,
        bool isWeak,
        bool comparesFailures
    )
    {
        HashSet<string> seen = [];
        HashSet<string> Offers(int state) => [.. lts.From(state).Select(step => step.Action)];
        bool Covers(HashSet<int> own, HashSet<int> others) =>
            own.Count == 0
            || !seen.Add($"{string.Join(',', own.Order())}/{string.Join(',', others.Order())}")
            || (
                others.Count > 0
                && (
                    !comparesFailures
                    || own.Select(Offers)
                        .All(offers => offers.Contains("tau") || others.Any(other => Offers(other).IsSubsetOf(offers)))
                )
                && RandomLts.Alphabet.All(action =>
                    isWeak
                        ? action == "tau" || Covers(lts.WeaklyAfter(own, action), lts.WeaklyAfter(others, action))
                        : Covers(lts.After(own, action), lts.After(others, action))
                )
            );
        return isWeak
            ? Covers(lts.Closure([implementation]), lts.Closure([specification]))
            : Covers([implementation], [specification]);
    }
}
