using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// Decides a formula of the µ-calculus as a parity game on pairs of a state and a node (Stirling, 1995). Before it
/// builds the game, it tries a search that stores no edges. That settles every formula which only says what must never
/// happen, and what must stay possible.
/// </summary>
/// <param name="table">The formula on the system.</param>
/// <param name="prefix">If it is given, only its vertices have moves, and the refuter loses at the others.</param>
internal sealed class ModalChecker(NodeTable table, PartialGame? prefix = null)
{
    // The memory that is counted against the budget. A vertex is taken to have as many moves as the average state.
    private const int BytesPerVertex = 64;
    private const long BytesPerMove = 16;
    private const int BytesPerPosition = 4 * BytesPerVertex;

    /// <summary>Fewer would track the budget more closely, and consult it more often.</summary>
    private const int VerticesPerReservation = 4096;

    /// <summary>Each attempt to shorten a cycle may search the whole game.</summary>
    private const int MostFixpointsTried = 4;

    private readonly List<int> _stateOfVertex = [];
    private readonly List<int> _nodeOfVertex = [];
    private readonly ShortestPlay _plays = new(table);
    private ParityGame _game = null!;

    /// <summary>Why a formula is false in the initial state, or null if it is true.</summary>
    public GamePosition? Refute(ModalNode formula)
    {
        var root = table.Of(formula);
        int initial = table.Lts.Initial;
        if (prefix is null && root.IsSafety && TryDecideBySearch(initial, root, out var refutation))
        {
            return refutation;
        }

        Solve(initial, root);
        return _game.WinnerOf(0) == Player.Verifier ? null : BuildRefutation(initial, root);
    }

    /// <summary>
    /// Searches the safety nodes for a way to a node that is false. Gives up at the first node that is about neither
    /// safety nor reachability.
    /// </summary>
    private bool TryDecideBySearch(int initial, FormulaNode root, out GamePosition? refutation)
    {
        BackwardReachability reachability = new(table);

        VisitAction Classify(int state, FormulaNode node)
        {
            if (node.IsSafety)
            {
                return VisitAction.Expand;
            }

            return !node.IsFalse && reachability.IsTrue(state, node) == true ? VisitAction.Skip : VisitAction.Stop;
        }

        refutation = _plays.Find(initial, root, Classify, out var last);
        if (last is null)
        {
            return true;
        }

        var lastNode = table.Of(last.Node);
        if (lastNode.IsFalse)
        {
            return true;
        }

        if (reachability.IsTrue(last.State, lastNode) != false)
        {
            return false;
        }

        // The verdict is known. The game from here on is needed only to show why.
        Solve(last.State, lastNode);
        FollowStrategy(last);
        ShortenCycle(last);
        return true;
    }

    private void Solve(int state, FormulaNode root)
    {
        var moves = BuildGame(state, root);
        _game = ParityGame.Solve(moves, OwnerOf, vertex => NodeAt(vertex).Priority, table.Budget, GroupByComponent);
    }

    private Player OwnerOf(int vertex)
    {
        var node = NodeAt(vertex);
        return node.IsUniversal || IsOpen(_stateOfVertex[vertex], node) ? Player.Refuter : Player.Verifier;
    }

    private bool IsOpen(int state, FormulaNode node) => prefix is not null && prefix.IsOpen(state, node.Formula);

    private FormulaNode NodeAt(int vertex) => table[_nodeOfVertex[vertex]];

    /// <summary>
    /// Groups the vertices by the strongly connected components of the formula. Those are far cheaper to find than
    /// the game's own, and serve as well.
    /// </summary>
    private Lts GroupByComponent()
    {
        LtsBuilder builder = new(new Budget());
        for (int node = 0; node < table.Count; node++)
        {
            foreach (var successor in table[node].KnownSuccessors)
            {
                builder.Add(0, successor.Index);
            }

            builder.EndState();
        }

        int[] componentOf = StronglyConnectedComponents.Find(builder.Build([]), label: null, out int count);
        return StronglyConnectedComponents.Members([.. _nodeOfVertex.ConvertAll(node => componentOf[node])], count);
    }

