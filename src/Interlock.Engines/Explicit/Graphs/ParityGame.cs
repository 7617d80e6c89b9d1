using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Graphs;

internal enum Player : byte
{
    /// <summary>The winner of a vertex that has not been decided.</summary>
    Nobody,
    Verifier,
    Refuter,
}

/// <summary>
/// Solves a parity game. A player who cannot move loses. The verifier wins an endless play if the highest priority
/// that recurs is even, or if none recurs. Components are solved from the bottom up. One whose priorities have a single
/// parity is won at once, so a game without alternation takes linear time. The others go to Zielonka's algorithm
/// (TCS 1998).
/// </summary>
internal sealed class ParityGame
{
    /// <summary>Fewer would notice a spent budget sooner, and read the clock more often.</summary>
    private const int VerticesPerBudgetCheck = 4096;

    private readonly Lts _graph;
    private readonly Func<int, Player> _ownerOf;
    private readonly Func<int, int> _priorityOf;
    private readonly Budget _budget;
    private readonly Player[] _winners;
    private readonly int[] _strategy;
    private readonly int[] _ranks;

    /// <summary>For each vertex, how many of its moves still stay out of the attractor that is being built.</summary>
    private readonly int[] _escapes;

    /// <summary>
    /// The subgame that Zielonka's algorithm solves at some depth is the vertices marked with that depth.
    /// </summary>
    private readonly int[] _depths;
    private int _decidedCount;

    private ParityGame(Lts graph, Func<int, Player> ownerOf, Func<int, int> priorityOf, Budget budget)
    {
        _graph = graph;
        _ownerOf = ownerOf;
        _priorityOf = priorityOf;
        _budget = budget;
        _winners = new Player[graph.States];
        _strategy = new int[graph.States];
        _ranks = new int[graph.States];
        _escapes = new int[graph.States];
        _depths = new int[graph.States];
    }

    /// <summary>Solves a game as far as is needed to know who wins vertex 0.</summary>
    /// <param name="graph">The moves.</param>
    /// <param name="ownerOf">Who moves at a vertex.</param>
    /// <param name="priorityOf">A vertex's priority; below 0 is none.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="components">Gives the members of some components, such that no move leads to a later one.</param>
    public static ParityGame Solve(
        Lts graph,
        Func<int, Player> ownerOf,
        Func<int, int> priorityOf,
        Budget budget,
        Func<Lts> components
    )
    {
        ParityGame game = new(graph, ownerOf, priorityOf, budget);
        game.SolveDeadEnds();
        if (game.WinnerOf(0) == Player.Nobody)
        {
            game.SolveComponents(components());
        }

        return game;
    }

    public Player WinnerOf(int vertex) => _winners[vertex];

    /// <summary>The move of the winner at a vertex that it owns.</summary>
    public int ChoiceAt(int vertex) => _strategy[vertex];

    /// <summary>Higher for a vertex that was decided later, and so is further from the end of a play.</summary>
    public int RankOf(int vertex) => _ranks[vertex];

    private static Player Opponent(Player player) => player == Player.Verifier ? Player.Refuter : Player.Verifier;

    private static Player FavouredBy(int priority) => priority % 2 == 1 ? Player.Refuter : Player.Verifier;

