using System.Collections;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>Finds shortest paths and short lassos in a <see cref="StateGraph"/>, breadth first.</summary>
internal sealed class GraphPathFinder(StateGraph graph, MarkTable marks, Budget budget)
{
    /// <summary>Fewer stop the search sooner after a limit, and read the clock more often.</summary>
    private const int StatesBetweenLimitChecks = 4096;

    private const int NoParent = -1;

    /// <summary>A shortest path over allowed steps to a goal, which may be where it starts.</summary>
    public GraphPath? FindPathToState(IReadOnlyList<int> starts, Func<Edge, bool> isAllowed, Func<int, bool> isGoal)
    {
        foreach (int start in starts)
        {
            if (isGoal(start))
            {
                return new GraphPath(start, []);
            }
        }

        return FindPathToStep(starts, isAllowed, edge => isGoal(edge.Target));
    }

    /// <summary>A shortest path over allowed steps whose last step is a goal.</summary>
    public GraphPath? FindPathToStep(IReadOnlyList<int> starts, Func<Edge, bool> isAllowed, Func<Edge, bool> isGoal)
    {
        BitArray isSeen = new(graph.Bound);
        List<Visit> queue = new(starts.Count);
        foreach (int start in starts)
        {
            isSeen[start] = true;
            queue.Add(new Visit(new Edge(start, Label: 0), NoParent));
        }

        for (int head = 0; head < queue.Count; head++)
        {
            if (head % StatesBetweenLimitChecks == 0)
            {
                budget.ThrowIfSpent();
            }

            foreach (var edge in graph[queue[head].Step.Target])
            {
                if (isAllowed(edge) && isGoal(edge))
                {
                    return TraceBack(queue, new Visit(edge, Parent: head));
                }

                if (!isSeen[edge.Target] && isAllowed(edge))
                {
                    isSeen[edge.Target] = true;
                    queue.Add(new Visit(edge, Parent: head));
                }
            }
        }

        return null;
    }

    /// <summary>
    /// A shortest path to a fair component, and a cycle in it that goes for the nearest missing mark each time.
    /// </summary>
    public GraphPath FindLasso(IReadOnlyList<int> starts, Func<Edge, bool> isAllowed, FairComponents components)
    {
        var path = FindPathToState(starts, isAllowed, state => components.ComponentOf(state) is not null)
            ?? throw NoLasso();
        int loopState = path.End;
        int loopPosition = path.Steps.Count;
        var component = components.ComponentOf(loopState)!;
        int missingMarks = component.NeededMarks;

        // The cycle needs at least one step, even if it needs no mark.
        do
        {
            var segment = FindPathToStep([path.End], StaysInside, EndsSegment) ?? throw NoLasso();
            foreach (var step in segment.Steps)
            {
                missingMarks = marks.Difference(missingMarks, step.Label);
                path.Steps.Add(step);
            }
        } while (missingMarks != 0 || path.End != loopState);

        return new GraphPath(path.Start, path.Steps, loopPosition);

        bool StaysInside(Edge edge) =>
            components.ComponentOf(edge.Target) == component
            && marks.Intersection(edge.Label, component.BannedMarks) == 0;

        bool EndsSegment(Edge edge) =>
            missingMarks == 0 ? edge.Target == loopState : marks.Intersection(edge.Label, missingMarks) != 0;
    }

    private static GraphPath TraceBack(List<Visit> queue, Visit last)
    {
        List<Edge> steps = [];
        var visit = last;
        while (visit.Parent != NoParent)
        {
            steps.Add(visit.Step);
            visit = queue[visit.Parent];
        }

        steps.Reverse();
        return new GraphPath(visit.Step.Target, steps);
    }

    private static EvidenceException NoLasso() => new("a cycle was found, but no run goes round it");

    /// <summary>The step that first reached a state, and the index in the queue of that step's source.</summary>
    private readonly record struct Visit(Edge Step, int Parent);
}
