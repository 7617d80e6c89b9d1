using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// GR(1) synthesis (Piterman, Pnueli and Sa'ar, VMCAI 2006), on steps and with all goals counted off into one. The
/// controller wins where it can meet the goal and stay winning, or come nearer to that, or stay as near for as long
/// as the environment neglects one assumption. The three nested fixpoints are <see cref="Solve"/> (greatest), <see
/// cref="Attractor"/> (least) and <see cref="WaitingStates"/> (greatest).
/// </summary>
internal sealed class LivenessGame(Arena arena, SafetyGame safety)
{
    private readonly Bdd _goal = arena.Convert(arena.Game.Goal);

    public List<Bdd> Assumptions { get; } =
        arena.Game.Assumptions.Count == 0 ? [arena.Manager.True] : arena.Convert(arena.Game.Assumptions);

    public Bdd Winning { get; private set; } = safety.Winning;

    /// <summary>In a winning state, the choices that make progress, or need make none.</summary>
    public Bdd ProgressChoices { get; private set; } = arena.Manager.False;

    /// <summary>If the rounds are recorded, those choices in the states that each has kept.</summary>
    public Dictionary<int, Bdd> ProgressChoicesByRound { get; } = [];

    /// <summary>Solves the game, but stops as soon as an initial state is lost.</summary>
    /// <param name="rounds">If given, it gets the states that are left after each round.</param>
    public bool Solve(List<Bdd>? rounds)
    {
        while (true)
        {
            var kept = Attractor();
            if (kept.SameAs(Winning))
            {
                return true;
            }

            if (rounds is not null)
            {
                ProgressChoicesByRound[rounds.Count] = ProgressChoices;
                rounds.Add(kept);
            }

            Winning = kept;
            if (!arena.Initial.IsSubsetOf(kept))
            {
                return false;
            }
        }
    }

    /// <summary>
    /// The steps that meet the goal and end among the candidates for winning, or end among the nearer states.
    /// </summary>
    public Bdd AdvancingSteps(Func<Bdd, Bdd> stepsInto, Bdd candidates, Bdd nearer) =>
        (_goal & stepsInto(candidates)) | stepsInto(nearer);

    /// <summary>
    /// Ever fewer states, down to those where the controller can advance, or else wait while an assumption is false.
    /// </summary>
    public IEnumerable<Bdd> WaitingStates(Bdd candidates, Bdd advancing, Bdd assumption)
    {
        var states = candidates;
        Bdd previous;
        do
        {
            yield return states;
            previous = states;
            states &= arena.StatesForcing(ChoicesToAdvanceOrWait(states, advancing, assumption));
        } while (!states.SameAs(previous));
    }

    private Bdd ChoicesToAdvanceOrWait(Bdd waiting, Bdd advancing, Bdd assumption)
    {
        var steps = assumption.IsTrue ? advancing : advancing | (arena.StepsInto(waiting) - assumption);
        return safety.SafeChoices & arena.ChoicesEnsuring(steps);
    }

    /// <summary>The states from which the goal can be met once more, unless an assumption stops recurring.</summary>
    private Bdd Attractor()
    {
        var attractor = arena.Manager.False;
        ProgressChoices = arena.Manager.False;
        Bdd previous;
        do
        {
            previous = attractor;
            var advancing = AdvancingSteps(arena.StepsInto, Winning, attractor);
            foreach (var assumption in Assumptions)
            {
                var waiting = WaitingStates(Winning, advancing, assumption).Last();
                var added = waiting - attractor;
                if (!added.IsFalse)
                {
                    // A state keeps the choices with which it first came in, so that no play moves away from the goal.
                    ProgressChoices |= added & ChoicesToAdvanceOrWait(waiting, advancing, assumption);
                    attractor |= added;
                }
            }
        } while (!attractor.SameAs(previous));
        return attractor;
    }
}
