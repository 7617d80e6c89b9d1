using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;
using Interlock.Engines.Explicit.MuCalculus;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Checks that a strategy wins the parity game of a µ-calculus formula for the refuter. It must choose one legal move
/// at each conjunction, and answer every move at each disjunction. A finite play then ends at an empty disjunction,
/// which is false. An infinite play is won if the highest priority on each cycle is odd, that of a least fixpoint.
/// </summary>
/// <param name="graph">The system, as far as it is explored.</param>
/// <param name="positions">All the positions that the strategy reaches, from the first on.</param>
/// <param name="budget">The limits.</param>
internal sealed class RefuterStrategyCheck(ActionGraph graph, List<GamePosition> positions, Budget budget)
{
    private readonly Dictionary<(ModalNode Node, int Label), ModalNode[]> _partsAfterLabel = [];

    /// <summary>Checks that the strategy shows a formula to be false in the initial state.</summary>
    /// <exception cref="EvidenceException">It does not.</exception>
    public void Verify(ModalNode formula)
    {
        CircuitReplay.Require(
            positions[0].State == graph.Lts.Initial && positions[0].Node == formula,
            "does not start with the formula in the initial state"
        );
        foreach (var position in positions)
        {
            budget.ThrowIfSpent();
            VerifyMoves(position);
        }

        var numbers = positions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var priorities = positions.Select(position => position.Node.Priority).Distinct();
        foreach (int even in priorities.Where(priority => priority % 2 == 0))
        {
            CircuitReplay.Require(
                !HasCycleWithHighestPriority(even, numbers),
                "goes round a greatest fixpoint for ever"
            );
        }
    }

    private void VerifyMoves(GamePosition position)
    {
        var node = position.Node;
        CircuitReplay.Require(node.UndecidedReason is null, "rests on a part of the formula that is undecided");
        CircuitReplay.Require(
            !node.HasModalities || graph.IsExpanded(position.State),
            "rests on a state whose steps are not known"
        );

        var legal = LegalMoves(position.State, node);
        var made = position.Moves.Select(move => (move.Label, move.Target.State, move.Target.Node));
        CircuitReplay.Require(
            node.IsConjunction ? position.Moves.Count == 1 && legal.IsSupersetOf(made) : legal.SetEquals(made),
            "makes a move that the formula does not have, or leaves one out"
        );
    }

    private HashSet<(int Label, int State, ModalNode Node)> LegalMoves(int state, ModalNode node)
    {
        HashSet<(int, int, ModalNode)> moves =
        [
            .. node.SameStateParts.Select(part => (GamePosition.NoStep, state, part)),
        ];
        foreach (var edge in graph.Lts[state])
        {
            foreach (var part in PartsAfter(node, edge.Label))
            {
                moves.Add((edge.Label, edge.Target, part));
            }
        }

        return moves;
    }

    private ModalNode[] PartsAfter(ModalNode node, int label)
    {
        if (!_partsAfterLabel.TryGetValue((node, label), out var parts))
        {
            parts = node.After(label);
            _partsAfterLabel[(node, label)] = parts;
        }

        return parts;
    }

    private bool HasCycleWithHighestPriority(int priority, Dictionary<GamePosition, int> numbers)
    {
        // A position with a higher priority keeps no moves, so no cycle that is left passes through one.
        LtsBuilder builder = new(new Budget());
        foreach (var position in positions)
        {
            if (position.Node.Priority <= priority)
            {
                foreach (var move in position.Moves)
                {
                    builder.Add(0, numbers[move.Target]);
                }
            }

            builder.EndState();
        }

        int[] components = StronglyConnectedComponents.Find(builder.Build([]), null, out _);

        bool IsOnCycle(GamePosition position) =>
            position.Moves.Exists(move => components[numbers[move.Target]] == components[numbers[position]]);

        return positions.Exists(position => position.Node.Priority == priority && IsOnCycle(position));
    }
}
