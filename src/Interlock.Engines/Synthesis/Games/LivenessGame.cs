using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// GR(1) synthesis (Piterman, Pnueli and Sa'ar, VMCAI 2006), on steps and with all goals counted off into one. The controller wins where it
/// can meet the goal and stay winning, or come nearer to that, or stay as near for as long as the environment neglects one assumption.
/// </summary>
internal sealed class LivenessGame(Arena arena, SafetyGame safety)
{
    private readonly Bdd _goal = arena.Of(arena.Game.Goal);

    public List<Bdd> Assumptions { get; } =
        arena.Game.Assumptions.Count == 0 ? [arena.Manager.True] : arena.Convert(arena.Game.Assumptions);

    public Bdd Winning { get; private set; } = safety.Winning;

    /// <summary>In a winning state, the choices that make progress, or need make none.</summary>
    public Bdd Progress { get; private set; } = arena.Manager.False;

    /// <summary>Solves the game, but stops as soon as an initial state is lost.</summary>
    /// <param name="rounds">If given, it gets the states that are left after each round.</param>
    public bool Solve(List<Bdd>? rounds)
    {
        while (Attract() is var kept && !kept.SameAs(Winning))
        {
            rounds?.Add(kept);
            Winning = kept;
            if (!arena.Initial.IsSubsetOf(kept))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The steps that meet the goal and end among the hopeful states, or end among the nearer ones.</summary>
    public Bdd Advancing(Func<Bdd, Bdd> into, Bdd hopeful, Bdd nearer) => (_goal & into(hopeful)) | into(nearer);

    /// <summary>Ever fewer states, down to those where the controller can advance, or else wait while an assumption is false.</summary>
    public IEnumerable<Bdd> Waiting(Bdd hopeful, Bdd advancing, Bdd assumption)
    {
        for (
            Bdd? states = hopeful, before = null;
            before is null || !states.SameAs(before);
            (before, states) = (states, states & arena.Answering(Choices(states, advancing, assumption)))
        )
        {
            yield return states;
        }
    }

    private Bdd Choices(Bdd waiting, Bdd advancing, Bdd assumption) =>
        safety.Safe & arena.Ensuring(assumption.IsTrue ? advancing : advancing | (arena.Into(waiting) - assumption));

    private Bdd Attract()
    {
        var (near, before) = (arena.Manager.False, arena.Manager.True);
        for (Progress = near; !near.SameAs(before); )
        {
            var advancing = Advancing(arena.Into, Winning, before = near);
            foreach (var assumption in Assumptions)
            {
                var waiting = Waiting(Winning, advancing, assumption).Last();
                if (waiting - near is { IsFalse: false } fresh)
                {
                    Progress |= fresh & Choices(waiting, advancing, assumption);
                    near |= fresh;
                }
            }
        }

        return near;
    }
}
