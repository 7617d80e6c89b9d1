using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// The start of a formula's game, built breadth first on the states that the formula asks for. A vertex at the frontier
/// is open. A player who wins even if every open vertex is lost also wins the whole game, however that goes on, which
/// is the three-valued model checking of Bruns and Godefroid (CAV 1999). So any verdict that rests on finitely many
/// states is reached, with any alternation, in an endless model too.
/// </summary>
internal sealed class PartialGame(PartialGraph graph, ModalFormula formula, Budget budget) : IDisposable
{
    private const int BytesPerVertex = 128;

    /// <summary>
    /// What evaluating data costs, as a number of moves. It keeps a formula with many instances in its share.
    /// </summary>
    private const int EvaluationCost = 2;

    private readonly Dictionary<long, int> _numbers = [];
    private readonly List<Vertex> _vertices = [];
    private readonly Dictionary<long, ModalNode[]> _after = [];
    private readonly List<int> _targets = [];
    private long _reserved;

    /// <summary>
    /// Whether all vertices that were found have been looked at, so that more work would add nothing.
    /// </summary>
    public bool IsExhausted { get; private set; }

    /// <summary>
    /// Builds the game in the order of the steps from the start, so its first refutation is a shortest.
    /// </summary>
    /// <param name="mostWork">The number of vertices and moves after which it stops.</param>
    /// <param name="labelBound">A state with a label from this on is left open.</param>
    public void Build(long mostWork, int labelBound)
    {
        long evaluationsBefore = formula.Evaluations;
        long Work() => _vertices.Count + _targets.Count + (EvaluationCost * (formula.Evaluations - evaluationsBefore));

        List<int> level = [VertexOf(graph.Start(), formula.Root)];
        bool skippedAny = false;
        while (level.Count > 0)
        {
            List<int> next = [];
            for (int i = 0; i < level.Count; i++)
            {
                if (Work() > mostWork)
                {
                    return;
                }

                skippedAny |= !TryExpand(level[i], labelBound, level, next);
            }

            level = next;
        }

        IsExhausted = !skippedAny;
    }

    /// <summary>Whether a node in a state has none of its moves in this game.</summary>
    public bool IsOpen(int state, ModalNode node) =>
        !_numbers.TryGetValue(Pair(node.Number, state), out int vertex) || _vertices[vertex].IsOpen;

    public Verdict Solve()
    {
        LtsBuilder builder = new(new Budget(memoryBytes: budget.MemoryLimit), _targets.Count);
        foreach (var vertex in _vertices)
        {
            for (int move = vertex.FirstMove; move < vertex.EndOfMoves; move++)
            {
                builder.Add(0, _targets[move]);
            }

            builder.EndState();
        }

        var moves = builder.Build([]);
        Lazy<Lts> components = new(() =>
            StronglyConnectedComponents.Members(StronglyConnectedComponents.Of(moves, null, out int count), count)
        );
        bool Wins(Player player)
        {
            // Who has to move at an open vertex is stuck there, and loses.
            Player OwnerOf(int vertex) => _vertices[vertex].IsOpen ? player : _vertices[vertex].Owner;
            ParityGame game = new(moves, OwnerOf, vertex => _vertices[vertex].Priority, budget, () => components.Value);
            return game.WinnerOf(0) == player;
        }

        if (Wins(Player.Refuter))
        {
            return Verdict.Fails;
        }

        return Wins(Player.Verifier) ? Verdict.Holds : Verdict.Unknown;
    }

    public void Dispose() => budget.Release(_reserved);

    /// <summary>A key for two numbers. The last term, which the first number fixes, spreads the hash codes.</summary>
    private static long Pair(int high, int low) => ((long)high << 32) + low + (high * 0x3779B1L & 0x7FFFFFFF);

    /// <summary>Adds a vertex's moves, and queues their targets in this level or the next.</summary>
    private bool TryExpand(int number, int labelBound, List<int> level, List<int> next)
    {
        var vertex = _vertices[number];
        var node = vertex.Node;
        if (!vertex.IsOpen || node.Undecided is not null)
        {
            return true;
        }

        var steps = node.LooksAhead ? graph.StepsOf(vertex.State) : [];
        if (Array.Exists(steps, step => step.Label >= labelBound))
        {
            return false;
        }

        int firstMove = _targets.Count;
        foreach (var part in node.Now)
        {
            AddMove(vertex.State, part, level);
        }

        foreach (var (target, label) in steps)
        {
            foreach (var part in After(node, label))
            {
                AddMove(target, part, next);
            }
        }

        _vertices[number] = vertex with { FirstMove = firstMove, EndOfMoves = _targets.Count, IsOpen = false };
        return true;
    }

    private void AddMove(int state, ModalNode node, List<int> queue)
    {
        int target = VertexOf(state, node);
        _targets.Add(target);
        if (_vertices[target].IsOpen)
        {
            queue.Add(target);
        }
    }

    private ModalNode[] After(ModalNode node, int label)
    {
        long key = Pair(node.Number, label);
        if (!_after.TryGetValue(key, out var parts))
        {
            parts = node.After(label);
            _after[key] = parts;
        }

        return parts;
    }

    private int VertexOf(int state, ModalNode node)
    {
        long key = Pair(node.Number, state);
        if (_numbers.TryGetValue(key, out int number))
        {
            return number;
        }

        if (_vertices.Count % 1024 == 0)
        {
            budget.ThrowIfSpent();
            budget.Reserve(1024 * BytesPerVertex);
            _reserved += 1024 * BytesPerVertex;
        }

        _numbers[key] = _vertices.Count;
        _vertices.Add(new Vertex(state, node, node.IsConjunction ? Player.Refuter : Player.Verifier, node.Priority));
        return _vertices.Count - 1;
    }

    private readonly record struct Vertex(
        int State,
        ModalNode Node,
        Player Owner,
        int Priority,
        int FirstMove = 0,
        int EndOfMoves = 0,
        bool IsOpen = true
    );
}
