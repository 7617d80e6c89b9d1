using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Graphs;

internal enum Player : byte
{
    Nobody,
    Verifier,
    Refuter,
}

/// <summary>
/// Solves a parity game. A player who cannot move loses; an endless play is the verifier's if the highest priority that
/// recurs is even, or if none does. Components are solved from the bottom up. One whose priorities have a single parity is
/// won at once, so a game without alternation takes linear time; the others go to Zielonka's algorithm (TCS 1998).
/// </summary>
internal sealed class ParityGame
{
    private readonly Lts _graph;
    private readonly Func<int, Player> _ownerOf;
    private readonly Func<int, int> _priorityOf;
    private readonly Budget _budget;
    private readonly Player[] _winners;
    private readonly int[] _choices;
    private readonly int[] _order;
    private readonly int[] _waysOut;
    private readonly int[] _depths;
    private int _decided;

    /// <summary>Solves the game as far as is needed to know who wins vertex 0.</summary>
    /// <param name="graph">The moves.</param>
    /// <param name="ownerOf">Who moves at a vertex.</param>
    /// <param name="priorityOf">A vertex's priority; below 0 is none.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="components">Gives the members of some components, such that no move leads to a later one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ParityGame(
        Lts graph,
        Func<int, Player> ownerOf,
        Func<int, int> priorityOf,
        Budget budget,
        Func<Lts> components
    )
    {
        (_graph, _ownerOf, _priorityOf, _budget) = (graph, ownerOf, priorityOf, budget);
        (_winners, _choices, _order, _waysOut, _depths) = (
            new Player[graph.States],
            new int[graph.States],
            new int[graph.States],
            new int[graph.States],
            new int[graph.States]
        );
        List<int> stuck = [];
        for (int vertex = 0; vertex < graph.States; vertex++)
        {
            if ((_waysOut[vertex] = graph[vertex].Length) == 0)
            {
                stuck.Add(vertex);
            }
        }

        foreach (var winner in (Player[])[Player.Refuter, Player.Verifier])
        {
            var won = stuck.FindAll(vertex => ownerOf(vertex) != winner);
            won.ForEach(vertex => _winners[vertex] = winner);
            Propagate(won);
        }

        if (_winners[0] == Player.Nobody)
        {
            SolveComponents(components());
        }
    }

    public Player WinnerOf(int vertex) => _winners[vertex];

    /// <summary>The move of the winner at a vertex that it owns.</summary>
    public int ChoiceAt(int vertex) => _choices[vertex];

    /// <summary>Higher for a vertex that was decided later, and so is further from an end.</summary>
    public int OrderOf(int vertex) => _order[vertex];

    private static Player Opponent(Player player) => player == Player.Verifier ? Player.Refuter : Player.Verifier;

    private static Player Favoured(int priority) => priority % 2 == 1 ? Player.Refuter : Player.Verifier;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveComponents(Lts members)
    {
        for (int component = 0; component < members.States && _winners[0] == Player.Nobody; component++)
        {
            List<int>? open = null;
            foreach (var (vertex, _) in members[component])
            {
                if (_winners[vertex] == Player.Nobody)
                {
                    (open ??= []).Add(vertex);
                }
            }

            if (open is not null)
            {
                Solve(open, 1);
                Propagate(open);
            }
        }
    }

    /// <summary>Decides all that follows from some decided vertices, nearest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propagate(List<int> decided)
    {
        var reversed = decided.Count == 0 ? _graph : _graph.Reversed;
        for (int i = 0; i < decided.Count; i++)
        {
            var (vertex, winner) = (decided[i], _winners[decided[i]]);
            if ((_order[vertex] = ++_decided) % 4096 == 0)
            {
                _budget.ThrowIfSpent();
            }

            foreach (var (source, _) in reversed[vertex])
            {
                if (_winners[source] == Player.Nobody && (_ownerOf(source) == winner || --_waysOut[source] == 0))
                {
                    (_winners[source], _choices[source]) = (winner, vertex);
                    decided.Add(source);
                }
            }
        }
    }

    /// <summary>Solves a part of the game in which every vertex has a move. While it does, the part's vertices are those with this depth.</summary>
    private void Solve(List<int> vertices, int depth)
    {
        while (vertices.Count > 0)
        {
            _budget.ThrowIfSpent();
            vertices.ForEach(vertex => _depths[vertex] = depth);
            int highest = vertices.Max(_priorityOf);
            var player = Favoured(highest);
            bool isMixed = vertices.Exists(vertex =>
                _priorityOf(vertex) >= 0 && Favoured(_priorityOf(vertex)) != player
            );
            var seeds = isMixed ? vertices.FindAll(vertex => _priorityOf(vertex) == highest) : vertices;
            seeds.ForEach(vertex => (_winners[vertex], _choices[vertex]) = (player, AnyMove(vertex, depth)));
            var rest = isMixed ? Outside(vertices, player, seeds, depth) : [];
            Solve(rest, depth + 1);

            var lost = rest.FindAll(vertex => _winners[vertex] != player);
            vertices.ForEach(vertex => _depths[vertex] = depth);
            var remaining = lost.Count == 0 ? [] : Outside(vertices, Opponent(player), lost, depth);
            vertices.ForEach(vertex => _depths[vertex] = depth - 1);
            vertices = remaining;
        }
    }

    private int AnyMove(int vertex, int depth)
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

    /// <summary>Gives a player the vertices from which it can force a play to some seeds, and returns the others.</summary>
    private List<int> Outside(List<int> vertices, Player player, List<int> seeds, int depth)
    {
        foreach (int vertex in vertices)
        {
            _waysOut[vertex] = 0;
            foreach (var (target, _) in _graph[vertex])
            {
                _waysOut[vertex] += _depths[target] == depth ? 1 : 0;
            }
        }

        List<int> attracted = [.. seeds];
        seeds.ForEach(vertex => _waysOut[vertex] = 0);
        for (int i = 0; i < attracted.Count; i++)
        {
            foreach (var (source, _) in _graph.Reversed[attracted[i]])
            {
                if (
                    _depths[source] == depth
                    && _waysOut[source] > 0
                    && (_ownerOf(source) == player || _waysOut[source] == 1)
                )
                {
                    (_winners[source], _choices[source], _waysOut[source]) = (player, attracted[i], 0);
                    attracted.Add(source);
                }
                else if (_depths[source] == depth && _waysOut[source] > 0)
                {
                    _waysOut[source]--;
                }
            }
        }

        return vertices.FindAll(vertex => _waysOut[vertex] > 0);
    }
}
