using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Finds a run that shows why a CTL formula is true in an initial state. It searches breadth first through pairs of
/// a subformula still to be shown and a set of states, so a finite run is the shortest, however the operators nest.
/// Where a formula branches, the run follows one part and the others are left as claims.
/// </summary>
internal sealed class WitnessSearch(SymbolicSystem system, CtlEvaluator evaluator)
{
    private readonly PathFinder _paths = new(system);
    private readonly Dictionary<Formula, Bdd> _seen = [];
    private readonly Dictionary<Formula, Formula> _releases = [];

    public Counterexample Find(Formula formula)
    {
        Dictionary<Formula, Goal> layer = new() { [formula] = new Goal(formula, 0, system.Initial) };
        while (layer.Count > 0)
        {
            Dictionary<Formula, Goal> next = [];
            List<Ending> endings = [];
            while (layer.Values.MaxBy(goal => goal.Formula.Height) is { } goal)
            {
                layer.Remove(goal.Formula);
                if (Expand(goal, layer, next) is { States.IsFalse: false } ending)
                {
                    endings.Add(ending);
                }
            }

            if (
                endings.MinBy(ending =>
                    ending.Goal.Formula.IsAtom ? 0
                    : ending.IsEndless ? 1
                    : 2
                ) is
                { } best
            )
            {
                return Build(best);
            }

            layer = next;
        }

        throw new EvidenceException("a formula was found true, but no run shows it");
    }

    private static void Pass(Dictionary<Formula, Goal> layer, Formula formula, Bdd states, Source source)
    {
        if (!states.IsFalse)
        {
            layer.TryAdd(formula, new Goal(formula, source.Goal.Position + (source.IsStep ? 1 : 0), states));
            layer[formula].States |= states;
            layer[formula].Sources.Add(source);
        }
    }

    /// <summary>Passes a goal's states on to its subformulas, and gives those in which nothing is left to show.</summary>
    private Ending? Expand(Goal goal, Dictionary<Formula, Goal> now, Dictionary<Formula, Goal> next)
    {
        var formula = goal.Formula;
        var seen = _seen.GetValueOrDefault(formula, system.Manager.False);
        var states = goal.States - seen;
        _seen[formula] = seen | states;
        void Now(Formula part, Bdd these, Formula? aside = null) =>
            Pass(now, part, these, new Source(goal, these, IsStep: false, aside));
        void Again(Bdd these, Formula meanwhile) =>
            Pass(next, formula, system.ImageOfChanges(these), new Source(goal, these, IsStep: true, meanwhile));

        switch (formula.Operator)
        {
            case var _ when formula.IsAtom || formula.Paths == PathQuantifier.All:
                return new Ending(goal, evaluator.Fair(evaluator.Satisfying(formula, states)), IsEndless: false);
            case FormulaOperator.Or:
                var holding = evaluator.Satisfying(formula, states);
                var (first, second) =
                    formula.Right.Height < formula.Left.Height
                        ? (formula.Right, formula.Left)
                        : (formula.Left, formula.Right);
                var byFirst = evaluator.Satisfying(first, holding);
                Now(first, byFirst);
                Now(second, first.IsAtom ? holding - byFirst : holding);
                break;
            case FormulaOperator.And:
                var (followed, aside) = formula.MoreTellingFirst;
                Now(followed, evaluator.Satisfying(formula, states), aside);
                break;
            case FormulaOperator.Next:
                Pass(next, formula.Right, system.AllSteps.Image(states), new Source(goal, states, IsStep: true, null));
                break;
            case FormulaOperator.Until:
                Now(formula.Right, states);
                Again(evaluator.Satisfying(formula.Left, states), formula.Left);
                break;
            default:
                var held = evaluator.Satisfying(formula, states);
                var endless = held & evaluator.NeverReleased(formula);
                _releases.TryAdd(formula, formula.Left & formula.Right);
                Now(_releases[formula], held);
                Again(endless.IsFalse ? held : system.Manager.False, formula.Right);
                return new Ending(goal, endless, IsEndless: true);
        }

        return null;
    }

    private Counterexample Build(Ending ending)
    {
        List<SubformulaClaim> claims = [];
        void Claim(Formula? formula, int position) =>
            claims.AddRange(formula is { IsAtom: false } ? [new SubformulaClaim(formula, position)] : []);

        var path = StatePath.At(system.Pick(ending.States));
        for (var goal = ending.Goal; goal.Sources.Count > 0; )
        {
            var source = goal.Sources.First(source =>
                source.IsStep ? StepBack(path, source.States) : source.States.Intersects(path.Last.Set)
            );
            goal = source.Goal;
            Claim(source.Aside, goal.Position);
        }

        path.States.Reverse();
        path.Steps.Reverse();
        var (formula, position) = (ending.Goal.Formula, ending.Goal.Position);
        if (!ending.IsEndless)
        {
            Claim(formula, position);
            return new Counterexample(_paths.ToRun(path), claims);
        }

        var (lasso, loop) = new LassoSearch(system, evaluator.Fairness, _paths).Find(
            path.Last,
            evaluator.NeverReleased(formula)
        );
        path.Append(lasso);
        Enumerable.Range(position, lasso.Steps.Count).ToList().ForEach(later => Claim(formula.Right, later));
        return new Counterexample(_paths.ToRun(path, position + loop), claims);
    }

    private bool StepBack(StatePath backwards, Bdd from)
    {
        if (_paths.StepInto(backwards.Last, from) is not var (step, source))
        {
            return false;
        }

        backwards.Append(step, source);
        return true;
    }

    /// <summary>A subformula to be shown, after some steps, in one of a set of states.</summary>
    private sealed class Goal(Formula formula, int position, Bdd states)
    {
        public Formula Formula => formula;

        public int Position => position;

        public Bdd States { get; set; } = states;

        public List<Source> Sources { get; } = [];
    }

    /// <summary>Some states of an earlier goal that led to a goal, and what else is true in them.</summary>
    private sealed record Source(Goal Goal, Bdd States, bool IsStep, Formula? Aside);

    private sealed record Ending(Goal Goal, Bdd States, bool IsEndless);
}
