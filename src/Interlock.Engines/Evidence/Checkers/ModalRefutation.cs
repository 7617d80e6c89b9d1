using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Engines.Explicit.MuCalculus;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>The one way from a refuter's strategy to a user's trace.</summary>
internal static class ModalRefutation
{
    private const int MostEdgesShown = 200;

    public static Trace Verify(ActionGraph graph, ModalNode formula, GamePosition root, Budget budget)
    {
        var positions = root.Reachable();
        Check(graph, formula, positions, budget);

        List<Edge> steps = [];
        Dictionary<GamePosition, int> stepsBefore = [];
        var last = root;
        for (; stepsBefore.TryAdd(last, steps.Count) && last.Moves is [var (label, next), ..]; last = next)
        {
            steps.AddRange(label == GamePosition.NoStep ? [] : [new Edge(next.State, label)]);
        }

        int? loop = stepsBefore[last] < steps.Count ? stepsBefore[last] : null;
        var trace = graph.TraceOf(steps, loop);
        trace.Explaining = new(new ModalExplainer(graph, root, steps, trace).Explain());
        if (last.Moves.Count == 0 && last.Node.LooksAhead)
        {
            trace = trace.WithNote($"In the last state, {ModalExplainer.Falsity(last.Node.Source)}.");
        }

        List<(int From, Edge Step)> edges =
        [
            .. positions
                .SelectMany(position =>
                    position
                        .Moves.Where(move => move.Label != GamePosition.NoStep)
                        .Select(move => (position.State, new Edge(move.Target.State, move.Label)))
                )
                .Distinct(),
        ];
        if (edges.Except(steps.Select((step, i) => (i == 0 ? root.State : steps[i - 1].Target, step))).Any())
        {
            Dictionary<int, int> numbers = new() { [root.State] = 0 };
            int NumberOf(int state) => numbers.TryAdd(state, numbers.Count) ? numbers.Count - 1 : numbers[state];
            trace = trace.WithNote(
                $"One run cannot show this failure: it rests on {edges.Count} steps{(edges.Count > MostEdgesShown ? $", of which the first {MostEdgesShown} are listed" : "")}."
            );
            trace.Graph =
            [
                .. edges
                    .Take(MostEdgesShown)
                    .Select(edge => new TraceEdge(
                        NumberOf(edge.From),
                        graph.Lts.Labels[edge.Step.Label],
                        NumberOf(edge.Step.Target)
                    )),
            ];
        }

        return trace;
    }

    /// <summary>Each move must be one of the game's, each disjunction must have all its moves, and no cycle may be led by a greatest fixpoint.</summary>
    private static void Check(ActionGraph graph, ModalNode formula, List<GamePosition> positions, Budget budget)
    {
        var lts = graph.Lts;
        Replay.Require(
            positions[0].State == lts.Initial && positions[0].Node == formula,
            "does not start with the formula in the initial state"
        );
        Dictionary<(ModalNode, int), ModalNode[]> after = [];
        ModalNode[] After(ModalNode node, int label) =>
            after.TryGetValue((node, label), out var parts) ? parts : after[(node, label)] = node.After(label);
        foreach (var position in positions)
        {
            budget.ThrowIfSpent();
            var (state, node) = (position.State, position.Node);
            Replay.Require(node.Undecided is null, "rests on a part of the formula that is undecided");
            Replay.Require(!node.LooksAhead || graph.IsExpanded(state), "rests on a state whose steps are not known");
            HashSet<(int, int, ModalNode)> legal =
            [
                .. node.Now.Select(part => (GamePosition.NoStep, state, part)),
                .. lts[state]
                    .ToArray()
                    .SelectMany(edge => After(node, edge.Label).Select(part => (edge.Label, edge.Target, part))),
            ];
            var made = position.Moves.Select(move => (move.Label, move.Target.State, move.Target.Node));
            Replay.Require(
                node.IsConjunction ? position.Moves.Count == 1 && legal.IsSupersetOf(made) : legal.SetEquals(made),
                "makes a move that the formula does not have, or leaves one out"
            );
        }

        var numbers = positions.Index().ToDictionary(position => position.Item, position => position.Index);
        foreach (
            int even in positions
                .Select(position => position.Node.Priority)
                .Where(priority => priority % 2 == 0)
                .Distinct()
        )
        {
            LtsBuilder builder = new(new Budget());
            foreach (var position in positions)
            {
                position
                    .Moves.FindAll(_ => position.Node.Priority <= even)
                    .ForEach(move => builder.Add(0, numbers[move.Target]));
                builder.EndState();
            }

            int[] components = StronglyConnectedComponents.Of(builder.Build([]), null, out _);
            bool IsOnCycle(GamePosition position) =>
                position.Moves.Exists(move => components[numbers[move.Target]] == components[numbers[position]]);
            Replay.Require(
                !positions.Exists(position => position.Node.Priority == even && IsOnCycle(position)),
                "goes round a greatest fixpoint for ever"
            );
        }
    }
}
