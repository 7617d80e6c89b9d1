using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>A run through a <see cref="StateGraph"/>. In a lasso, the last step leads back to the state at <paramref name="Loop"/>.</summary>
internal sealed record GraphPath(int Start, List<Edge> Steps, int? Loop = null)
{
    public int End => Steps.Count > 0 ? Steps[^1].Target : Start;

    public SpaceRun ToRun(Func<int, ulong[]> vectorOf) =>
        new(
            [.. Steps.Select(step => step.Target).Prepend(Start).SkipLast(Loop is null ? 0 : 1).Select(vectorOf)],
            [.. Steps.Select(step => step.Label)],
            Loop
        );
}

/// <summary>Finds shortest paths and short lassos.</summary>
internal sealed class GraphPaths(StateGraph graph, MarkTable marks, Budget budget)
{
    /// <summary>A shortest path over allowed steps to a goal, which may be where it starts.</summary>
    public GraphPath? ToState(IReadOnlyList<int> starts, Func<Edge, bool> allowed, Func<int, bool> isGoal) =>
        starts.Where(isGoal).Select(start => new GraphPath(start, [])).FirstOrDefault()
        ?? ToStep(starts, allowed, edge => isGoal(edge.Target));

    /// <summary>A shortest path to a fair component, and a cycle in it that goes for the nearest missing mark each time.</summary>
    public GraphPath Lasso(IReadOnlyList<int> starts, Func<Edge, bool> allowed, FairComponents components)
    {
        var path = ToState(starts, allowed, state => components.Of(state) is not null) ?? throw Lost();
        var (entry, loop, component) = (path.End, path.Steps.Count, components.Of(path.End)!);
        bool Inside(Edge edge) =>
            components.Of(edge.Target) == component && marks.Intersection(edge.Label, component.Banned) == 0;
        for (int missing = component.Needed; missing != 0 || path.End != entry || path.Steps.Count == loop; )
        {
            var leg = ToStep([path.End], Inside, edge =>
                missing == 0 ? edge.Target == entry : marks.Intersection(edge.Label, missing) != 0
            ) ?? throw Lost();
            missing = leg.Steps.Aggregate(missing, (rest, step) => marks.Difference(rest, step.Label));
            path.Steps.AddRange(leg.Steps);
        }

        return path with
        {
            Loop = loop,
        };
    }

    /// <summary>A shortest path over allowed steps whose last step is a goal.</summary>
    public GraphPath? ToStep(IReadOnlyList<int> starts, Func<Edge, bool> allowed, Func<Edge, bool> isGoal)
    {
        System.Collections.BitArray seen = new(graph.Bound);
        List<(Edge Step, int From)> reached = [.. starts.Select(start => (new Edge(start, 0), -1))];
        reached.ForEach(start => seen[start.Step.Target] = true);
        for (int next = 0; next < reached.Count; next++)
        {
            if (next % 4096 == 0)
            {
                budget.ThrowIfSpent();
            }

            foreach (var edge in graph[reached[next].Step.Target])
            {
                if (allowed(edge) && isGoal(edge))
                {
                    List<Edge> steps = [edge];
                    for (; reached[next].From >= 0; next = reached[next].From)
                    {
                        steps.Add(reached[next].Step);
                    }

                    steps.Reverse();
                    return new GraphPath(reached[next].Step.Target, steps);
                }

                if (!seen[edge.Target] && allowed(edge))
                {
                    seen[edge.Target] = true;
                    reached.Add((edge, next));
                }
            }
        }

        return null;
    }

    private static EvidenceException Lost() => new("a cycle was found, but no run goes round it");
}
