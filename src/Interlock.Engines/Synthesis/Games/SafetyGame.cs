using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The greatest set of states from which the controller can keep every step good (Ramadge and Wonham, 1987). Each round takes
/// away the states that have no safe choice left.
/// </summary>
internal sealed class SafetyGame(Arena arena)
{
    public Bdd Bad { get; } = arena.Of(arena.Game.Netlist.Bad);

    public Bdd Winning { get; private set; } = arena.Manager.True;

    /// <summary>In a winning state, the choices that are good and lead to another: the maximally permissive supervisor.</summary>
    public Bdd Safe { get; private set; } = arena.Manager.True;

    /// <summary>Solves the game, tracking registers only as they come to matter. It stops as soon as an initial state is lost.</summary>
    /// <param name="rounds">If given, it gets the states that are left after each round.</param>
    /// <param name="takesAnyWin">Whether some of the winning states will do, if they are closed and hold the initial ones.</param>
    public bool Solve(List<Bdd>? rounds, bool takesAnyWin)
    {
        LatchAbstraction abstraction = new(
            arena.Manager,
            arena.Game.Netlist.Registers.Select(register => arena.VariableOf(register.Current))
        );
        long workAtAttempt = 0;
        Safe = arena.Ensuring(!Bad);
        while (Winning - arena.Answering(Safe) is { IsFalse: false } doomed)
        {
            if (doomed.Intersects(arena.Initial))
            {
                Winning -= doomed;
                rounds?.Add(Winning);
                return false;
            }

            var lost = abstraction.Surely(doomed);
            if (lost.IsFalse)
            {
                // An attempt may take as much work as has been done since the last.
                if (
                    takesAnyWin
                    && arena.Within(arena.Manager.Work - workAtAttempt, () => SureWin(abstraction, doomed)) is { } sure
                )
                {
                    (Winning, Safe) = sure;
                    return true;
                }

                workAtAttempt = arena.Manager.Work;
                abstraction.Refine(doomed);
                lost = abstraction.Surely(doomed);
            }

            (Winning, Safe) = Without(new Region(Winning, Safe), lost);
            rounds?.Add(Winning);
        }

        return true;
    }

    /// <summary>
    /// Solves the game with all registers. Each round starts from the winning states alone, and the safe choices are never built until the end. That is far
    /// cheaper where registers mostly store inputs, since choices then have the size of two sets of states multiplied.
    /// </summary>
    public bool SolveAfresh(List<Bdd>? rounds, Action roundEnded)
    {
        var good = arena.Ensuring(!Bad);
        for (var staying = arena.Manager.True; ; staying = arena.Ensuring(arena.Into(Winning)))
        {
            var left = Winning & arena.Answering(good, staying);
            if (left.SameAs(Winning))
            {
                Safe = good & staying;
                return true;
            }

            Winning = left;
            roundEnded();
            rounds?.Add(Winning);
            if (!arena.Initial.IsSubsetOf(Winning))
            {
                return false;
            }
        }
    }

    /// <summary>Where the controller wins even if the environment sets the untracked registers at each step; null if it does not start there.</summary>
    private Region? SureWin(LatchAbstraction abstraction, Bdd doomed)
    {
        Region region = new(Winning, Safe);
        for (; !doomed.IsFalse; doomed = region.States - arena.Answering(region.Choices))
        {
            var lost = abstraction.Possibly(doomed);
            if (lost.Intersects(arena.Initial))
            {
                return null;
            }

            region = Without(region, lost);
        }

        return region;
    }

    private Region Without(Region region, Bdd lost)
    {
        // No choice that is still safe leads to a state that was lost earlier, so those do not matter.
        var left = region.States - lost;
        var small = left.Restrict(region.States);
        return new Region(
            left,
            region.Choices.Restrict(left) & arena.Ensuring(arena.Into(small.Size < left.Size ? small : left))
        );
    }

    /// <summary>Some states, and in those the choices that stay among them.</summary>
    private sealed record Region(Bdd States, Bdd Choices);
}
