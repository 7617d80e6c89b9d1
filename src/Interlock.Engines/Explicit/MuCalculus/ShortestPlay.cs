using System.Runtime.CompilerServices;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>What a search does on meeting a node in a state.</summary>
internal enum VisitAction
{
    Pass,
    GoOn,
    Arrive,
}

/// <summary>Finds a play with the fewest steps of the system, through pairs of a state and a node.</summary>
internal sealed class ShortestPlay(NodeTable table)
{
    private Visit[] _visits = [];
    private int _count;
    private int _search;

    /// <summary>A play of at least one move, as a chain of positions; null if there is none.</summary>
    /// <param name="state">Where it starts.</param>
    /// <param name="node">With what.</param>
    /// <param name="meet">Judges each pair that is met, once.</param>
    /// <param name="last">The end of the chain.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GamePosition? Find(
        int state,
        FormulaNode node,
        Func<int, FormulaNode, VisitAction> meet,
        out GamePosition? last
    )
    {
        (_count, last) = (0, null);
        _search++;
        Add(state, node, -1, GamePosition.NoStep);
        for (int layer = 0, stepped = 0; stepped < _count; )
        {
            for (; layer < _count; layer++)
            {
                foreach (var part in table[_visits[layer].Node].Now)
                {
                    if (Meet(_visits[layer].State, part, layer, GamePosition.NoStep, meet))
                    {
                        return Chain(out last);
                    }
                }
            }

            for (int end = layer; stepped < end; stepped++)
            {
                var from = table[_visits[stepped].Node];
                foreach (var (target, label) in from.LooksAhead ? table.Lts[_visits[stepped].State] : default)
                {
                    foreach (var part in from.After(label))
                    {
                        if (Meet(target, part, stepped, label, meet))
                        {
                            return Chain(out last);
                        }
                    }
                }
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Meet(int state, FormulaNode node, int parent, int label, Func<int, FormulaNode, VisitAction> meet)
    {
        var meeting = node.Visit(state, _search) ? meet(state, node) : VisitAction.Pass;
        if (meeting != VisitAction.Pass)
        {
            Add(state, node, parent, label);
        }

        return meeting == VisitAction.Arrive;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int state, FormulaNode node, int parent, int label)
    {
        if (_count == _visits.Length)
        {
            var larger = table.Allocate<Visit>(Math.Max(1024, checked(2 * _count)));
            _visits.CopyTo(larger, 0);
            _visits = larger;
        }

        _visits[_count++] = new Visit(node.Index, state, parent, label);
    }

    private GamePosition Chain(out GamePosition last)
    {
        var first = last = new GamePosition(_visits[_count - 1].State, table[_visits[_count - 1].Node].Formula);
        for (var visit = _visits[_count - 1]; visit.Parent >= 0; visit = _visits[visit.Parent])
        {
            first = new GamePosition(_visits[visit.Parent].State, table[_visits[visit.Parent].Node].Formula)
            {
                Moves = { (visit.Label, first) },
            };
        }

        return first;
    }

    private readonly record struct Visit(int Node, int State, int Parent, int Label);
}
