using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>Strong fairness: a run with infinitely many request states takes infinitely many response steps.</summary>
internal sealed record CompassionSets(Bdd Request, StepSet Response);

/// <summary>
/// Finds the states that have a fair run (Emerson and Lei, LICS 1986; with compassion, Kesten, Pnueli and Raviv, ICALP
/// 1998). It keeps removing states that cannot reach each kind of fair step among the states that remain.
/// Fairness is a property of steps here, so "this process runs" needs no state variable to remember who ran.
/// </summary>
internal sealed class FairnessFixpoint(SymbolicSystem system)
{
    /// <summary>
    /// The kinds of step that a fair run takes again and again. It is never empty, because a run must at least go on.
    /// </summary>
    public List<StepSet> Justice { get; } =
        system.Circuit.Justice.Count == 0
            ? [system.AllSteps]
            : [.. system.Circuit.Justice.Distinct().Select(system.StepsWhere)];

    public List<CompassionSets> Compassion { get; } =
    [.. system.Circuit.Compassion.Select(pair => SetsOf(pair, system))];

    /// <summary>
    /// Whether the form of a circuit shows that every state has a fair run. It does if no state is a dead end and
    /// fairness only asks that processes run, for then a run in which the processes take turns is fair.
    /// </summary>
    public static bool IsNoRestriction(Circuit circuit)
    {
        bool IsMetByTakingTurns(Literal justice) =>
            justice == Literal.True || circuit.Processes.Any(process => process.Running == justice);

        return circuit.NeverBlocks && circuit.Compassion.Count == 0 && circuit.Justice.All(IsMetByTakingTurns);
    }

    /// <summary>The states with a fair run that stays inside a set.</summary>
    public Bdd FairStates(Bdd within)
    {
        // The hull drops a request that has no response, although a fair run may pass through it finitely often.
        return Compassion.Count == 0 ? Hull(within) : Reachability.Backwards(system, Hull(within), within);
    }

    /// <summary>A subset that holds all fair cycles of a set, and in which every state has a fair run.</summary>
    public Bdd Hull(Bdd within)
    {
        var hull = within;
        int conditionCount = Justice.Count + Compassion.Count;
        int unchangedInARow = 0;
        for (int index = 0; unchangedInARow < conditionCount && !hull.IsFalse; index = (index + 1) % conditionCount)
        {
            var before = hull;

            // Each process has one transition relation. Several processes may idle, so peeling only pays with one.
            if (index == 0 && system.Transitions.Count == 1)
            {
                hull = WithoutDeadEnds(hull);
            }

            // Justice is compassion in which every state is a request.
            var (request, response) =
                index < Justice.Count ? new CompassionSets(hull, Justice[index]) : Compassion[index - Justice.Count];

            // A state stays if it can reach a response without leaving the hull, or if it requests nothing.
            hull = Reachability.Backwards(system, response.PreImage(hull, hull), hull) | (hull - request);
            unchangedInARow = hull.SameAs(before) ? unchangedInARow + 1 : 0;
        }

        return hull;
    }

    private static CompassionSets SetsOf(Compassion pair, SymbolicSystem system) =>
        new(system.StatesWhere(pair.Request), system.StepsWhere(pair.Response));

    /// <summary>Peels off chains that lead nowhere, at one pre-image a link instead of one backward search.</summary>
    private Bdd WithoutDeadEnds(Bdd states)
    {
        var before = system.Manager.False;
        while (!states.SameAs(before))
        {
            system.Budget.ThrowIfSpent();
            before = states;
            states = system.AllSteps.PreImage(states, states);
        }

        return states;
    }
}
