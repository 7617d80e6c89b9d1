using Interlock.Core.Logic;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Evaluates CTL by fixpoints (Clarke, Emerson and Sistla, TOPLAS 1986), from the top down: each subformula is worked
/// out only on the states that the formula around it asks about, and on what those can reach. So no fixpoint ever
/// enters an unreachable state, and one that is confined to a condition never leaves it.
/// </summary>
internal sealed class CtlEvaluator(SymbolicSystem system)
{
    private readonly Dictionary<Formula, (Bdd Covered, Bdd True)> _known = [];
    private readonly Dictionary<Formula, Bdd> _endless = [];
    private readonly bool _everyStateIsFair = FairnessFixpoint.IsNoRestriction(system.Circuit);
    private Bdd? _fairStates;

    public Reachability Reachable { get; } = Reachability.Forwards(system, system.Initial, system.Manager.True);

    public FairnessFixpoint Fairness => field ??= new FairnessFixpoint(system);

    /// <summary>Lets go of what was kept for one property.</summary>
    public void Forget()
    {
        _known.Clear();
        _endless.Clear();
    }

    /// <summary>Those of some reachable states that have a fair run.</summary>
    public Bdd Fair(Bdd states) =>
        _everyStateIsFair || states.IsFalse
            ? states
            : states & (_fairStates ??= Fairness.FairStates(Reachable.Complete()));

    /// <summary>Whether some initial state with a fair run satisfies a formula.</summary>
    public bool IsPossible(Formula formula)
    {
        if (formula.Operator == FormulaOperator.Or)
        {
            return IsPossible(formula.Left) || IsPossible(formula.Right);
        }

        if (
            formula
            is not { Operator: FormulaOperator.Until, Paths: PathQuantifier.Some, Left.IsTrue: true, Right: var goal }
        )
        {
            return !Fair(Satisfying(formula, system.Initial)).IsFalse;
        }

        return goal.IsAtom && _everyStateIsFair
            ? Reachable.Meets(system.StatesWhere(goal.Literal)) == true
            : !Fair(Satisfying(goal, Reachable.Complete())).IsFalse;
    }

    /// <summary>Those of some reachable states that satisfy a formula.</summary>
    public Bdd Satisfying(Formula formula, Bdd states)
    {
        if (states.IsFalse || formula.Paths == PathQuantifier.All)
        {
            return states.IsFalse ? states : states - Satisfying(!formula, states);
        }

        system.Budget.ThrowIfSpent();
        var (covered, truth) = _known.GetValueOrDefault(formula, (system.Manager.False, system.Manager.False));
        if (!states.IsSubsetOf(covered))
        {
            var more = Evaluate(formula, states - covered);
            _known[formula] = (covered, truth) = (covered | more.Covered, truth | more.True);
        }

        return states & truth;
    }

    /// <summary>For a "release" that was evaluated, the states with a fair run on which it is never released.</summary>
    public Bdd NeverReleased(Formula release) => _endless.GetValueOrDefault(release, system.Manager.False);

    private (Bdd Covered, Bdd True) Evaluate(Formula formula, Bdd states)
    {
        switch (formula.Operator)
        {
            case FormulaOperator.Atom:
                return (system.Manager.True, system.StatesWhere(formula.Literal));
            case FormulaOperator.And or FormulaOperator.Or:
                var (first, second) =
                    formula.Right.Height < formula.Left.Height
                        ? (formula.Right, formula.Left)
                        : (formula.Left, formula.Right);
                var some = Satisfying(first, states);
                return (
                    states,
                    formula.Operator == FormulaOperator.And
                        ? Satisfying(second, some)
                        : some | Satisfying(second, states - some)
                );
            case FormulaOperator.Next:
                var successors = Reachable.IsComplete ? Reachable.States : system.AllSteps.Image(states);
                return (states, system.AllSteps.PreImage(Fair(Satisfying(formula.Right, successors)), states));
            case FormulaOperator.Until:
                var region = Region(states, formula.Left, formula.Right);
                var goal = Fair(Satisfying(formula.Right, region));
                return (
                    region,
                    goal.IsFalse ? goal : Reachability.Backwards(system, goal, Satisfying(formula.Left, region - goal))
                );
            default:
                return EvaluateRelease(formula, Region(states, formula.Right, formula.Left));
        }
    }

    private (Bdd Covered, Bdd True) EvaluateRelease(Formula formula, Bdd region)
    {
        var held = Satisfying(formula.Right, region);
        var released = Satisfying(formula.Left, held);
        var endless = Fairness.FairStates(held - released);
        _endless[formula] = NeverReleased(formula) | endless;
        return (region, endless | Reachability.Backwards(system, Fair(released), held));
    }

    /// <summary>A set that holds every run from some states for as long as one formula is true and another is not.</summary>
    private Bdd Region(Bdd states, Formula goOn, Formula stop)
    {
        var manager = system.Manager;
        var through =
            (goOn.IsAtom ? Satisfying(goOn, manager.True) : manager.True)
            - (stop.IsAtom ? Satisfying(stop, manager.True) : manager.False);
        return through.IsTrue ? Reachable.Complete() : Reachability.Forwards(system, states, through).Complete();
    }
}