    /// <summary>Decides the vertices from which a player can force the other to get stuck.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveDeadEnds()
    {
        List<int> deadEnds = [];
        for (int vertex = 0; vertex < _graph.States; vertex++)
        {
            _escapes[vertex] = _graph[vertex].Length;
            if (_escapes[vertex] == 0)
            {
                deadEnds.Add(vertex);
            }
        }

        foreach (var winner in (Player[])[Player.Refuter, Player.Verifier])
        {
            var won = deadEnds.FindAll(vertex => _ownerOf(vertex) != winner);
            foreach (int vertex in won)
            {
                _winners[vertex] = winner;
            }

            Propagate(won);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveComponents(Lts members)
    {
        for (int component = 0; component < members.States && _winners[0] == Player.Nobody; component++)
        {
            List<int>? undecided = null;
            foreach (var (vertex, _) in members[component])
            {
                if (_winners[vertex] == Player.Nobody)
                {
                    undecided ??= [];
                    undecided.Add(vertex);
                }
            }

            // Any move from here to a decided vertex loses for its owner, or propagation would have taken it.
            if (undecided is not null)
            {
                SolveByZielonka(undecided, depth: 1);
                Propagate(undecided);
            }
        }
    }

    /// <summary>Extends some decided vertices to their winners' attractors in the whole game, nearest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propagate(List<int> decided)
    {
        // Reversing the graph is costly, and is put off until it is needed.
        if (decided.Count == 0)
        {
            return;
        }

        var reversed = _graph.Reversed;
        for (int i = 0; i < decided.Count; i++)
        {
            int vertex = decided[i];
            var winner = _winners[vertex];
            _ranks[vertex] = ++_decidedCount;
            if (_decidedCount % VerticesPerBudgetCheck == 0)
            {
                _budget.ThrowIfSpent();
            }

            foreach (var (source, _) in reversed[vertex])
            {
                if (_winners[source] == Player.Nobody && (_ownerOf(source) == winner || --_escapes[source] == 0))
                {
                    _winners[source] = winner;
                    _strategy[source] = vertex;
                    decided.Add(source);
                }
            }
        }
    }

    /// <summary>Solves a subgame in which every vertex has a move.</summary>
    private void SolveByZielonka(List<int> vertices, int depth)
    {
        while (vertices.Count > 0)
        {
            _budget.ThrowIfSpent();
            SetDepth(vertices, depth);

            // The player whom the highest priority favours is given all that it can attract to that priority.
            int highest = vertices.Max(_priorityOf);
            var player = FavouredBy(highest);
            bool hasBothParities = vertices.Exists(vertex =>
                _priorityOf(vertex) >= 0 && FavouredBy(_priorityOf(vertex)) != player
            );
            var targets = hasBothParities ? vertices.FindAll(vertex => _priorityOf(vertex) == highest) : vertices;
            foreach (int vertex in targets)
            {
                _winners[vertex] = player;
                _strategy[vertex] = AnyMoveInSubgame(vertex, depth);
            }

            var rest = hasBothParities ? RemoveAttractor(vertices, player, targets, depth) : [];
            SolveByZielonka(rest, depth + 1);

            // What the opponent wins in the rest, it wins here too. If that is anything, all else is solved again.
            var lost = rest.FindAll(vertex => _winners[vertex] != player);
            SetDepth(vertices, depth);
            var remaining = lost.Count == 0 ? [] : RemoveAttractor(vertices, Opponent(player), lost, depth);
            SetDepth(vertices, depth - 1);
            vertices = remaining;
        }
    }

    private void SetDepth(List<int> vertices, int depth)
    {
        foreach (int vertex in vertices)
        {
            _depths[vertex] = depth;
        }
    }

    private int AnyMoveInSubgame(int vertex, int depth)
    {
        foreach (var (target, _) in _graph[vertex])
        {
            if (_depths[target] == depth)
            {
                return target;
            }
        }

        throw new EvidenceException("a part of a game has a vertex with no move");
    }

    /// <summary>
    /// Gives a player the vertices of a subgame from which it can force a play to some targets, and returns the others.
    /// </summary>
    private List<int> RemoveAttractor(List<int> vertices, Player player, List<int> targets, int depth)
    {
        foreach (int vertex in vertices)
        {
            _escapes[vertex] = 0;
            foreach (var (successor, _) in _graph[vertex])
            {
                _escapes[vertex] += _depths[successor] == depth ? 1 : 0;
            }
        }

        // From here on, a vertex of the subgame is in the attractor just if it has no escapes.
        List<int> attractor = [.. targets];
        foreach (int vertex in targets)
        {
            _escapes[vertex] = 0;
        }

        for (int i = 0; i < attractor.Count; i++)
        {
            foreach (var (source, _) in _graph.Reversed[attractor[i]])
            {
                if (_depths[source] != depth || _escapes[source] <= 0)
                {
                    continue;
                }

                if (_ownerOf(source) == player || _escapes[source] == 1)
                {
                    _winners[source] = player;
                    _strategy[source] = attractor[i];
                    _escapes[source] = 0;
                    attractor.Add(source);
                }
                else
                {
                    _escapes[source]--;
                }
            }
        }

        return vertices.FindAll(vertex => _escapes[vertex] > 0);
    }
}
