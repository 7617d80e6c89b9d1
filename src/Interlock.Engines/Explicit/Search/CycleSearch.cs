using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>Looks for an accepted lasso in what a search has found so far.</summary>
internal static class CycleSearch
{
    /// <summary>For the marks, counters and stacks of the searches.</summary>
    private const long BytesPerState = 24;

    public static SpaceRun? Find(BreadthFirstSearch search, WorkerPool crew, Budget budget)
    {
        var graph = search.Graph!;
        budget.Reserve(graph.Bound * BytesPerState);
        try
        {
            return
                new CyclePruning(graph, search.Space, crew, budget).Candidates() is { } candidates
                && new FairComponents(graph, search.Space, candidates, budget) is { IsEmpty: false } components
                ? new GraphPaths(graph, search.Space.Marks, budget)
                    .Lasso(graph.Initial, _ => true, components)
                    .ToRun(search.VectorOf)
                : null;
        }
        finally
        {
            budget.Release(graph.Bound * BytesPerState);
        }
    }
}
