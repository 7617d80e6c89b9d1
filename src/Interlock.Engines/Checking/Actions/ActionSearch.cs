using System.Globalization;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>The search for all of a model's states and actions, which its user can stop after any level.</summary>
internal sealed class ActionSearch(ActionSpace space, WorkerPool workers, Budget budget) : IDisposable
{
    /// <summary>Null if the model is a listed transition system, which needs no search.</summary>
    private readonly BreadthFirstSearch? _search = space.Whole is null
        ? new(space, workers, budget, keepsGraph: true)
        : null;
    private ActionGraph? _graph;

    public ActionSpace Space => space;

    public bool IsComplete => _search?.IsComplete ?? true;

    public long States => _search?.States ?? space.Whole!.States;

    public SearchExtent Extent
    {
        get
        {
            if (_search is null)
            {
                return new SearchExtent(States, depth: null);
            }

            // The last level of a complete search has found nothing new.
            var depth = IsComplete ? _search.Depth - 1 : _search.Depth;
            return new SearchExtent(States, Math.Max(0, depth));
        }
    }

    public string Activity => string.Create(CultureInfo.InvariantCulture, $"exploring, {States:N0} states");

    /// <summary>Searches one more level.</summary>
    public void Advance() => _search!.ExploreNextLevel();

    /// <summary>Searches to the end.</summary>
    public ActionGraph Complete() => _graph ??= new ActionGraph(space, _search?.RunToCompletion(), budget);

    /// <summary>
    /// The space's labels on the steps from the first few states, or from all if the graph has been made. The number of
    /// states that they are from is null if those are all.
    /// </summary>
    public (List<int> Labels, long? StatesSeen) LabelsSeen(int mostStates)
    {
        if (_graph is not null || _search is null)
        {
            return (Complete().SpaceLabels, null);
        }

        HashSet<int> labels = [Lts.Tau];
        int seen = 0;
        foreach (int state in _search.StateNumbers.Take(mostStates))
        {
            var edges = _search.Graph![state];
            seen += edges.IsEmpty ? 0 : 1;
            foreach (var edge in edges)
            {
                labels.Add(edge.Label);
            }
        }

        return ([.. labels], IsComplete && States <= mostStates ? null : seen);
    }

    public void Dispose() => _search?.Dispose();
}
