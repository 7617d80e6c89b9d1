using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Engines.Explicit.MuCalculus;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Turns the refuter's strategy in the game of a µ-calculus formula into a user's trace. There is no other way to such
/// a trace, so each has passed <see cref="RefuterStrategyCheck"/>.
/// </summary>
internal static class ModalRefutation
{
    /// <summary>How much of a branching counterexample is listed. More would be complete, but unreadable.</summary>
    private const int MostEdgesShown = 200;

    /// <summary>Checks a strategy, and gives its main play, with its other steps if it branches.</summary>
    /// <exception cref="EvidenceException">The strategy does not refute the formula.</exception>
    public static Trace Verify(ActionGraph graph, ModalNode formula, GamePosition root, Budget budget)
    {
        var positions = root.ReachablePositions();
        new RefuterStrategyCheck(graph, positions, budget).Verify(formula);

        var (steps, loop, last) = FollowFirstMoves(root);
        var trace = graph.TraceOf(steps, loop);
        trace.Explaining = new(new ModalExplainer(graph, root, steps, trace).Explain());
        if (last.Moves.Count == 0 && last.Node.HasModalities)
        {
            trace = trace.WithNote($"In the last state, {ModalExplainer.DescribeFalsity(last.Node.Source)}.");
        }

        var edges = EdgesOf(positions);
        var edgesOfPlay = steps.Select(step => step.Target).Prepend(root.State).Zip(steps);
        bool branches = edges.Except(edgesOfPlay).Any();
        return branches ? WithGraph(trace, edges, root.State, graph.Lts) : trace;
    }

    /// <summary>The play that always takes the first move, until it ends or comes back to a position.</summary>
    private static (List<Edge> Steps, int? Loop, GamePosition Last) FollowFirstMoves(GamePosition root)
    {
        List<Edge> steps = [];
        Dictionary<GamePosition, int> stepsBefore = [];
        var position = root;
        while (stepsBefore.TryAdd(position, steps.Count) && position.Moves.Count > 0)
        {
            var (label, next) = position.Moves[0];
            if (label != GamePosition.NoStep)
            {
                steps.Add(new Edge(next.State, label));
            }

            position = next;
        }

        // A cycle of the game that takes no step is no loop of the system.
        int? loop = stepsBefore[position] < steps.Count ? stepsBefore[position] : null;
        return (steps, loop, position);
    }

    /// <summary>The steps of the system that the strategy takes, once each.</summary>
    private static List<(int From, Edge Step)> EdgesOf(List<GamePosition> positions)
    {
        var edges =
            from position in positions
            from move in position.Moves
            where move.Label != GamePosition.NoStep
            select (position.State, new Edge(move.Target.State, move.Label));
        return [.. edges.Distinct()];
    }

    /// <summary>Attaches the edges to a trace, with their states numbered in the order of appearance.</summary>
    private static Trace WithGraph(Trace trace, List<(int From, Edge Step)> edges, int initialState, Lts lts)
    {
        Dictionary<int, int> numbers = new() { [initialState] = 0 };
        List<TraceEdge> shown = [];
        foreach (var (source, step) in edges.Take(MostEdgesShown))
        {
            numbers.TryAdd(source, numbers.Count);
            numbers.TryAdd(step.Target, numbers.Count);
            shown.Add(new TraceEdge(numbers[source], lts.Labels[step.Label], numbers[step.Target]));
        }

        string cut = edges.Count > MostEdgesShown ? $", of which the first {MostEdgesShown} are listed" : "";
        var noted = trace.WithNote($"One run cannot show this failure: it rests on {edges.Count} steps{cut}.");
        noted.Graph = [.. shown];
        return noted;
    }
}
