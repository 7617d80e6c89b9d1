using Interlock.Core.Logic;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Evaluates fair CTL by fixpoints (Clarke, Emerson and Sistla, TOPLAS 1986), from the top down: each subformula is
/// worked out only on the states that the formula around it asks about, and on what those can reach. So no fixpoint
/// ever enters an unreachable state, and one that is confined to a condition never leaves it.
/// </summary>
internal sealed class CtlEvaluator(SymbolicSystem system)
{
    private readonly Dictionary<Formula, Evaluation> _evaluations = [];
    private readonly Dictionary<Formula, Bdd> _neverReleased = [];
    private readonly bool _everyStateIsFair = FairnessFixpoint.IsNoRestriction(system.Circuit);
    private Bdd? _fairStates;

    /// <summary>The search for the reachable states, which goes on only as far as some question needs it.</summary>
    public Reachability Reachable { get; } = Reachability.Forwards(system, system.Initial, system.Manager.True);

    public FairnessFixpoint Fairness => field ??= new FairnessFixpoint(system);

    /// <summary>Lets go of what was kept for one property.</summary>
    public void Forget()
    {
        _evaluations.Clear();
        _neverReleased.Clear();
    }

    /// <summary>Those of some reachable states that have a fair run.</summary>
    public Bdd Fair(Bdd states)
    {
        if (_everyStateIsFair || states.IsFalse)
        {
            return states;
        }

        _fairStates ??= Fairness.FairStates(Reachable.Complete());
        return states & _fairStates;
    }

    /// <summary>Whether some initial state with a fair run satisfies a formula.</summary>
    public bool IsPossible(Formula formula)
    {
        if (formula.Operator == FormulaOperator.Or)
        {
            return IsPossible(formula.Left) || IsPossible(formula.Right);
        }

        if (formula is not { Operator: FormulaOperator.Until, Paths: PathQuantifier.Some, Left.IsTrue: true })
        {
            return !Fair(Satisfying(formula, system.Initial)).IsFalse;
        }

        // "EF goal" needs no backward fixpoint: it only asks whether a fair goal state is reachable.
        var goal = formula.Right;
        if (goal.IsAtom && _everyStateIsFair)
        {
            return Reachable.Meets(system.StatesWhere(goal.Literal)) == true;
        }

        return !Fair(Satisfying(goal, Reachable.Complete())).IsFalse;
    }

    /// <summary>Those of some reachable states that satisfy a formula.</summary>
    public Bdd Satisfying(Formula formula, Bdd states)
    {
        if (states.IsFalse)
        {
            return states;
        }

        // The negation of a universal formula is existential, and only those have fixpoints here.
        if (formula.Paths == PathQuantifier.All)
        {
            return states - Satisfying(!formula, states);
        }

        system.Budget.ThrowIfSpent();
        var known = _evaluations.GetValueOrDefault(formula, new Evaluation(system.Manager.False, system.Manager.False));
        if (!states.IsSubsetOf(known.Covered))
        {
            var more = Evaluate(formula, states - known.Covered);
            known = new Evaluation(known.Covered | more.Covered, known.Satisfied | more.Satisfied);
            _evaluations[formula] = known;
        }

        return states & known.Satisfied;
    }

    /// <summary>For a "release" that was evaluated, the states with a fair run on which it is never released.</summary>
    public Bdd NeverReleased(Formula release) => _neverReleased.GetValueOrDefault(release, system.Manager.False);

    /// <summary>Evaluates the top operator on some states, and on any others that come for free.</summary>
    private Evaluation Evaluate(Formula formula, Bdd states) =>
        formula.Operator switch
        {
            FormulaOperator.Atom => new Evaluation(system.Manager.True, system.StatesWhere(formula.Literal)),
            FormulaOperator.And or FormulaOperator.Or => EvaluateJunction(formula, states),
            FormulaOperator.Next => EvaluateNext(formula, states),
            FormulaOperator.Until => EvaluateUntil(formula, Region(states, goOn: formula.Left, stop: formula.Right)),
            _ => EvaluateRelease(formula, Region(states, goOn: formula.Right, stop: formula.Left)),
        };

    /// <summary>The shallower operand goes first, and the other is asked only where that leaves it open.</summary>
    private Evaluation EvaluateJunction(Formula formula, Bdd states)
    {
        bool rightGoesFirst = formula.Right.Height < formula.Left.Height;
        var first = rightGoesFirst ? formula.Right : formula.Left;
        var second = rightGoesFirst ? formula.Left : formula.Right;
        var byFirst = Satisfying(first, states);
        if (formula.Operator == FormulaOperator.And)
        {
            return new Evaluation(states, Satisfying(second, byFirst));
        }

        return new Evaluation(states, byFirst | Satisfying(second, states - byFirst));
    }

    private Evaluation EvaluateNext(Formula formula, Bdd states)
    {
        var successors = Reachable.IsComplete ? Reachable.States : system.AllSteps.Image(states);
        var targets = Fair(Satisfying(formula.Right, successors));
        return new Evaluation(states, system.AllSteps.PreImage(targets, states));
    }

    private Evaluation EvaluateUntil(Formula formula, Bdd region)
    {
        var goal = Fair(Satisfying(formula.Right, region));
        if (goal.IsFalse)
        {
            return new Evaluation(region, goal);
        }

        return new Evaluation(region, Reachability.Backwards(system, goal, Satisfying(formula.Left, region - goal)));
    }

    /// <summary>"E [a R b]" holds where b can stay true for ever, or up to a state in which a is true too.</summary>
    private Evaluation EvaluateRelease(Formula formula, Bdd region)
    {
        var held = Satisfying(formula.Right, region);
        var released = Satisfying(formula.Left, held);
        var heldForever = Fairness.FairStates(held - released);
        _neverReleased[formula] = NeverReleased(formula) | heldForever;
        return new Evaluation(region, heldForever | Reachability.Backwards(system, Fair(released), held));
    }

    /// <summary>
    /// A set that holds every run from some states for as long as one formula is true and another is not. Only atoms
    /// narrow it, since they cost no fixpoint.
    /// </summary>
    private Bdd Region(Bdd states, Formula goOn, Formula stop)
    {
        var manager = system.Manager;
        var goingOn = goOn.IsAtom ? Satisfying(goOn, manager.True) : manager.True;
        var stopping = stop.IsAtom ? Satisfying(stop, manager.True) : manager.False;
        var through = goingOn - stopping;
        return through.IsTrue ? Reachable.Complete() : Reachability.Forwards(system, states, through).Complete();
    }

    /// <summary>The states on which a formula has been worked out, and those of them that satisfy it.</summary>
    private readonly record struct Evaluation(Bdd Covered, Bdd Satisfied);
}
