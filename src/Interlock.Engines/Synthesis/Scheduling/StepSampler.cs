using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Lists a few steps of a system that is too large to list. The search is depth first, and from each state it first
/// takes the step with the greatest sum of its surplus and its target's potential. So it heads for the best cycles.
/// </summary>
internal sealed class StepSampler(WeightedSystem system, List<StepKind> kinds, Ratio rate, Potential potential)
{
    /// <summary>Adds steps to a graph, from one of some states on.</summary>
    public void AddTo(StepGraph graph, Bdd starts, int mostSteps)
    {
        string start = system.PickState(starts);
        HashSet<string> seen = [start];
        Stack<(string State, IEnumerator<(StepKind Kind, string To)> Steps)> path = new();
        path.Push((start, BestStepsFrom(start).GetEnumerator()));

        int stepsLeft = mostSteps;
        while (stepsLeft > 0 && path.TryPeek(out var top))
        {
            system.Budget.ThrowIfSpent();
            if (!top.Steps.MoveNext())
            {
                path.Pop();
                continue;
            }

            var (kind, target) = top.Steps.Current;
            Arc arc = new(graph.NodeOf(top.State), graph.NodeOf(target), kind);
            if (!graph[arc.From].Contains(arc))
            {
                graph[arc.From].Add(arc);
            }

            bool isInstantSelfLoop = arc.From == arc.To && kind.Weights.Time == 0;
            if (!isInstantSelfLoop)
            {
                stepsLeft--;
            }

            if (seen.Add(target))
            {
                path.Push((target, BestStepsFrom(target).GetEnumerator()));
            }
        }
    }

    /// <summary>A state's steps, best first. Ties go to the quicker step, and then to the earlier kind.</summary>
    private IEnumerable<(StepKind Kind, string To)> BestStepsFrom(string state)
    {
        // Each kind is queued once, with the targets that are left and the highest level that those meet.
        PriorityQueue<(Bdd Targets, Bdd BestLevel), (Int128 Loss, long Time, int KindIndex)> queue = new();

        void Enqueue(int kindIndex, Bdd targets)
        {
            if (potential.Highest(targets) is { } level)
            {
                var weights = kinds[kindIndex].Weights;
                var loss = -level.Value - rate.Surplus(weights);
                queue.Enqueue((targets, level.AtLeast), (loss, weights.Time, kindIndex));
            }
        }

        var source = system.SetOf(state);
        foreach (var (index, kind) in kinds.Index())
        {
            Enqueue(index, system.Image(kind, source));
        }

        while (queue.TryDequeue(out var best, out var priority))
        {
            string target = system.PickState(best.Targets & best.BestLevel);
            yield return (kinds[priority.KindIndex], target);
            Enqueue(priority.KindIndex, best.Targets - system.SetOf(target));
        }
    }
}
