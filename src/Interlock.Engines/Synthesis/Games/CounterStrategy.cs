using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A play that the environment wins. With a loop, the inputs from there on repeat for ever.</summary>
internal sealed record LosingPlay(Stimulus Stimulus, int? Loop)
{
    /// <summary>It ends with no bad step, in a state from which a marked one is out of reach.</summary>
    public bool EndsBlocked { get; init; }
}

/// <summary>How a solver arrived at the states that the controller loses.</summary>
/// <param name="Remaining">All states, and then those left after each round.</param>
/// <param name="FirstOfLiveness">The index of the first round of the liveness game.</param>
/// <param name="MissedTargets">For each round that took blocking states away, the target that they miss.</param>
internal sealed record LostRounds(List<Bdd> Remaining, int FirstOfLiveness, Dictionary<int, Bdd> MissedTargets);

/// <summary>
/// The environment's winning strategy in a game that the controller loses. Each losing state was removed in some
/// round of the solver, and the environment picks inputs to which that round had no answer. For liveness it also
/// serves its assumptions in turn: a "turn" is the index of the assumption that it is trying to make true.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="bad">The bad steps.</param>
/// <param name="lost">The solver's rounds.</param>
/// <param name="liveness">The liveness game, if it came to that.</param>
internal sealed class CounterStrategy(Arena arena, Bdd bad, LostRounds lost, LivenessGame? liveness)
{
    private readonly List<Bdd> _rounds = lost.Remaining;
    private readonly BestDefence _defence = new(arena, bad, lost, liveness);
    private readonly Dictionary<(int Round, int Turn), List<Bdd>> _waitingStates = [];

    /// <summary>An initial state that the controller loses.</summary>
    public Bdd Start => arena.Pick(arena.Initial - _rounds[^1], arena.Registers);

    /// <summary>
    /// Plays against a controller that does its best, up to a bad step, a state that blocks or a repetition.
    /// </summary>
    public LosingPlay Play()
    {
        var state = Start;
        int turn = 0;
        Stimulus stimulus = new(TrueOriginalNodes(state, arena.Registers), []);
        Dictionary<(string State, int Turn), int> firstVisits = [];
        while (!IsBlocked(state))
        {
            var position = (string.Join(' ', TrueOriginalNodes(state, arena.Registers)), turn);
            if (!firstVisits.TryAdd(position, stimulus.Inputs.Count))
            {
                return new LosingPlay(stimulus, firstVisits[position]);
            }

            var move = MoveIn(state, turn);
            var step = CompleteStep(move, _defence.AnswersTo(move.Cube, state, RoundThatRemoved(state)));
            stimulus.Inputs.Add(TrueOriginalNodes(step, arena.Game.Netlist.Inputs));
            if (step.Intersects(bad))
            {
                return new LosingPlay(stimulus, null);
            }

            turn = TurnAfter(step, turn);
            var nextValues = arena.NextStateFunctions.ConvertAll(step.Intersects);
            state = arena.Manager.Cube(arena.Registers.ConvertAll(arena.VariableOf), nextValues);
        }

        return new LosingPlay(stimulus, null) { EndsBlocked = true };
    }

    /// <summary>Whether a marked state is out of reach, whatever both players do.</summary>
    public bool IsBlocked(Bdd state)
    {
        // The only way out of the losing states leads from one that blocks to one with no fair run.
        int round = RoundThatRemoved(state);
        return round < 0 || (lost.MissedTargets.ContainsKey(round) && _defence.StepsToTarget(state, round).IsFalse);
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

    /// <summary>The move in a state that is not blocked.</summary>
    public EnvironmentMove MoveIn(Bdd state, int turn)
    {
        var stepsInto = arena.StepsIntoFrom(state);
        int round = RoundThatRemoved(state);
        var escaping =
            round < lost.FirstOfLiveness
                ? stepsInto(_rounds[round - 1])
                : ProgressingSteps(state, stepsInto, round, turn);
        var goodSteps = escaping - bad.Restrict(state);
        if (lost.MissedTargets.ContainsKey(round))
        {
            // Each way to the target has an unsafe choice, so the environment helps until the controller makes that.
            var helping = _defence.StepsToTarget(state, round);
            return new EnvironmentMove(state & arena.Pick(helping, arena.Uncontrollable), goodSteps, helping);
        }

        var winningMoves = state & arena.UnanswerableMoves(state & arena.ChoicesEnsuring(goodSteps));
        return new EnvironmentMove(state & arena.Pick(winningMoves, arena.Uncontrollable), goodSteps, null);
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

    private int RoundThatRemoved(Bdd state) => _rounds.FindIndex(remaining => !remaining.Intersects(state));

    /// <summary>Picks an answer, and then hidden inputs that spoil it, if any do.</summary>
    private Bdd CompleteStep(EnvironmentMove move, Bdd answers)
    {
        var steps = move.Cube & arena.Pick(answers, arena.Game.Controllable) & arena.AllowedSteps;
        Bdd[] inOrderOfPreference = [steps - move.GoodSteps, steps & (move.HelpingSteps ?? steps), steps];
        var preferred = inOrderOfPreference.First(some => !some.IsFalse);
        return preferred & arena.Pick(preferred, arena.Game.Hidden);
    }

    /// <summary>
    /// The steps by which the controller would advance, or wait while the turn's assumption is false.
    /// </summary>
    private Bdd ProgressingSteps(Bdd state, Func<Bdd, Bdd> stepsInto, int round, int turn)
    {
        var candidates = _rounds[round - 1];
        var kept = _rounds[round];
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
    /// The steps that would help the controller, which the environment avoids if it can.
    /// </param>
    /// <param name="HelpingSteps">In a state that blocks, the steps that it takes if it cannot.</param>
    internal readonly record struct EnvironmentMove(Bdd Cube, Bdd GoodSteps, Bdd? HelpingSteps);
}
