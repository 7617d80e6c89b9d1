using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic;

/// <summary>
/// Finds the states that have a fair run (Emerson and Lei, LICS 1986; with compassion, Kesten, Pnueli and Raviv, ICALP
/// 1998). It keeps removing states that cannot reach each kind of fair step among the states that remain.
/// Fairness is a property of steps here, so "this process runs" needs no bits.
/// </summary>
internal sealed class Fairness
{
    private static readonly int Trim = Tune.Get("TRIM", 1);

    private readonly SymbolicSystem _system;

    public Fairness(SymbolicSystem system)
    {
        _system = system;
        Justice = system.Circuit.Justice.Count == 0 ? [system.AllSteps] : [.. system.Circuit.Justice.Distinct().Select(system.StepsWhere)];
        Compassion = [.. system.Circuit.Compassion.Select(pair => (system.StatesWhere(pair.Request), system.StepsWhere(pair.Response)))];
    }

    /// <summary>The kinds of step that a fair run takes again and again; never empty, because a run must at least go on.</summary>
    public List<StepSet> Justice { get; }

    public List<(Bdd Request, StepSet Response)> Compassion { get; }

    /// <summary>Whether the form of a circuit shows that every state has a fair run: taking turns is one.</summary>
    public static bool IsNoRestriction(Circuit circuit) => circuit.NeverBlocks && circuit.Compassion.Count == 0
        && circuit.Justice.All(justice => justice == Literal.True || circuit.Processes.Any(process => process.Running == justice));

    /// <summary>The states with a fair run that stays inside a set.</summary>
    public Bdd FairStates(Bdd within) => Compassion.Count == 0 ? Hull(within) : Closure.Backwards(_system, Hull(within), within);

    /// <summary>A subset that holds all fair cycles of a set, and in which every state has a fair run.</summary>
    public Bdd Hull(Bdd within)
    {
        var restsFairly = Justice.Aggregate(within, (states, steps) => states & steps.Idle);
        var hull = within;
        int conditions = Justice.Count + Compassion.Count;
        for (int turn = 0, quietTurns = 0; quietTurns < conditions && !hull.IsFalse; turn = (turn + 1) % conditions)
        {
            var before = hull;
            if (turn == 0 && Trim == 1)
            {
                hull = WithoutDeadEnds(hull, restsFairly);
            }

            var (request, steps) = turn < Justice.Count ? (hull, Justice[turn]) : Compassion[turn - Justice.Count];
            hull = Closure.Backwards(_system, steps.PreImage(hull, hull), hull) | (hull - request);
            quietTurns = hull.SameAs(before) ? quietTurns + 1 : 0;
            Tune.Log($"hull turn {turn} size {hull.Size} work {_system.Manager.Work}", 3);
        }

        return hull;
    }

    /// <summary>Removes the states that can neither stand still fairly nor go on changing, which is cheaper than a closure.</summary>
    private Bdd WithoutDeadEnds(Bdd states, Bdd restsFairly)
    {
        while (true)
        {
            _system.Budget.ThrowIfSpent();
            var stuck = states - restsFairly;
            foreach (var transition in _system.Changing)
            {
                stuck -= transition.PreImageOfChanges(states, stuck);
            }

            if (stuck.IsFalse)
            {
                return states;
            }

            states -= stuck;
        }
    }
}
