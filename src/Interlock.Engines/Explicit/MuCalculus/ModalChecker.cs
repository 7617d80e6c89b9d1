using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// Decides a formula of the µ-calculus as a game on pairs of a state and a node (Stirling, 1995). A search comes first
/// that stores no edges; it settles every formula that only says what must never happen, and what must stay possible.
/// </summary>
/// <param name="table">The formula on the system.</param>
/// <param name="prefix">If it is given, only its vertices have moves, and the refuter loses at the others.</param>
internal sealed class ModalChecker(NodeTable table, PartialGame? prefix = null)
{
    private const int BytesPerVertex = 64;

    private readonly List<int> _states = [];
    private readonly List<int> _nodes = [];
    private readonly ShortestPlay _plays = new(table);
    private ParityGame _game = null!;

    /// <summary>Why a formula is false in the initial state, or null if it is true.</summary>
    public GamePosition? Refute(ModalNode formula)
    {
        var (root, initial) = (table.Of(formula), table.Lts.Initial);
        BackwardReachability possibilities = new(table);
        VisitAction Meet(int state, FormulaNode node) =>
            node.IsSafety ? VisitAction.GoOn
            : !node.IsFalse && possibilities.IsTrue(state, node) == true ? VisitAction.Pass
            : VisitAction.Arrive;
        if (prefix is null && root.IsSafety && _plays.Find(initial, root, Meet, out var last) is var play)
        {
            if (last is null || table.Of(last.Node).IsFalse)
            {
                return play;
            }

            if (possibilities.IsTrue(last.State, table.Of(last.Node)) == false)
            {
                Solve(last.State, table.Of(last.Node));
                FollowStrategy(last);
                ShortenCycle(last);
                return play;
            }
        }

        Solve(initial, root);
        return _game.WinnerOf(0) == Player.Verifier ? null : Explain(initial, root);
    }

    private void Solve(int state, FormulaNode root) =>
        _game = new ParityGame(Build(state, root), OwnerOf, vertex => NodeAt(vertex).Priority, table.Budget, Layers);

    private Player OwnerOf(int vertex)
    {
        var node = NodeAt(vertex);
        return node.IsUniversal || IsOpen(_states[vertex], node) ? Player.Refuter : Player.Verifier;
    }

    private bool IsOpen(int state, FormulaNode node) => prefix is not null && prefix.IsOpen(state, node.Formula);

    private FormulaNode NodeAt(int vertex) => table[_nodes[vertex]];

    /// <summary>The components of the formula, which are far cheaper to find than those of the game, and serve as well.</summary>
    private Lts Layers()
    {
        LtsBuilder builder = new(new Budget());
        while (builder.States < table.Count)
        {
            table[builder.States].Successors.ToList().ForEach(successor => builder.Add(0, successor.Index));
            builder.EndState();
        }

        int[] components = StronglyConnectedComponents.Of(builder.Build([]), null, out int count);
        return StronglyConnectedComponents.Members([.. _nodes.ConvertAll(node => components[node])], count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lts Build(int initial, FormulaNode root)
    {
        // The edges are counted with the vertices, against the table's share of the budget.
        LtsBuilder builder = new(new Budget(memoryBytes: table.Budget.MemoryLimit));
        for (VertexOf(initial, root); builder.States < _states.Count; builder.EndState())
        {
            var (state, node) = (_states[builder.States], NodeAt(builder.States));
            if (IsOpen(state, node))
            {
                continue;
            }

            foreach (var part in node.Now)
            {
                builder.Add(0, VertexOf(state, part));
            }

            foreach (var (target, label) in node.LooksAhead ? table.Lts[state] : default)
            {
                foreach (var part in node.After(label))
                {
                    builder.Add(0, VertexOf(target, part));
                }
            }
        }

        return builder.Build([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int VertexOf(int state, FormulaNode node)
    {
        ref int vertex = ref node.VertexAt(state);
        if (vertex == 0)
        {
            _states.Add(state);
            _nodes.Add(node.Index);
            if ((vertex = _states.Count) % 4096 == 0)
            {
                table.Reserve(4096 * (BytesPerVertex + (16L * table.Lts.Transitions / table.Lts.States)));
            }
        }

        return vertex - 1;
    }

    private bool IsRefuted(int state, FormulaNode node) => _game.WinnerOf(node.VertexAt(state) - 1) == Player.Refuter;

    /// <summary>A shortest way to where more than safety is at stake, and from there a short cycle or else the refuter's strategy.</summary>
    private GamePosition Explain(int initial, FormulaNode root)
    {
        GamePosition? entry = null;
        var leadIn = root.IsSafety
            ? _plays.Find(
                initial,
                root,
                (state, node) =>
                    !IsRefuted(state, node) ? VisitAction.Pass
                    : node.IsSafety ? VisitAction.GoOn
                    : VisitAction.Arrive,
                out entry
            )
            : null;
        var start = entry ?? new GamePosition(initial, root.Formula);
        FollowStrategy(start);
        ShortenCycle(start);
        return leadIn ?? start;
    }

    private IEnumerable<(int Label, int Vertex)> MovesOf(int state, FormulaNode node) =>
        node
            .Now.Select(part => (GamePosition.NoStep, part.VertexAt(state) - 1))
            .Concat(
                (node.LooksAhead ? table.Lts[state].ToArray() : []).SelectMany(edge =>
                    node.After(edge.Label).Select(part => (edge.Label, part.VertexAt(edge.Target) - 1))
                )
            );

    private void FollowStrategy(GamePosition start)
    {
        Dictionary<int, GamePosition> positions = new() { [table.Of(start.Node).VertexAt(start.State) - 1] = start };
        for (Queue<int> pending = new(positions.Keys); pending.TryDequeue(out int vertex); )
        {
            table.Reserve(4 * BytesPerVertex);
            var moves = MovesOf(_states[vertex], NodeAt(vertex));
            foreach (
                var (label, target) in NodeAt(vertex).IsUniversal
                    ? moves.Where(move => move.Vertex == _game.ChoiceAt(vertex)).Take(1)
                    : moves.OrderByDescending(move => _game.OrderOf(move.Vertex))
            )
            {
                if (positions.TryAdd(target, new GamePosition(_states[target], NodeAt(target).Formula)))
                {
                    pending.Enqueue(target);
                }

                positions[vertex].Moves.Add((label, positions[target]));
            }
        }
    }

    /// <summary>A strategy may wander before it repeats. Where it is a plain lasso, a shortest cycle through one of its first least fixpoints serves better.</summary>
    private void ShortenCycle(GamePosition start)
    {
        const int Attempts = 4;
        var all = start.Reachable();
        foreach (
            var position in all.TrueForAll(own => own.Moves.Count == 1)
                ? all.Where(own => own.Node.Priority % 2 == 1).Take(Attempts).Append(all[^1].Moves[0].Target)
                : []
        )
        {
            var own = table.Of(position.Node);
            VisitAction Meet(int state, FormulaNode node)
            {
                if (state == position.State && node == own)
                {
                    return VisitAction.Arrive;
                }

                return node.IsUniversal && node.Priority % 2 != 0 && !IsOpen(state, node)
                    ? VisitAction.GoOn
                    : VisitAction.Pass;
            }

            if (
                own.IsUniversal
                && own.Priority % 2 != 0
                && _plays.Find(position.State, own, Meet, out var last) is { } cycle
            )
            {
                last!.Moves.Add(cycle.Moves[0]);
                position.Moves[0] = cycle.Moves[0];
                return;
            }
        }
    }
}
