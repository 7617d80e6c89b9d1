using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The greatest set of states from which the controller can keep every step good (Ramadge and Wonham, 1987). Each
/// round takes away the states that have no safe choice left. Both solvers stop as soon as an initial state is lost.
/// </summary>
internal sealed class SafetyGame(Arena arena)
{
    public Bdd Bad { get; } = arena.Convert(arena.Game.Netlist.Bad);

    public Bdd Winning { get; private set; } = arena.Manager.True;

    /// <summary>
    /// In a winning state, the choices that are good and lead to another: the maximally permissive supervisor.
    /// </summary>
    public Bdd SafeChoices { get; private set; } = arena.Manager.True;

    /// <summary>Solves the game, tracking registers only as they come to matter.</summary>
    /// <param name="rounds">If given, it gets the states that are left after each round.</param>
    /// <param name="acceptsPartialRegion">
    /// Whether some of the winning states will do, if they are closed and hold the initial ones.
    /// </param>
    public bool SolveWithAbstraction(List<Bdd>? rounds, bool acceptsPartialRegion)
    {
        LatchAbstraction abstraction = new(arena.Manager, arena.Registers.Select(arena.VariableOf));
        long workAtLastAttempt = 0;
        SafeChoices = arena.ChoicesEnsuring(!Bad);
        while (true)
        {
            var losing = Winning - arena.StatesForcing(SafeChoices);
            if (losing.IsFalse)
            {
                return true;
            }

            if (losing.Intersects(arena.Initial))
            {
                Winning -= losing;
                rounds?.Add(Winning);
                return false;
            }

            var removed = abstraction.Surely(losing);
            if (removed.IsFalse)
            {
                // Before refining, try to win as it is. That may take as much work as was done since the last try.
                long allowance = arena.Manager.Work - workAtLastAttempt;
                if (
                    acceptsPartialRegion
                    && arena.TryWithin(allowance, () => UnderApproximateWin(abstraction, losing)) is { } region
                )
                {
                    (Winning, SafeChoices) = region;
                    return true;
                }

                workAtLastAttempt = arena.Manager.Work;
                abstraction.Refine(losing);
                removed = abstraction.Surely(losing);
            }

            (Winning, SafeChoices) = Without(new Region(Winning, SafeChoices), removed);
            rounds?.Add(Winning);
        }
    }

    /// <summary>
    /// Solves the game with all registers. Each round starts from the winning states alone, and the safe choices are
    /// not built until the end. That is far cheaper where registers mostly store inputs, since choices then have the
    /// size of two sets of states multiplied.
    /// </summary>
    public bool SolveConcretely(List<Bdd>? rounds, Action? roundEnded)
    {
        var good = arena.ChoicesEnsuring(!Bad);
        var staying = Winning.IsTrue ? Winning : arena.ChoicesEnsuring(arena.StepsInto(Winning));
        while (true)
        {
            var kept = Winning & arena.StatesForcing(good, staying);
            if (kept.SameAs(Winning))
            {
                SafeChoices = good & staying;
                return true;
            }

            Winning = kept;
            roundEnded?.Invoke();
            rounds?.Add(Winning);
            if (!arena.Initial.IsSubsetOf(Winning))
            {
                return false;
            }

            staying = arena.ChoicesEnsuring(arena.StepsInto(Winning));
        }
    }

    /// <summary>Takes some states out of the solution, as one more round, and solves the game that is left.</summary>
    public bool SolveWithout(Bdd states, List<Bdd>? rounds)
    {
        Winning -= states;
        rounds?.Add(Winning);
        return arena.Initial.IsSubsetOf(Winning) && SolveConcretely(rounds, roundEnded: null);
    }

    /// <summary>
    /// Where the controller wins even if the environment sets the untracked registers at each step; null if the game
    /// does not start there.
    /// </summary>
    private Region? UnderApproximateWin(LatchAbstraction abstraction, Bdd losing)
    {
        Region region = new(Winning, SafeChoices);
        while (!losing.IsFalse)
        {
            var removed = abstraction.Possibly(losing);
            if (removed.Intersects(arena.Initial))
            {
                return null;
            }

            region = Without(region, removed);
            losing = region.States - arena.StatesForcing(region.Choices);
        }

        return region;
    }

    private Region Without(Region region, Bdd removed)
    {
        // No choice that is still safe leads to a state that was lost earlier, so those are don't-cares.
        var kept = region.States - removed;
        var simplified = kept.Restrict(region.States);
        var targets = simplified.Size < kept.Size ? simplified : kept;
        return new Region(kept, region.Choices.Restrict(kept) & arena.ChoicesEnsuring(arena.StepsInto(targets)));
    }

    /// <summary>Some states, and in those the choices that stay among them.</summary>
    private sealed record Region(Bdd States, Bdd Choices);
}
