using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// Decides inclusion of traces and of stable failures. It searches breadth first through pairs of a state and the set of
/// the other side's states after the same trace, and drops a pair if the state was met with a subset (antichains: De Wulf
/// et al., CAV 2006; Laveaux, Groote and Willemse, LMCS 2021).
/// </summary>
internal sealed class TraceInclusion(Lts lts, bool isWeak, bool comparesFailures, Budget budget)
{
    private readonly Dictionary<int, List<int[]>> _antichain = [];
    private readonly Dictionary<(int[] States, int Label), int[]> _steps = [];
    private long _reserved;

    /// <summary>A shortest difference, or null if there is none among the first so many pairs.</summary>
    public DistinguishingTrace? Find(int implementation, int specification, int mostPairs = int.MaxValue)
    {
        try
        {
            List<Pair> layer = [];
            Add(layer, new Pair(implementation, Closed([specification]), null, Lts.Tau));
            for (int count = 0; layer.Count > 0 && (count += layer.Count) <= mostPairs; )
            {
                for (int i = 0; i < layer.Count && isWeak; i++)
                {
                    foreach (var (target, _) in lts[layer[i].State, Lts.Tau])
                    {
                        Add(layer, layer[i] with { State = target });
                    }
                }

                List<Pair> next = [];
                if (
                    layer.Select(pair => Expand(pair, next)).FirstOrDefault(found => found is not null) is
                    { } difference
                )
                {
                    return difference;
                }

                layer = next;
            }

            return null;
        }
        finally
        {
            budget.Release(_reserved);
        }
    }

    private static bool IsSubset(int[] some, int[] all)
    {
        int found = 0;
        for (int i = 0; found < some.Length && some.Length - found <= all.Length - i && all[i] <= some[found]; i++)
        {
            found += all[i] == some[found] ? 1 : 0;
        }

        return found == some.Length;
    }

    private DistinguishingTrace? Expand(Pair pair, List<Pair> next)
    {
        budget.ThrowIfSpent();
        if (
            comparesFailures
            && Offers(pair.State) is { } own
            && pair.Others.Select(Offers).OfType<HashSet<int>>().ToList() is var others
            && !others.Exists(own.IsSupersetOf)
        )
        {
            return new DistinguishingTrace(
                pair.Trace(),
                isWeak,
                [.. others.Select(offers => offers.Except(own).Min()).Distinct()]
            );
        }

        foreach (var (target, label) in lts[pair.State])
        {
            if (!isWeak || (label != Lts.Tau && label != Minimisation.Divergence(lts)))
            {
                if (!_steps.TryGetValue((pair.Others, label), out int[]? after))
                {
                    _steps[(pair.Others, label)] = after = Closed(
                        pair.Others.SelectMany(other => lts[other, label].ToArray()).Select(edge => edge.Target)
                    );
                }

                if (after.Length == 0)
                {
                    return new DistinguishingTrace([.. pair.Trace(), label], isWeak);
                }

                Add(next, new Pair(target, after, pair, label));
            }
        }

        return null;
    }

    /// <summary>The actions of a stable state; null for one that is not.</summary>
    private HashSet<int>? Offers(int state) =>
        lts[state, Lts.Tau].IsEmpty && lts[state, Minimisation.Divergence(lts)].IsEmpty
            ? [.. lts[state].ToArray().Select(edge => edge.Label)]
            : null;

    private int[] Closed(IEnumerable<int> states)
    {
        int[] closed = [.. (isWeak ? Minimisation.Closure(lts, states) : states.Distinct()).Order()];
        budget.Reserve(100 + (4L * closed.Length));
        _reserved += 100 + (4L * closed.Length);
        return closed;
    }

    private void Add(List<Pair> layer, Pair pair)
    {
        // Both sides are one minimised system, so a state that the other side has too can show no difference.
        var known = _antichain.TryGetValue(pair.State, out var sets) ? sets : _antichain[pair.State] = [];
        if (Array.BinarySearch(pair.Others, pair.State) < 0 && !known.Exists(set => IsSubset(set, pair.Others)))
        {
            known.RemoveAll(set => IsSubset(pair.Others, set));
            known.Add(pair.Others);
            layer.Add(pair);
        }
    }

    private sealed record Pair(int State, int[] Others, Pair? Before, int Label)
    {
        public List<int> Trace()
        {
            List<int> actions = [];
            for (var pair = this; pair.Before is not null; pair = pair.Before)
            {
                actions.Add(pair.Label);
            }

            actions.Reverse();
            return actions;
        }
    }
}
