using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>
/// Decides whether one state simulates another, as a game on the pairs of states that they reach. The refuter takes a
/// step of the implementation, and the verifier must match it in the specification. The verifier wins every endless
/// play. So a winning strategy of the refuter is finite, and can be read as a formula.
/// </summary>
internal sealed class SimulationGame(Lts lts, Budget budget)
{
    /// <summary>In place of a label to match, at a vertex where it is the refuter's turn.</summary>
    private const int NoChallenge = -1;
    private const int BytesPerVertex = 120;

    private readonly Dictionary<(int, int, int), int> _numbers = [];
    private readonly List<(int Implementation, int Specification, int Challenge)> _vertices = [];
    private readonly Dictionary<int, HmlFormula> _formulas = [];

    /// <summary>
    /// A formula that is true of the implementation and false of the specification; null if the specification
    /// simulates the implementation.
    /// </summary>
    public HmlFormula? Refute(int implementation, int specification)
    {
        var moves = BuildMoves(implementation, specification);
        var game = ParityGame.Solve(
            moves,
            ownerOf: vertex => _vertices[vertex].Challenge == NoChallenge ? Player.Refuter : Player.Verifier,
            priorityOf: _ => ModalNode.NoFixpoint,
            budget,
            components: () => StronglyConnectedComponents.Members(new int[moves.States], count: 1)
        );
        return game.WinnerOf(0) == Player.Refuter ? FormulaAt(0, game, moves) : null;
    }

    private Lts BuildMoves(int initialImplementation, int initialSpecification)
    {
        LtsBuilder builder = new(budget);
        FindOrAddVertex(initialImplementation, initialSpecification, NoChallenge);
        for (int vertex = 0; vertex < _vertices.Count; vertex++)
        {
            var (implementation, specification, challenge) = _vertices[vertex];
            if (challenge != NoChallenge)
            {
                foreach (var (target, _) in lts[specification, challenge])
                {
                    builder.Add(0, FindOrAddVertex(implementation, target, NoChallenge));
                }
            }
            else if (implementation != specification)
            {
                // A state simulates itself, so only a pair of different states gives the refuter any moves.
                foreach (var (target, label) in lts[implementation])
                {
                    builder.Add(0, FindOrAddVertex(target, specification, label));
                }
            }

            builder.EndState();
        }

        return builder.Build([]);
    }

    /// <summary>The refuter's winning step, after which a formula holds that refutes each possible answer.</summary>
    private HmlFormula FormulaAt(int vertex, ParityGame game, Lts moves)
    {
        if (!_formulas.TryGetValue(vertex, out var formula))
        {
            int choice = game.ChoiceAt(vertex);
            var refutations = moves[choice].ToArray().Select(answer => FormulaAt(answer.Target, game, moves));
            formula = new HmlFormula(HmlOperator.Diamond, _vertices[choice].Challenge, HmlFormula.And(refutations));
            _formulas[vertex] = formula;
        }

        return formula;
    }

    private int FindOrAddVertex(int implementation, int specification, int challenge)
    {
        var vertex = (implementation, specification, challenge);
        if (_numbers.TryAdd(vertex, _vertices.Count))
        {
            budget.Reserve(BytesPerVertex);
            _vertices.Add(vertex);
        }

        return _numbers[vertex];
    }
}
