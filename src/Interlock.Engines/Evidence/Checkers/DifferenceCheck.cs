using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Evaluates a distinguishing trace or formula on a transition system, straight from the definitions. The system is
/// the one that was explored, so a mistake in its minimisation cannot go unnoticed.
/// </summary>
internal sealed class DifferenceCheck(Lts lts, Budget budget)
{
    private readonly Dictionary<(HmlFormula Formula, int State), bool> _truths = [];

    public bool Satisfies(HmlFormula formula) => IsTrue(formula, lts.Initial);

    /// <summary>A shortest path with a difference's actions and its refusal, or null if the system has none.</summary>
    public List<Edge>? FindPath(DistinguishingTrace difference)
    {
        // A breadth-first search over pairs of a state and the number of actions that have been matched.
        List<SearchNode> queue = [new(new Edge(lts.Initial, Lts.Tau), Matched: 0, Parent: -1)];
        HashSet<(int State, int Matched)> seen = [(lts.Initial, 0)];
        for (int index = 0; index < queue.Count; index++)
        {
            budget.ThrowIfSpent();
            var edges = lts[queue[index].Arrival.Target].ToArray();
            int matched = queue[index].Matched;
            if (matched == difference.Actions.Count && ShowsRefusal(edges, difference.Refused))
            {
                return PathTo(index, queue);
            }

            foreach (var edge in edges)
            {
                if (MatchedAfter(edge, matched, difference) is int next && seen.Add((edge.Target, next)))
                {
                    queue.Add(new SearchNode(edge, next, Parent: index));
                }
            }
        }

        return null;
    }

    /// <summary>Only a stable state, which has no internal step, refuses anything.</summary>
    private static bool ShowsRefusal(Edge[] edges, List<int>? refused) =>
        refused is null || !edges.Any(edge => edge.Label == Lts.Tau || refused.Contains(edge.Label));

    /// <summary>How many actions are matched after an edge, or null if it departs from the trace.</summary>
    private static int? MatchedAfter(Edge edge, int matched, DistinguishingTrace difference)
    {
        if (difference.IsWeak && edge.Label == Lts.Tau)
        {
            return matched;
        }

        bool isNextAction = matched < difference.Actions.Count && edge.Label == difference.Actions[matched];
        return isNextAction ? matched + 1 : null;
    }

    private static List<Edge> PathTo(int last, List<SearchNode> nodes)
    {
        List<Edge> path = [];
        for (int index = last; index > 0; index = nodes[index].Parent)
        {
            path.Add(nodes[index].Arrival);
        }

        path.Reverse();
        return path;
    }

    private bool IsTrue(HmlFormula formula, int state)
    {
        budget.ThrowIfSpent();
        if (_truths.TryGetValue((formula, state), out bool isTrue))
        {
            return isTrue;
        }

        var parts = formula.Parts;
        isTrue = formula.Kind switch
        {
            HmlOperator.And => parts.All(part => IsTrue(part, state)),
            HmlOperator.Not => !IsTrue(parts[0], state),
            HmlOperator.Diamond => Successors(state, formula.Label).Any(target => IsTrue(parts[0], target)),
            HmlOperator.WeakDiamond => WeakSuccessors(state, formula.Label).Any(target => IsTrue(parts[0], target)),
            HmlOperator.Until => UntilTargets(state, parts[0], formula.Label).Any(target => IsTrue(parts[1], target)),
            _ => HasTauCycle([.. TauClosure([state], through: parts[0])]),
        };
        _truths[(formula, state)] = isTrue;
        return isTrue;
    }

    private IEnumerable<int> Successors(int state, int label) =>
        lts[state].ToArray().Where(edge => edge.Label == label).Select(edge => edge.Target);

    private IEnumerable<int> WeakSuccessors(int state, int label)
    {
        var sources = TauClosure([state]);
        return label == Lts.Tau ? sources : TauClosure(sources.SelectMany(source => Successors(source, label)));
    }

    /// <summary>The states in which the second operand of <see cref="HmlOperator.Until"/> may come true.</summary>
    private IEnumerable<int> UntilTargets(int state, HmlFormula through, int label)
    {
        var targets = TauClosure([state], through).SelectMany(source => Successors(source, label));
        return label == Lts.Tau ? targets.Append(state) : targets;
    }

    /// <summary>The states that internal steps reach while a formula, if one is given, stays true.</summary>
    private IEnumerable<int> TauClosure(IEnumerable<int> starts, HmlFormula? through = null)
    {
        HashSet<int> seen = [];
        Queue<int> pending = new(starts);
        while (pending.TryDequeue(out int state))
        {
            if (!seen.Add(state) || (through is not null && !IsTrue(through, state)))
            {
                continue;
            }

            yield return state;
            foreach (int successor in Successors(state, Lts.Tau))
            {
                pending.Enqueue(successor);
            }
        }
    }

    /// <summary>A topological sort by internal steps: it takes in all the states just if they have no cycle.</summary>
    private bool HasTauCycle(HashSet<int> states)
    {
        IEnumerable<int> SuccessorsInside(int state) => Successors(state, Lts.Tau).Where(states.Contains);

        var inDegrees = states.SelectMany(SuccessorsInside).CountBy(state => state).ToDictionary();
        List<int> sorted = [.. states.Where(state => !inDegrees.ContainsKey(state))];
        for (int i = 0; i < sorted.Count; i++)
        {
            foreach (int successor in SuccessorsInside(sorted[i]))
            {
                inDegrees[successor]--;
                if (inDegrees[successor] == 0)
                {
                    sorted.Add(successor);
                }
            }
        }

        return sorted.Count < states.Count;
    }

    /// <summary>The edge into a state, the actions matched by then, and the index of the node before.</summary>
    private readonly record struct SearchNode(Edge Arrival, int Matched, int Parent);
}
