using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Finds the states that have a fair run (Emerson and Lei, LICS 1986; with compassion, Kesten, Pnueli and Raviv, ICALP
/// 1998). It keeps removing states that cannot reach each kind of fair step among the states that remain.
/// Fairness is a property of steps here, so "this process runs" needs no bits.
/// </summary>
internal sealed class FairnessFixpoint
{
    private readonly SymbolicSystem _system;

    public FairnessFixpoint(SymbolicSystem system)
    {
        _system = system;
        Justice =
            system.Circuit.Justice.Count == 0
                ? [system.AllSteps]
                : [.. system.Circuit.Justice.Distinct().Select(system.StepsWhere)];
        Compassion =
        [
            .. system.Circuit.Compassion.Select(pair =>
                (system.StatesWhere(pair.Request), system.StepsWhere(pair.Response))
            ),
        ];
    }

    /// <summary>The kinds of step that a fair run takes again and again; never empty, because a run must at least go on.</summary>
    public List<StepSet> Justice { get; }

    public List<(Bdd Request, StepSet Response)> Compassion { get; }

    /// <summary>Whether the form of a circuit shows that every state has a fair run: taking turns is one.</summary>
    public static bool IsNoRestriction(Circuit circuit) =>
        circuit.NeverBlocks
        && circuit.Compassion.Count == 0
        && circuit.Justice.All(justice =>
            justice == Literal.True || circuit.Processes.Any(process => process.Running == justice)
        );

    /// <summary>The states with a fair run that stays inside a set.</summary>
    public Bdd FairStates(Bdd within) =>
        Compassion.Count == 0 ? Hull(within) : Reachability.Backwards(_system, Hull(within), within);

    /// <summary>A subset that holds all fair cycles of a set, and in which every state has a fair run.</summary>
    public Bdd Hull(Bdd within)
    {
        var hull = within;
        int conditions = Justice.Count + Compassion.Count;
        for (int turn = 0, quietTurns = 0; quietTurns < conditions && !hull.IsFalse; turn = (turn + 1) % conditions)
        {
            var before = hull;
            if (turn == 0 && _system.Transitions.Count == 1)
            {
                hull = WithoutDeadEnds(hull);
            }

            var (request, steps) = turn < Justice.Count ? (hull, Justice[turn]) : Compassion[turn - Justice.Count];
            hull = Reachability.Backwards(_system, steps.PreImage(hull, hull), hull) | (hull - request);
            quietTurns = hull.SameAs(before) ? quietTurns + 1 : 0;
        }

        return hull;
    }

    /// <summary>Peels off chains that lead nowhere, one cheap step at a time. Among processes that may idle, there are none.</summary>
    private Bdd WithoutDeadEnds(Bdd states)
    {
        for (var before = _system.Manager.False; !states.SameAs(before); )
        {
            _system.Budget.ThrowIfSpent();
            (before, states) = (states, _system.AllSteps.PreImage(states, states));
        }

        return states;
    }
}
