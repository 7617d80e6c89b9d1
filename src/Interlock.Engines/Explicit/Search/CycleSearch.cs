using Interlock.Core;
using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Looks for an accepted lasso in the graph that a search has found so far. Parallel pruning comes first, so that the
/// sequential search for strongly connected components has little or nothing left to do.
/// </summary>
internal static class CycleSearch
{
    /// <summary>What the budget is charged for the flags, counters and stacks of the searches.</summary>
    private const long BytesPerState = 24;

    public static SpaceRun? Find(BreadthFirstSearch search, WorkerPool pool, Budget budget)
    {
        var graph = search.Graph!;
        long bytes = graph.Bound * BytesPerState;
        budget.Reserve(bytes);
        try
        {
            return FindLasso(graph, search.Space, pool, budget)?.ToRun(search.VectorOf);
        }
        finally
        {
            budget.Release(bytes);
        }
    }

    private static GraphPath? FindLasso(StateGraph graph, StateSpace space, WorkerPool pool, Budget budget)
    {
        bool[]? candidates = new CyclePruning(graph, space, pool, budget).FindCandidates();
        if (candidates is null)
        {
            return null;
        }

        var components = FairComponents.Find(graph, space, within: candidates, budget);
        if (components.IsEmpty)
        {
            return null;
        }

        GraphPathFinder paths = new(graph, space.Marks, budget);
        return paths.FindLasso(graph.Initial, isAllowed: _ => true, components);
    }
}