    /// <summary>The moves of all vertices that can be reached from one, which becomes vertex 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lts BuildGame(int initial, FormulaNode root)
    {
        // The edges are counted with the vertices, against the table's share of the budget.
        LtsBuilder builder = new(new Budget(memoryBytes: table.Budget.MemoryLimit));
        FindOrAddVertex(initial, root);
        for (int vertex = 0; vertex < _stateOfVertex.Count; vertex++)
        {
            int state = _stateOfVertex[vertex];
            var node = NodeAt(vertex);
            if (!IsOpen(state, node))
            {
                AddMoves(builder, state, node);
            }

            builder.EndState();
        }

        return builder.Build([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddMoves(LtsBuilder builder, int state, FormulaNode node)
    {
        foreach (var operand in node.Now)
        {
            builder.Add(0, FindOrAddVertex(state, operand));
        }

        if (!node.LooksAhead)
        {
            return;
        }

        foreach (var (target, label) in table.Lts[state])
        {
            foreach (var operand in node.After(label))
            {
                builder.Add(0, FindOrAddVertex(target, operand));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindOrAddVertex(int state, FormulaNode node)
    {
        ref int slot = ref node.VertexSlot(state);
        if (slot == 0)
        {
            _stateOfVertex.Add(state);
            _nodeOfVertex.Add(node.Index);
            slot = _stateOfVertex.Count;
            if (slot % VerticesPerReservation == 0)
            {
                long bytesOfMoves = BytesPerMove * table.Lts.Transitions / table.Lts.States;
                table.Reserve(VerticesPerReservation * (BytesPerVertex + bytesOfMoves));
            }
        }

        return slot - 1;
    }

    /// <summary>
    /// A shortest way out of the safety nodes, and then a short cycle or else the refuter's strategy.
    /// </summary>
    private GamePosition BuildRefutation(int initial, FormulaNode root)
    {
        VisitAction Classify(int state, FormulaNode node)
        {
            if (_game.WinnerOf(node.VertexAt(state)) != Player.Refuter)
            {
                return VisitAction.Skip;
            }

            return node.IsSafety ? VisitAction.Expand : VisitAction.Stop;
        }

        GamePosition? endOfLeadIn = null;
        var leadIn = root.IsSafety ? _plays.Find(initial, root, Classify, out endOfLeadIn) : null;
        var start = endOfLeadIn ?? new GamePosition(initial, root.Formula);
        FollowStrategy(start);
        ShortenCycle(start);
        return leadIn ?? start;
    }

    /// <summary>Adds all the positions that can follow one while the refuter keeps to its winning strategy.</summary>
    private void FollowStrategy(GamePosition start)
    {
        int startVertex = table.Of(start.Node).VertexAt(start.State);
        Dictionary<int, GamePosition> positions = new() { [startVertex] = start };
        Queue<int> pending = new([startVertex]);
        while (pending.TryDequeue(out int vertex))
        {
            table.Reserve(BytesPerPosition);
            foreach (var (label, target) in MovesInRefutation(vertex))
            {
                if (positions.TryAdd(target, new GamePosition(_stateOfVertex[target], NodeAt(target).Formula)))
                {
                    pending.Enqueue(target);
                }

                positions[vertex].Moves.Add((label, positions[target]));
            }
        }
    }

    /// <summary>The refuter's one choice, or all the verifier's, with the one that holds out longest first.</summary>
    private IEnumerable<(int Label, int Vertex)> MovesInRefutation(int vertex)
    {
        var node = NodeAt(vertex);
        var moves = MovesOf(_stateOfVertex[vertex], node);
        return node.IsUniversal
            ? moves.Where(move => move.Vertex == _game.ChoiceAt(vertex)).Take(1)
            : moves.OrderByDescending(move => _game.RankOf(move.Vertex));
    }

    private IEnumerable<(int Label, int Vertex)> MovesOf(int state, FormulaNode node)
    {
        foreach (var operand in node.Now)
        {
            yield return (GamePosition.NoStep, operand.VertexAt(state));
        }

        foreach (var (target, label) in node.LooksAhead ? table.Lts[state].ToArray() : [])
        {
            foreach (var operand in node.After(label))
            {
                yield return (label, operand.VertexAt(target));
            }
        }
    }

    /// <summary>
    /// A strategy may wander before it repeats. If it is a plain lasso, a shortest cycle through one of its first
    /// least fixpoints serves better, or failing that, through the start of its loop.
    /// </summary>
    private void ShortenCycle(GamePosition start)
    {
        var positions = start.ReachablePositions();
        if (!positions.TrueForAll(position => position.Moves.Count == 1))
        {
            return;
        }

        var leastFixpoints = positions.Where(position => position.Node.Priority % 2 == 1).Take(MostFixpointsTried);
        var loopStart = positions[^1].Moves[0].Target;
        foreach (var position in leastFixpoints.Append(loopStart))
        {
            if (TryCloseCycleAt(position))
            {
                return;
            }
        }
    }

    /// <summary>Redirects a position into a shortest cycle back to itself on which the refuter alone moves.</summary>
    private bool TryCloseCycleAt(GamePosition position)
    {
        // An even priority on the cycle could make it the verifier's.
        static bool MayBeOnCycle(FormulaNode node) => node.IsUniversal && node.Priority % 2 != 0;

        var startNode = table.Of(position.Node);

        VisitAction Classify(int state, FormulaNode node)
        {
            if (state == position.State && node == startNode)
            {
                return VisitAction.Stop;
            }

            return MayBeOnCycle(node) && !IsOpen(state, node) ? VisitAction.Expand : VisitAction.Skip;
        }

        if (!MayBeOnCycle(startNode) || _plays.Find(position.State, startNode, Classify, out var last) is not { } cycle)
        {
            return false;
        }

        last!.Moves.Add(cycle.Moves[0]);
        position.Moves[0] = cycle.Moves[0];
        return true;
    }
}
