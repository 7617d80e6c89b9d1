using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>Judges a distinguishing trace or formula on a system as it was explored, straight from the definitions.</summary>
internal sealed class DifferenceCheck(Lts lts, Budget budget)
{
    private readonly Dictionary<(HmlFormula, int), bool> _known = [];

    public bool Satisfies(HmlFormula formula) => IsTrue(formula, lts.Initial);

    /// <summary>A shortest path that shows a difference's actions and its refusal, or null if the system has none.</summary>
    public List<Edge>? PathOf(DistinguishingTrace difference)
    {
        List<(Edge Step, int Done, int From)> reached = [(new Edge(lts.Initial, Lts.Tau), 0, -1)];
        HashSet<(int, int)> seen = [(lts.Initial, 0)];
        for (int i = 0; i < reached.Count; i++)
        {
            budget.ThrowIfSpent();
            var (edges, done) = (lts[reached[i].Step.Target].ToArray(), reached[i].Done);
            if (
                done == difference.Actions.Count
                && (
                    difference.Refused is null
                    || !edges.Any(edge => edge.Label == Lts.Tau || difference.Refused.Contains(edge.Label))
                )
            )
            {
                Stack<Edge> path = [];
                for (; i > 0; i = reached[i].From)
                {
                    path.Push(reached[i].Step);
                }

                return [.. path];
            }

            foreach (var edge in edges)
            {
                int after =
                    difference.IsWeak && edge.Label == Lts.Tau ? done
                    : done < difference.Actions.Count && edge.Label == difference.Actions[done] ? done + 1
                    : -1;
                reached.AddRange(after >= 0 && seen.Add((edge.Target, after)) ? [(edge, after, i)] : []);
            }
        }

        return null;
    }

    private bool IsTrue(HmlFormula formula, int state)
    {
        budget.ThrowIfSpent();
        var (parts, label) = (formula.Parts, formula.Label);
        IEnumerable<int> Weakly(IEnumerable<int> near) =>
            label == Lts.Tau ? near : Within(near.SelectMany(source => Targets(source, label)), null);
        return _known.TryGetValue((formula, state), out bool known)
            ? known
            : _known[(formula, state)] = formula.Kind switch
            {
                HmlOperator.All => parts.All(part => IsTrue(part, state)),
                HmlOperator.Not => !IsTrue(parts[0], state),
                HmlOperator.Step => Targets(state, label).Any(target => IsTrue(parts[0], target)),
                HmlOperator.WeakStep => Weakly(Within([state], null)).Any(target => IsTrue(parts[0], target)),
                HmlOperator.Until => Within([state], parts[0])
                    .SelectMany(source => Targets(source, label))
                    .Concat(label == Lts.Tau ? [state] : [])
                    .Any(target => IsTrue(parts[1], target)),
                _ => HasCycle([.. Within([state], parts[0])]),
            };
    }

    private IEnumerable<int> Targets(int state, int label) =>
        lts[state].ToArray().Where(edge => edge.Label == label).Select(edge => edge.Target);

    /// <summary>The states that internal steps reach while a formula stays true.</summary>
    private IEnumerable<int> Within(IEnumerable<int> starts, HmlFormula? through)
    {
        HashSet<int> seen = [];
        for (Queue<int> pending = new(starts); pending.TryDequeue(out int state); )
        {
            if (seen.Add(state) && (through is null || IsTrue(through, state)))
            {
                yield return state;
                Targets(state, Lts.Tau).ToList().ForEach(pending.Enqueue);
            }
        }
    }

    /// <summary>Takes away states that no internal step leads to; a cycle is what stays.</summary>
    private bool HasCycle(HashSet<int> states)
    {
        var incoming = states
            .SelectMany(state => Targets(state, Lts.Tau))
            .Where(states.Contains)
            .CountBy(state => state)
            .ToDictionary();
        List<int> removed = [.. states.Where(state => !incoming.ContainsKey(state))];
        for (int i = 0; i < removed.Count; i++)
        {
            removed.AddRange(
                Targets(removed[i], Lts.Tau).Where(target => states.Contains(target) && --incoming[target] == 0)
            );
        }

        return removed.Count < states.Count;
    }
}
