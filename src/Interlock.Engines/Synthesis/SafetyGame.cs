using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis;

/// <summary>
/// The greatest set of states from which the controller can keep every step good (Ramadge and Wonham, 1987). It keeps the choices
/// that are still safe, and in each round takes away those that lead into the states just lost.
/// </summary>
internal sealed class SafetyGame(Arena arena)
{
    public Bdd Bad { get; } = arena.Of(arena.Game.Netlist.Bad);

    public Bdd Winning { get; private set; } = arena.Manager.True;

    /// <summary>In a winning state, the choices that are good and lead to another: the maximally permissive supervisor.</summary>
    public Bdd Safe { get; private set; } = arena.Manager.True;

    /// <summary>Solves the game, but stops as soon as an initial state is lost.</summary>
    /// <param name="rounds">If given, it gets the states that are left after each round.</param>
    public bool Solve(List<Bdd>? rounds)
    {
        Safe = arena.Ensuring(!Bad);
        while (Winning - arena.Answering(Safe) is { IsFalse: false } lost)
        {
            var before = Winning;
            Winning -= lost;
            rounds?.Add(Winning);
            if (lost.Intersects(arena.Initial))
            {
                return false;
            }

            // No choice that is still safe leads to a state that was lost earlier, so those do not matter.
            var small = Winning.Restrict(before);
            Safe = Safe.Restrict(Winning) & arena.Ensuring(arena.Into(small.Size < Winning.Size ? small : Winning));
        }

        return true;
    }
}
