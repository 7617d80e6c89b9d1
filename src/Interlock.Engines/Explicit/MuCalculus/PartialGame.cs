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
    /// What evaluating data costs, as a number of moves. Counting it keeps a formula with many instances within the
    /// limit on work.
    /// </summary>
    private const int EvaluationCost = 2;

    /// <summary>Fewer would track the budget more closely, and consult it more often.</summary>
    private const int VerticesPerReservation = 1024;

    private readonly Dictionary<long, int> _vertexNumbers = [];
    private readonly List<Vertex> _vertices = [];
    private readonly Dictionary<long, ModalNode[]> _operandsAfter = [];

    /// <summary>The targets of all moves. Each vertex has a range of them.</summary>
    private readonly List<int> _targets = [];
    private long _reservedBytes;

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

        List<int> level = [FindOrAddVertex(graph.Start(), formula.Root)];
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
        !_vertexNumbers.TryGetValue(KeyOf(node.Number, state), out int vertex) || _vertices[vertex].IsOpen;

    /// <summary>The verdict of the whole game, if the part that has been built decides it.</summary>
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
        Lazy<Lts> components = new(() => ComponentsOf(moves));

        bool Wins(Player player)
        {
            // An open vertex has no moves, so giving it to the player makes it a loss for that player.
            Player OwnerOf(int vertex) => _vertices[vertex].IsOpen ? player : _vertices[vertex].Owner;
            int PriorityOf(int vertex) => _vertices[vertex].Priority;

            var game = ParityGame.Solve(moves, OwnerOf, PriorityOf, budget, () => components.Value);
            return game.WinnerOf(0) == player;
        }

        if (Wins(Player.Refuter))
        {
            return Verdict.Fails;
        }

        return Wins(Player.Verifier) ? Verdict.Holds : Verdict.Unknown;
    }

    public void Dispose() => budget.Release(_reservedBytes);

    private static Lts ComponentsOf(Lts moves)
    {
        int[] componentOf = StronglyConnectedComponents.Find(moves, label: null, out int count);
        return StronglyConnectedComponents.Members(componentOf, count);
    }

    /// <summary>A key for two numbers. The last term, which the first number fixes, spreads the hash codes.</summary>
    private static long KeyOf(int high, int low) => ((long)high << 32) + low + (high * 0x3779B1L & 0x7FFFFFFF);

    /// <summary>
    /// Adds a vertex's moves, and queues their targets: in this level if they stay in the state, and otherwise in the
    /// next. Gives false if the bound on labels keeps the vertex open.
    /// </summary>
    private bool TryExpand(int number, int labelBound, List<int> level, List<int> next)
    {
        var vertex = _vertices[number];
        var node = vertex.Node;
        if (!vertex.IsOpen || node.UndecidedReason is not null)
        {
            return true;
        }

        var steps = node.HasModalities ? graph.StepsOf(vertex.State) : [];
        if (Array.Exists(steps, step => step.Label >= labelBound))
        {
            return false;
        }

        int firstMove = _targets.Count;
        foreach (var operand in node.SameStateParts)
        {
            AddMove(vertex.State, operand, level);
        }

        foreach (var (target, label) in steps)
        {
            foreach (var operand in OperandsAfter(node, label))
            {
                AddMove(target, operand, next);
            }
        }

        _vertices[number] = vertex with { FirstMove = firstMove, EndOfMoves = _targets.Count, IsOpen = false };
        return true;
    }

    private void AddMove(int state, ModalNode node, List<int> queue)
    {
        int target = FindOrAddVertex(state, node);
        _targets.Add(target);
        if (_vertices[target].IsOpen)
        {
            queue.Add(target);
        }
    }

    private ModalNode[] OperandsAfter(ModalNode node, int label)
    {
        long key = KeyOf(node.Number, label);
        if (!_operandsAfter.TryGetValue(key, out var operands))
        {
            operands = node.After(label);
            _operandsAfter[key] = operands;
        }

        return operands;
    }

    private int FindOrAddVertex(int state, ModalNode node)
    {
        long key = KeyOf(node.Number, state);
        if (_vertexNumbers.TryGetValue(key, out int number))
        {
            return number;
        }

        if (_vertices.Count % VerticesPerReservation == 0)
        {
            budget.ThrowIfSpent();
            budget.Reserve(VerticesPerReservation * BytesPerVertex);
            _reservedBytes += VerticesPerReservation * BytesPerVertex;
        }

        _vertexNumbers[key] = _vertices.Count;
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
