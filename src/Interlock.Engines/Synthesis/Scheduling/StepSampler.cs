using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Lists a few steps of a system that is too large to list: depth first, and always the one with the most surplus and potential first.</summary>
internal sealed class StepSampler(WeightedSystem system, List<StepKind> kinds, Ratio rate, Potential potential)
{
    public void AddTo(StepGraph graph, Bdd starts, int mostSteps)
    {
        string start = system.Pick(starts);
        HashSet<string> seen = [start];
        Stack<(string State, IEnumerator<(StepKind Kind, string To)> Steps)> path = new([
            (start, StepsFrom(start).GetEnumerator()),
        ]);
        while (mostSteps > 0 && path.TryPeek(out var top))
        {
            system.Budget.ThrowIfSpent();
            if (!top.Steps.MoveNext())
            {
                path.Pop();
                continue;
            }

            Arc arc = new(graph.NodeOf(top.State), graph.NodeOf(top.Steps.Current.To), top.Steps.Current.Kind);
            graph[arc.From].AddRange(graph[arc.From].Contains(arc) ? [] : [arc]);
            mostSteps -= arc.From == arc.To && arc.Kind.Price.Time == 0 ? 0 : 1;
            if (seen.Add(top.Steps.Current.To))
            {
                path.Push((top.Steps.Current.To, StepsFrom(top.Steps.Current.To).GetEnumerator()));
            }
        }
    }

    private IEnumerable<(StepKind Kind, string To)> StepsFrom(string state)
    {
        var source = system.SetOf(state);
        PriorityQueue<(StepKind Kind, Bdd Targets, Bdd Best), (Int128 Loss, long Time, int Place)> options = new();
        void Offer(StepKind kind, Bdd targets, int place)
        {
            if (potential.Highest(targets) is var (value, level))
            {
                options.Enqueue((kind, targets, level), (-value - rate.Surplus(kind.Price), kind.Price.Time, place));
            }
        }

        kinds.Index().ToList().ForEach(own => Offer(own.Item, system.After(own.Item, source), own.Index));
        while (options.TryDequeue(out var option, out var rank))
        {
            string next = system.Pick(option.Targets & option.Best);
            yield return (option.Kind, next);
            Offer(option.Kind, option.Targets - system.SetOf(next), rank.Place);
        }
    }
}
