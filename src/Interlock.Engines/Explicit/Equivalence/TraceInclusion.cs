using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// Decides inclusion of traces and of stable failures. It searches breadth first through pairs of an implementation
/// state and the set of the specification's states after the same trace. A pair is dropped if its state was met with a
/// subset, since a smaller set can match no more (antichains: De Wulf et al., CAV 2006; Laveaux, Groote and Willemse,
/// LMCS 2021).
/// </summary>
/// <param name="lts">The minimised union of both systems.</param>
/// <param name="isWeak">Whether traces leave out internal steps.</param>
/// <param name="comparesFailures">Whether the refusals of stable states count too.</param>
/// <param name="budget">The limits.</param>
internal sealed class TraceInclusion(Lts lts, bool isWeak, bool comparesFailures, Budget budget)
{
    /// <summary>The memory that is counted for a set, besides its elements.</summary>
    private const long BytesPerSet = 100;

    /// <summary>For each implementation state, the minimal sets that it has been paired with. All are sorted.</summary>
    private readonly Dictionary<int, List<int[]>> _antichains = [];

    /// <summary>The subset construction so far. It compares sets by reference, and so may build one twice.</summary>
    private readonly Dictionary<(int[] States, int Label), int[]> _successorSets = [];
    private long _reservedBytes;

    /// <summary>A shortest difference, or null if there is none among the first so many pairs.</summary>
    public DistinguishingTrace? Find(int implementation, int specification, int mostPairs = int.MaxValue)
    {
        try
        {
            return Search(new Pair(implementation, NewSet([specification]), Parent: null, Lts.Tau), mostPairs);
        }
        finally
        {
            budget.Release(_reservedBytes);
        }
    }

    /// <summary>Both arrays are sorted.</summary>
    private static bool IsSubset(int[] some, int[] all)
    {
        int found = 0;
        for (int i = 0; found < some.Length; i++)
        {
            bool hasTooFewLeft = all.Length - i < some.Length - found;
            if (hasTooFewLeft || all[i] > some[found])
            {
                return false;
            }

            found += all[i] == some[found] ? 1 : 0;
        }

        return true;
    }

    private DistinguishingTrace? Search(Pair start, int mostPairs)
    {
        // A layer holds the pairs whose traces have one length.
        List<Pair> layer = [];
        AddUnlessSubsumed(layer, start);
        int pairCount = layer.Count;
        while (layer.Count > 0 && pairCount <= mostPairs)
        {
            if (isWeak)
            {
                AddInternalSuccessors(layer);
            }

            List<Pair> nextLayer = [];
            foreach (var pair in layer)
            {
                budget.ThrowIfSpent();
                if ((FindUnmatchedRefusal(pair) ?? Expand(pair, nextLayer)) is { } difference)
                {
                    return difference;
                }
            }

            layer = nextLayer;
            pairCount += layer.Count;
        }

        return null;
    }

    private void AddInternalSuccessors(List<Pair> layer)
    {
        for (int i = 0; i < layer.Count; i++)
        {
            foreach (var (target, _) in lts[layer[i].Implementation, Lts.Tau])
            {
                AddUnlessSubsumed(layer, layer[i] with { Implementation = target });
            }
        }
    }

    /// <summary>
    /// A set that the implementation refuses here and that no stable state of the specification does.
    /// </summary>
    private DistinguishingTrace? FindUnmatchedRefusal(Pair pair)
    {
        if (!comparesFailures || OffersIfStable(pair.Implementation) is not { } offered)
        {
            return null;
        }

        var specificationOffers = pair.Specification.Select(OffersIfStable).OfType<HashSet<int>>().ToList();
        if (specificationOffers.Exists(offered.IsSupersetOf))
        {
            return null;
        }

        // Each stable state of the specification offers something more. One such action from each suffices.
        var refused = specificationOffers.Select(offers => offers.Except(offered).Min()).Distinct();
        return new DistinguishingTrace(pair.Trace(), isWeak, [.. refused]);
    }

    /// <summary>Queues a pair's successors, and stops at an action that the specification cannot follow.</summary>
    private DistinguishingTrace? Expand(Pair pair, List<Pair> nextLayer)
    {
        foreach (var (target, label) in lts[pair.Implementation])
        {
            if (isWeak && (label == Lts.Tau || label == Minimisation.DivergenceLabel(lts)))
            {
                continue;
            }

            int[] successors = SuccessorsOf(pair.Specification, label);
            if (successors.Length == 0)
            {
                return new DistinguishingTrace([.. pair.Trace(), label], isWeak);
            }

            AddUnlessSubsumed(nextLayer, new Pair(target, successors, pair, label));
        }

        return null;
    }

    private int[] SuccessorsOf(int[] states, int label)
    {
        if (!_successorSets.TryGetValue((states, label), out int[]? successors))
        {
            successors = NewSet(states.SelectMany(state => lts[state, label].ToArray()).Select(edge => edge.Target));
            _successorSets[(states, label)] = successors;
        }

        return successors;
    }

    /// <summary>The actions of a state that has no internal step; null for one that has.</summary>
    private HashSet<int>? OffersIfStable(int state)
    {
        bool isStable = lts[state, Lts.Tau].IsEmpty && lts[state, Minimisation.DivergenceLabel(lts)].IsEmpty;
        return isStable ? [.. lts[state].ToArray().Select(edge => edge.Label)] : null;
    }

    /// <summary>Some states as a sorted set, which for weak traces is closed under internal steps.</summary>
    private int[] NewSet(IEnumerable<int> states)
    {
        var members = isWeak ? Minimisation.TauClosure(lts, states) : states.Distinct();
        int[] set = [.. members.Order()];
        long bytes = BytesPerSet + ((long)sizeof(int) * set.Length);
        budget.Reserve(bytes);
        _reservedBytes += bytes;
        return set;
    }

    private void AddUnlessSubsumed(List<Pair> layer, Pair pair)
    {
        // Both sides are one minimised system, so a state that the other side has too can show no difference.
        if (Array.BinarySearch(pair.Specification, pair.Implementation) >= 0)
        {
            return;
        }

        if (!_antichains.TryGetValue(pair.Implementation, out var antichain))
        {
            antichain = [];
            _antichains[pair.Implementation] = antichain;
        }

        if (!antichain.Exists(set => IsSubset(set, pair.Specification)))
        {
            antichain.RemoveAll(set => IsSubset(pair.Specification, set));
            antichain.Add(pair.Specification);
            layer.Add(pair);
        }
    }

    /// <summary>Where the two sides can be after one trace, with the pair and the action that led here.</summary>
    private sealed record Pair(int Implementation, int[] Specification, Pair? Parent, int Label)
    {
        public List<int> Trace()
        {
            List<int> actions = [];
            for (var pair = this; pair.Parent is not null; pair = pair.Parent)
            {
                actions.Add(pair.Label);
            }

            actions.Reverse();
            return actions;
        }
    }
}
