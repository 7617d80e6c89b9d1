using Interlock.Core;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Picks the choices that the controller of a game which is won is made of. A supervisor that only keeps winning
/// possible often meets a liveness goal as it is. Only if it does not is progress forced.
/// </summary>
internal static class WinningChoices
{
    /// <exception cref="LimitException">Each controller that was tried either blocks or misses the goal.</exception>
    public static Bdd Of(Arena arena, SafetyGame safety, NonBlockingGame? nonBlocking, LivenessGame? liveness)
    {
        Bdd? WithoutBlocking(Bdd choices) => nonBlocking is null ? choices : nonBlocking.TrySteer(choices);

        if (liveness is null)
        {
            // The safe choices keep the targets within reach, so steering succeeds.
            return WithoutBlocking(safety.SafeChoices)!;
        }

        if (
            WithoutBlocking(safety.SafeChoices & arena.ChoicesEnsuring(arena.StepsInto(liveness.Winning))) is
            { } staying
        )
        {
            staying &= Supervisor.Split(arena, staying).DeterministicChoices();
            if (!CanMissGoal(arena, staying))
            {
                return staying;
            }
        }

        return WithoutBlocking(liveness.ProgressChoices) ?? throw new LimitException(UndecidedGame.BlocksOrMissesGoal);
    }

    private static bool CanMissGoal(Arena arena, Bdd choices)
    {
        CooperativePlays plays = new(arena);
        var steps = arena.AllowedSteps & choices;
        var missingGoal = plays.FairStates(steps - arena.Convert(arena.Game.Goal));
        return plays.StatesLeadingTo(steps, missingGoal).Intersects(arena.Initial);
    }
}
