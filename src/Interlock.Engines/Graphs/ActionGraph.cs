using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit;

namespace Interlock.Engines.Graphs;

/// <summary>All of a model's states and actions, numbered breadth first, so the same whatever the threads did. It can still name a run in the model's terms.</summary>
internal sealed class ActionGraph : IDisposable
{
    private readonly BreadthFirstSearch? _search;
    private readonly int[] _stored = [];

    private ActionGraph(ActionSpace space, BreadthFirstSearch? search, Budget budget)
    {
        (Space, _search) = (space, search);
        (Lts, SpaceLabels) = search is null ? (space.Whole!, [.. Enumerable.Range(0, space.Whole!.Labels.Count)]) : Renumber(search, _stored = new int[search.States], budget);
    }

    public ActionSpace Space { get; }

    public Lts Lts { get; }

    /// <summary>The space's label for each of the system's.</summary>
    public List<int> SpaceLabels { get; }

    public static ActionGraph Explore(SpaceModel model, Crew crew, Budget budget, Action<BreadthFirstSearch> watch)
    {
        var space = model.OpenActions(budget);
        var search = space.Whole is null ? new BreadthFirstSearch(space, crew, budget, keepsGraph: true) : null;
        try
        {
            if (search is not null)
            {
                watch(search);
            }

            return new ActionGraph(space, search?.Complete(), budget);
        }
        catch
        {
            search?.Dispose();
            throw;
        }
    }

    /// <summary>A path from the initial state, replayed on the model. In a lasso, the last step leads back to a position.</summary>
    public Trace TraceOf(IReadOnlyList<Edge> steps, int? loop = null)
    {
        lock (_stored)
        {
            var run = new GraphPath(Lts.Initial, [.. steps.Select(step => step with { Label = SpaceLabels[step.Label] })], loop).ToRun(state => _search?.VectorOf(_stored[state]) ?? [(ulong)state]);
            return Space.Replay(run).ToTrace(Findings.None);
        }
    }

    public void Dispose() => _search?.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Lts Lts, List<int> Labels) Renumber(BreadthFirstSearch search, int[] stored, Budget budget)
    {
        var graph = search.Graph!;
        int[] numbers = new int[graph.Bound], labelNumbers = [1];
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
