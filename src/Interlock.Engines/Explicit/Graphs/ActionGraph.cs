using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Graphs;

/// <summary>All of a model's states and actions, numbered breadth first, so the same whatever the threads did. It can still name a run in the model's terms.</summary>
internal sealed class ActionGraph : IDisposable
{
    private readonly BreadthFirstSearch? _search;
    private readonly int[] _stored = [];
    private readonly PartialGraph? _part;

    /// <summary>The graph of a search that is complete, which it takes over; with none, the space's own.</summary>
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
            _stored = new int[search.States];
            (Lts, SpaceLabels) = Renumber(search, _stored, budget);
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

    /// <summary>A path from the initial state, replayed on the model. In a lasso, the last step leads back to a position.</summary>
    public Trace TraceOf(IReadOnlyList<Edge> steps, int? loop = null)
    {
        lock (_stored)
        {
            var spaceSteps = steps.Select(step => step with { Label = SpaceLabels[step.Label] });
            var run = new GraphPath(Lts.Initial, [.. spaceSteps], loop).ToRun(VectorOf);
            return Space.Replay(run).ToTrace(StateFaults.None);
        }
    }

    public void Dispose() => _search?.Dispose();

    private ulong[] VectorOf(int state) =>
        _part?.VectorOf(state) ?? _search?.VectorOf(_stored[state]) ?? [(ulong)state];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Lts Lts, List<int> Labels) Renumber(BreadthFirstSearch search, int[] stored, Budget budget)
    {
        var graph = search.Graph!;
        int[] numbers = new int[graph.Bound],
            labelNumbers = [1];
        List<int> labels = [Lts.Tau];
        LtsBuilder builder = new(budget, (int)Math.Min(search.Transitions, Array.MaxLength));
        (stored[0], numbers[graph.Initial[0]]) = (graph.Initial[0], 1);
        for (int found = 1; builder.States < found; builder.EndState())
        {
            foreach (var (target, label) in graph[stored[builder.States]])
            {
                if (numbers[target] == 0)
                {
                    (stored[found], numbers[target]) = (target, ++found);
                }

                if (label >= labelNumbers.Length)
                {
                    Array.Resize(ref labelNumbers, 2 * label);
                }

                if (labelNumbers[label] == 0)
                {
                    labels.Add(label);
                    labelNumbers[label] = labels.Count;
                }

                builder.Add(labelNumbers[label] - 1, numbers[target] - 1);
            }
        }

        graph.Dispose();
        return (builder.Build(labels.ConvertAll(Space.NameOf)), labels);
    }
}
