using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A play that the environment wins. With a loop, the inputs from there on repeat for ever.</summary>
internal sealed record LosingPlay(Stimulus Stimulus, int? Loop);

/// <summary>
/// The environment's winning strategy in a game that the controller loses. Each losing state was removed in some
/// round of the solver, and the environment picks inputs to which that round had no answer. For liveness it also
/// serves its assumptions in turn: a "turn" is the index of the assumption that it is trying to make true.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="bad">The bad steps.</param>
/// <param name="rounds">All states, and then those left after each round.</param>
/// <param name="safetyRounds">How many of those belong to the safety game.</param>
/// <param name="liveness">The liveness game, if it came to that.</param>
internal sealed class CounterStrategy(Arena arena, Bdd bad, List<Bdd> rounds, int safetyRounds, LivenessGame? liveness)
{
    private readonly Dictionary<(int Round, int Turn), List<Bdd>> _waitingStates = [];

    /// <summary>An initial state that the controller loses.</summary>
    public Bdd Start => arena.Pick(arena.Initial - rounds[^1], arena.Registers);

    /// <summary>
    /// Plays against a controller that holds out as long as it can, up to a bad step or a repetition.
    /// </summary>
    public LosingPlay Play()
    {
        var state = Start;
        int turn = 0;
        Stimulus stimulus = new(TrueOriginalNodes(state, arena.Registers), []);
        Dictionary<(string State, int Turn), int> firstVisits = [];
        while (true)
        {
            var position = (string.Join(' ', TrueOriginalNodes(state, arena.Registers)), turn);
            if (!firstVisits.TryAdd(position, stimulus.Inputs.Count))
            {
                return new LosingPlay(stimulus, firstVisits[position]);
            }

            var step = StepAgainstBestDefence(state, turn);
            stimulus.Inputs.Add(TrueOriginalNodes(step, arena.Game.Netlist.Inputs));
            if (step.Intersects(bad))
            {
                return new LosingPlay(stimulus, null);
            }

            turn = TurnAfter(step, turn);
            var nextValues = arena.NextStateFunctions.ConvertAll(step.Intersects);
            state = arena.Manager.Cube(arena.Registers.ConvertAll(arena.VariableOf), nextValues);
        }
    }

    /// <summary>The assumption to serve next.</summary>
    public int TurnAfter(Bdd step, int turn)
    {
        if (liveness is not null && step.Intersects(liveness.Assumptions[turn]))
        {
            return (turn + 1) % liveness.Assumptions.Count;
        }

        return turn;
    }

    public EnvironmentMove MoveIn(Bdd state, int turn)
    {
        var stepsInto = arena.StepsIntoFrom(state);
        int round = RoundThatRemoved(state);
        var escaping =
            round < safetyRounds ? stepsInto(rounds[round - 1]) : ProgressingSteps(state, stepsInto, round, turn);
        var goodSteps = escaping - bad.Restrict(state);
        var winningMoves = state & arena.UnanswerableMoves(state & arena.ChoicesEnsuring(goodSteps));
        return new EnvironmentMove(state & arena.Pick(winningMoves, arena.Uncontrollable), goodSteps);
    }

    /// <summary>The whole step if the controller gives one of some answers; false if none is possible.</summary>
    public Bdd StepWithAnswer(Bdd state, int turn, Bdd answers)
    {
        var move = MoveIn(state, turn);
        var possible = move.Cube & answers & arena.PossibleChoices;
        return possible.IsFalse ? arena.Manager.False : CompleteStep(move, possible);
    }

    private HashSet<int> TrueOriginalNodes(Bdd cube, IReadOnlyList<Literal> leaves) =>
        [.. arena.TrueLeaves(cube, leaves).Select(leaf => arena.Game.OriginOf(leaf).Node)];

    private int RoundThatRemoved(Bdd state) => rounds.FindIndex(remaining => !remaining.Intersects(state));

    private Bdd StepAgainstBestDefence(Bdd state, int turn)
    {
        var stepsInto = arena.StepsIntoFrom(state);
        var move = MoveIn(state, turn);
        var answers = LongestLastingAnswers(state, move, stepsInto);

        // Among those, pass each request on unchanged if possible.
        foreach (var (input, request) in arena.Game.Controllable.Zip(arena.Game.Requests))
        {
            var passing = answers - (arena.Convert(input) ^ arena.Convert(request));
            if (!passing.IsFalse)
            {
                answers = passing;
            }
        }

        return CompleteStep(move, answers);
    }

    /// <summary>The answers that lead to the states which were removed last.</summary>
    private Bdd LongestLastingAnswers(Bdd state, EnvironmentMove move, Func<Bdd, Bdd> stepsInto)
    {
        for (int round = RoundThatRemoved(state) - 1; round >= 0; round--)
        {
            var answers = move.Cube & arena.ChoicesEnsuring(stepsInto(rounds[round]) - bad.Restrict(state));
            if (!answers.IsFalse)
            {
                return answers;
            }
        }

        return move.Cube & arena.PossibleChoices;
    }

    /// <summary>Picks an answer, and then hidden inputs that spoil it.</summary>
    private Bdd CompleteStep(EnvironmentMove move, Bdd answers)
    {
        var choice = move.Cube & arena.Pick(answers, arena.Game.Controllable);
        return choice & arena.Pick((choice & arena.AllowedSteps) - move.GoodSteps, arena.Game.Hidden);
    }

    /// <summary>
    /// The steps by which the controller would advance, or wait while the turn's assumption is false.
    /// </summary>
    private Bdd ProgressingSteps(Bdd state, Func<Bdd, Bdd> stepsInto, int round, int turn)
    {
        var candidates = rounds[round - 1];
        var kept = rounds[round];
        var assumption = liveness!.Assumptions[turn];
        if (!_waitingStates.TryGetValue((round, turn), out var waiting))
        {
            var advancing = liveness.AdvancingSteps(arena.StepsInto, candidates, kept);
            waiting = [.. liveness.WaitingStates(candidates, advancing, assumption)];
            _waitingStates[(round, turn)] = waiting;
        }

        var lastToHoldState = waiting.FindLast(state.Intersects)!;
        return liveness.AdvancingSteps(stepsInto, candidates, kept) | (stepsInto(lastToHoldState) - assumption);
    }

    /// <summary>The environment's half of a step.</summary>
    /// <param name="Cube">The state and the uncontrollable inputs.</param>
    /// <param name="GoodSteps">
    /// The steps that would help the controller, and that this move keeps it from forcing.
    /// </param>
    internal readonly record struct EnvironmentMove(Bdd Cube, Bdd GoodSteps);
}
