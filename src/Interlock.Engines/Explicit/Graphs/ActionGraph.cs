using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Graphs;

/// <summary>
/// A model's explored states and actions as a transition system, with the way back from a path in it to a trace of the
/// model. States and labels are numbered breadth first, so the numbers do not depend on what the search's threads did.
/// </summary>
internal sealed class ActionGraph : IDisposable
{
    private readonly BreadthFirstSearch? _search;
    private readonly PartialGraph? _part;
    private readonly Lock _replayLock = new();

    /// <summary>The number that the search gave to each state.</summary>
    private readonly int[] _searchNumbers = [];

    /// <summary>
    /// The graph of a search that is complete. It takes over the search, and disposes of it. With no search, the space
    /// must be a transition system already.
    /// </summary>
    public ActionGraph(ActionSpace space, BreadthFirstSearch? search, Budget budget)
    {
        Space = space;
        _search = search;
        if (search is null)
        {
            Lts = space.Whole!;
            SpaceLabels = [.. Enumerable.Range(0, Lts.Labels.Count)];
        }
        else
        {
            _searchNumbers = new int[search.States];
            (Lts, SpaceLabels) = Renumber(search, budget);
        }
    }

    /// <summary>A part of a model as it is now. A state that has not been expanded has no steps.</summary>
    public ActionGraph(PartialGraph part, Budget budget)
    {
        Space = part.Space;
        _part = part;
        Lts = part.ToLts(budget);
        SpaceLabels = [.. part.SpaceLabels];
    }

    public ActionSpace Space { get; }

    public Lts Lts { get; }

    /// <summary>The space's label for each of the system's.</summary>
    public List<int> SpaceLabels { get; }

    /// <summary>Whether all of a state's steps are in the graph.</summary>
    public bool IsExpanded(int state) => _part?.IsExpanded(state) ?? true;

    /// <summary>A path from the initial state, replayed on the model.</summary>
    /// <param name="steps">The path's edges.</param>
    /// <param name="loop">In a lasso, the position to which the last edge leads back.</param>
    public Trace TraceOf(IReadOnlyList<Edge> steps, int? loop = null)
    {
        lock (_replayLock)
        {
            var spaceSteps = steps.Select(step => step with { Label = SpaceLabels[step.Label] });
            var run = new GraphPath(Lts.Initial, [.. spaceSteps], loop).ToRun(VectorOf);
            return Space.Replay(run).ToTrace(StateFaults.None);
        }
    }

    public void Dispose() => _search?.Dispose();

    private ulong[] VectorOf(int state) =>
        _part?.VectorOf(state) ?? _search?.VectorOf(_searchNumbers[state]) ?? [(ulong)state];

    /// <summary>Copies the search's graph in breadth-first order, and then frees it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Lts Lts, List<int> SpaceLabels) Renumber(BreadthFirstSearch search, Budget budget)
    {
        // New numbers are stored plus one, so that 0 is a state or a label that has not been met. Tau keeps its own.
        var graph = search.Graph!;
        int[] stateNumbers = new int[graph.Bound];
        int[] labelNumbers = [Lts.Tau + 1];
        List<int> spaceLabels = [Lts.Tau];
        LtsBuilder builder = new(budget, (int)Math.Min(search.Transitions, Array.MaxLength));

        // Listing the states in their new order gives the queue of the search too.
        int[] queue = _searchNumbers;
        queue[0] = graph.Initial[0];
        stateNumbers[queue[0]] = 1;
        int found = 1;
        for (int next = 0; next < found; next++)
        {
            foreach (var (target, label) in graph[queue[next]])
            {
                if (stateNumbers[target] == 0)
                {
                    queue[found++] = target;
                    stateNumbers[target] = found;
                }

                if (label >= labelNumbers.Length)
                {
                    Array.Resize(ref labelNumbers, 2 * label);
                }

                if (labelNumbers[label] == 0)
                {
                    spaceLabels.Add(label);
                    labelNumbers[label] = spaceLabels.Count;
                }

                builder.Add(labelNumbers[label] - 1, stateNumbers[target] - 1);
            }

            builder.EndState();
        }

        graph.Dispose();
        return (builder.Build(spaceLabels.ConvertAll(Space.NameOf)), spaceLabels);
    }
}
