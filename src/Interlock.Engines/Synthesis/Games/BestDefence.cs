using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The controller in a play that it loses. Any answer would lose, but a careless one loses for the wrong reason. This
/// one stays safe for as long as it can, meets its goal as often as it can, and heads for it even when it cannot. So
/// the play ends where the requirements really conflict.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="bad">The bad steps.</param>
/// <param name="lost">The solver's rounds.</param>
/// <param name="liveness">The liveness game, if it came to that.</param>
internal sealed class BestDefence(Arena arena, Bdd bad, LostRounds lost, LivenessGame? liveness)
{
    /// <summary>
    /// For each round that took blocking states away, the ways to its target, the harmless ones first.
    /// </summary>
    private readonly Dictionary<int, ShortestWays[]> _waysToTarget = [];

    private Bdd Breach => field ??= arena.Convert(arena.Game.Breach);

    private Bdd SafeSteps =>
        field ??= (arena.AllowedSteps & arena.StepsInto(lost.Remaining[lost.FirstOfLiveness - 1])) - bad - Breach;

    private ShortestWays WaysToGoal => field ??= new ShortestWays(arena, SafeSteps, arena.Convert(arena.Game.Goal));

    /// <summary>
    /// The choices after which the goal could still be met again and again, if the environment helped.
    /// </summary>
    private Bdd ChoicesLeavingHope =>
        field ??= arena.ChoicesEnsuring(
            arena.StepsInto(new CooperativePlays(arena).FairStates(SafeSteps, [arena.Game.Goal]))
        );

    /// <summary>The best answers to a move of the environment.</summary>
    /// <param name="move">The state and the uncontrollable inputs.</param>
    /// <param name="state">The state alone.</param>
    /// <param name="round">The round that removed it.</param>
    public Bdd AnswersTo(Bdd move, Bdd state, int round)
    {
        var hidden = arena.Quantifying(arena.Game.Hidden);
        if (lost.MissedTargets.ContainsKey(round))
        {
            return move & StepsToTarget(state, round).Project(hidden);
        }

        var answers = AnswersThatLast(move, state, round);
        answers = Preferring(answers, arena.ChoicesEnsuring(!Breach.Restrict(state)));
        if (round == lost.FirstOfLiveness)
        {
            answers = Preferring(answers, WaysToGoal.FirstSteps(state).Project(hidden));
        }

        foreach (var passes in RequestsPassing())
        {
            answers = Preferring(answers, passes);
        }

        return answers;
    }

    /// <summary>
    /// The steps that bring a state which blocks nearer to its target, safe or not; false if none does.
    /// </summary>
    public Bdd StepsToTarget(Bdd state, int round)
    {
        if (!_waysToTarget.TryGetValue(round, out var ways))
        {
            var target = lost.MissedTargets[round];
            ways = [new(arena, arena.AllowedSteps - bad, target), new(arena, arena.AllowedSteps, target)];
            _waysToTarget[round] = ways;
        }

        var steps = ways.Select(way => way.FirstSteps(state)).FirstOrDefault(first => !first.IsFalse);
        return steps is null ? arena.Manager.False : RequestsPassing().Aggregate(steps, Preferring);
    }

    private static Bdd Preferring(Bdd set, Bdd preferred) => set.Intersects(preferred) ? set & preferred : set;

    /// <summary>For each filtered input, that it has the value that is requested.</summary>
    private IEnumerable<Bdd> RequestsPassing() =>
        arena.Game.Controllable.Zip(arena.Game.Requests, (input, request) =>
            !(arena.Convert(input) ^ arena.Convert(request))
        );

    private Bdd AnswersThatLast(Bdd move, Bdd state, int round)
    {
        // A state that a round of the liveness game has kept can force the goal once more. Merely staying among such
        // states would let the controller lose by idling. The first round's choices meet the goal soonest. Those of the
        // latest round meet it most often, if need be by detours that make no sense to a reader.
        if (round > lost.FirstOfLiveness)
        {
            var soonest = move & liveness!.ProgressChoicesByRound[lost.FirstOfLiveness] & ChoicesLeavingHope;
            return soonest.IsFalse ? move & liveness.ProgressChoicesByRound[round - 1] : soonest;
        }

        var stepsInto = arena.StepsIntoFrom(state);
        for (int earlier = round - 1; earlier >= 0; earlier--)
        {
            var answers = move & arena.ChoicesEnsuring(stepsInto(lost.Remaining[earlier]) - bad.Restrict(state));
            if (!answers.IsFalse)
            {
                return answers;
            }
        }

        return move & arena.PossibleChoices;
    }
}
