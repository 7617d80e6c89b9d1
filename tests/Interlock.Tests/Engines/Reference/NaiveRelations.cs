namespace Interlock.Tests.Engines.Reference;

/// <summary>Equivalences and refinements, straight from their definitions.</summary>
internal static class NaiveRelations
{
    public static bool Relates(Relation relation, RandomLts first, RandomLts second)
    {
        var both = first.Beside(second);
        const int FirstStart = 0;
        int secondStart = first.States;
        bool isWeak = relation is Relation.WeakTrace or Relation.WeakTraceRefinement or Relation.FailuresRefinement;

        bool Refines(int implementation, int specification)
        {
            Inclusion inclusion = new(both, isWeak, comparesFailures: relation == Relation.FailuresRefinement);
            return inclusion.Holds(implementation, specification);
        }

        switch (relation)
        {
            case Relation.Trace or Relation.WeakTrace:
                return Refines(FirstStart, secondStart) && Refines(secondStart, FirstStart);
            case Relation.TraceRefinement or Relation.WeakTraceRefinement or Relation.FailuresRefinement:
                return Refines(FirstStart, secondStart);
            default:
                return GreatestRelation(relation, both).Contains((FirstStart, secondStart));
        }
    }

    /// <summary>The number of classes of a bisimilarity among the reachable states.</summary>
    public static int CountClasses(Relation relation, RandomLts lts)
    {
        var related = GreatestRelation(relation, lts);
        var reachable = lts.Reachable();
        bool IsLeastOfClass(int state) => !reachable.Any(other => other < state && related.Contains((state, other)));

        return reachable.Count(IsLeastOfClass);
    }

    /// <summary>Starts from all pairs, and drops those that break the transfer condition until none does.</summary>
    private static HashSet<(int Left, int Right)> GreatestRelation(Relation relation, RandomLts lts)
    {
        if (relation == Relation.DivergenceBranching)
        {
            return GreatestRelation(Relation.Branching, WithVisibleDivergence(lts));
        }

        var states = Enumerable.Range(0, lts.States).ToList();
        HashSet<(int Left, int Right)> related = [.. states.SelectMany(_ => states, (left, right) => (left, right))];

        bool Simulates(int left, int right) =>
            lts.From(left).All(step => CanAnswer(relation, lts, related, (left, step.Action, step.To), right));

        bool isSymmetric = relation != Relation.SimulationRefinement;
        bool IsBroken((int Left, int Right) pair) =>
            !Simulates(pair.Left, pair.Right) || (isSymmetric && !Simulates(pair.Right, pair.Left));

        List<(int Left, int Right)> broken;
        do
        {
            broken = [.. related.Where(IsBroken)];
            related.ExceptWith(broken);
        } while (broken.Count > 0);

        return related;
    }

    /// <summary>A visible loop on each state of an internal cycle makes divergence an ordinary observation.</summary>
    private static RandomLts WithVisibleDivergence(RandomLts lts)
    {
        bool IsOnTauCycle(int state) => lts.TauClosure(lts.After([state], "tau")).Contains(state);

        var loops = Enumerable.Range(0, lts.States).Where(IsOnTauCycle).Select(state => (state, "diverge", state));
        return lts with { Edges = [.. lts.Edges, .. loops] };
    }

    /// <summary>The transfer condition: whether a state can answer a step and end up related to its target.</summary>
    private static bool CanAnswer(
        Relation relation,
        RandomLts lts,
        HashSet<(int Left, int Right)> related,
        (int From, string Action, int To) step,
        int answering
    )
    {
        bool IsRelatedToTarget(int state) => related.Contains((step.To, state));
        bool AnswersDirectly(int state) => lts.After([state], step.Action).Any(IsRelatedToTarget);

        switch (relation)
        {
            case Relation.Weak:
                return lts.WeaklyAfter([answering], step.Action).Any(IsRelatedToTarget);
            case Relation.Branching:
                bool mayStay = step.Action == "tau" && IsRelatedToTarget(answering);
                return mayStay
                    || lts.TauClosure([answering])
                        .Any(via => related.Contains((step.From, via)) && AnswersDirectly(via));
            default:
                return AnswersDirectly(answering);
        }
    }

    /// <summary>Inclusion of traces, or of stable failures, by the subset construction on both sides.</summary>
    private sealed class Inclusion(RandomLts lts, bool isWeak, bool comparesFailures)
    {
        private readonly HashSet<string> _seen = [];

        public bool Holds(int implementation, int specification) =>
            isWeak
                ? IsIncluded(lts.TauClosure([implementation]), lts.TauClosure([specification]))
                : IsIncluded([implementation], [specification]);

        /// <summary>Compares the states that the two sides can be in after the same trace.</summary>
        private bool IsIncluded(HashSet<int> implementation, HashSet<int> specification)
        {
            string pair = $"{string.Join(',', implementation.Order())}/{string.Join(',', specification.Order())}";
            if (implementation.Count == 0 || !_seen.Add(pair))
            {
                return true;
            }

            if (specification.Count == 0)
            {
                return false;
            }

            if (comparesFailures && !implementation.All(state => IsRefusalAllowed(state, specification)))
            {
                return false;
            }

            return RandomLts
                .Alphabet.Where(action => !isWeak || action != "tau")
                .All(action => IsIncluded(After(implementation, action), After(specification, action)));
        }

        /// <summary>Only a stable state refuses. Then some state of the specification must offer no more.</summary>
        private bool IsRefusalAllowed(int state, HashSet<int> specification)
        {
            var offers = Offers(state);
            return offers.Contains("tau") || specification.Any(other => Offers(other).IsSubsetOf(offers));
        }

        private HashSet<string> Offers(int state) => [.. lts.From(state).Select(step => step.Action)];

        private HashSet<int> After(HashSet<int> states, string action) =>
            isWeak ? lts.WeaklyAfter(states, action) : lts.After(states, action);
    }
}
