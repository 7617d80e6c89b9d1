using System.Runtime.CompilerServices;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>What a search does on meeting a node in a state.</summary>
internal enum VisitAction
{
    Skip,
    Expand,

    /// <summary>The pair is a goal, and ends the play.</summary>
    Stop,
}

/// <summary>
/// Finds a play with the fewest steps of the system, by breadth-first search through pairs of a state and a node. A
/// move within a state counts for nothing, so each layer is closed under those moves before any step is taken from it.
/// </summary>
internal sealed class ShortestPlay(NodeTable table)
{
    private const int NoParent = -1;
    private const int InitialCapacity = 1024;

    /// <summary>The queue of the search, which is kept whole so that the play can be traced back.</summary>
    private Visit[] _visits = [];
    private int _count;
    private int _searchNumber;

    /// <summary>A play of at least one move, as a chain of positions; null if there is none.</summary>
    /// <param name="state">The state in which it starts.</param>
    /// <param name="node">The node at which it starts.</param>
    /// <param name="classify">Is asked once about each pair that a move leads to.</param>
    /// <param name="last">The end of the chain.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GamePosition? Find(
        int state,
        FormulaNode node,
        Func<int, FormulaNode, VisitAction> classify,
        out GamePosition? last
    )
    {
        _count = 0;
        _searchNumber++;
        Add(state, node, NoParent, GamePosition.NoStep);

        // The visits before these indices have had their moves within the state, and their steps, followed.
        int closed = 0;
        int stepped = 0;
        while (stepped < _count)
        {
            for (; closed < _count; closed++)
            {
                foreach (var operand in table[_visits[closed].Node].Now)
                {
                    if (ReachesGoal(_visits[closed].State, operand, closed, GamePosition.NoStep, classify))
                    {
                        return TraceBack(out last);
                    }
                }
            }

            for (; stepped < closed; stepped++)
            {
                var source = table[_visits[stepped].Node];
                if (!source.LooksAhead)
                {
                    continue;
                }

                foreach (var (target, label) in table.Lts[_visits[stepped].State])
                {
                    foreach (var operand in source.After(label))
                    {
                        if (ReachesGoal(target, operand, stepped, label, classify))
                        {
                            return TraceBack(out last);
                        }
                    }
                }
            }
        }

        last = null;
        return null;
    }

    /// <summary>Follows one move, and queues its target if that is new and wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ReachesGoal(
        int state,
        FormulaNode node,
        int parent,
        int label,
        Func<int, FormulaNode, VisitAction> classify
    )
    {
        var action = node.TryVisit(state, _searchNumber) ? classify(state, node) : VisitAction.Skip;
        if (action != VisitAction.Skip)
        {
            Add(state, node, parent, label);
        }

        return action == VisitAction.Stop;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int state, FormulaNode node, int parent, int label)
    {
        if (_count == _visits.Length)
        {
            var larger = table.Allocate<Visit>(Math.Max(InitialCapacity, checked(2 * _count)));
            _visits.CopyTo(larger, 0);
            _visits = larger;
        }

        _visits[_count++] = new Visit(node.Index, state, parent, label);
    }

    /// <summary>The play that ends in the latest visit.</summary>
    private GamePosition TraceBack(out GamePosition last)
    {
        var visit = _visits[_count - 1];
        last = PositionOf(visit);
        var first = last;
        while (visit.Parent != NoParent)
        {
            var parent = _visits[visit.Parent];
            var earlier = PositionOf(parent);
            earlier.Moves.Add((visit.Label, first));
            first = earlier;
            visit = parent;
        }

        return first;
    }

    private GamePosition PositionOf(Visit visit) => new(visit.State, table[visit.Node].Formula);

    /// <summary>A pair of a node and a state, with the visit and the label by which it was reached.</summary>
    private readonly record struct Visit(int Node, int State, int Parent, int Label);
}
