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

    /// <summary>For each "a R b", the one formula "a and b" that ends it.</summary>
    private readonly Dictionary<Formula, Formula> _releaseConditions = [];

    /// <summary>The goals at the current position of the run that have yet to be expanded.</summary>
    private Dictionary<Formula, Goal> _layer = [];

    private Dictionary<Formula, Goal> _nextLayer = [];

    public Counterexample Find(Formula formula)
    {
        _layer[formula] = new Goal(formula, position: 0, system.Initial);
        while (_layer.Count > 0)
        {
            // The tallest formula goes first, so that a subformula has all its states by the time of its turn.
            List<Ending> endings = [];
            while (_layer.Values.MaxBy(goal => goal.Formula.Height) is { } goal)
            {
                _layer.Remove(goal.Formula);
                if (Expand(goal) is { States.IsFalse: false } ending)
                {
                    endings.Add(ending);
                }
            }

            if (endings.MinBy(Rank) is { } best)
            {
                return Build(best);
            }

            _layer = _nextLayer;
            _nextLayer = [];
        }

        throw new EvidenceException("a formula was found true, but no run shows it");
    }

    /// <summary>An atom is the plainest ending, then a lasso. A universal formula can only be claimed.</summary>
    private static int Rank(Ending ending)
    {
        if (ending.Goal.Formula.IsAtom)
        {
            return 0;
        }

        return ending.IsLasso ? 1 : 2;
    }

    private static void AddGoal(Dictionary<Formula, Goal> layer, Formula formula, Bdd states, Source source)
    {
        if (states.IsFalse)
        {
            return;
        }

        int position = source.Goal.Position + (source.IsStep ? 1 : 0);
        layer.TryAdd(formula, new Goal(formula, position, states));
        layer[formula].States |= states;
        layer[formula].Sources.Add(source);
    }

    /// <summary>An atom needs no claim, since the replay of the run evaluates it.</summary>
    private static void AddClaim(List<SubformulaClaim> claims, Formula? formula, int position)
    {
        if (formula is { IsAtom: false })
        {
            claims.Add(new SubformulaClaim(formula, position));
        }
    }

    /// <summary>Passes a goal's states on to its subformulas, and gives those in which the search can end.</summary>
    private Ending? Expand(Goal goal)
    {
        var formula = goal.Formula;
        var seen = _seen.GetValueOrDefault(formula, system.Manager.False);
        var states = goal.States - seen;
        _seen[formula] = seen | states;
        if (formula.IsAtom || formula.Paths == PathQuantifier.All)
        {
            return new Ending(goal, evaluator.Fair(evaluator.Satisfying(formula, states)), IsLasso: false);
        }

        switch (formula.Operator)
        {
            case FormulaOperator.Or:
                ExpandOr(goal, evaluator.Satisfying(formula, states));
                return null;
            case FormulaOperator.And:
                var (followed, claimed) = formula.MoreTellingFirst;
                ShowNow(goal, followed, evaluator.Satisfying(formula, states), claimed);
                return null;
            case FormulaOperator.Next:
                Source source = new(goal, states, IsStep: true, Claimed: null);
                AddGoal(_nextLayer, formula.Right, system.AllSteps.Image(states), source);
                return null;
            case FormulaOperator.Until:
                ShowNow(goal, formula.Right, states);
                Postpone(goal, evaluator.Satisfying(formula.Left, states), meanwhile: formula.Left);
                return null;
            default:
                return ExpandRelease(goal, evaluator.Satisfying(formula, states));
        }
    }

    private void ExpandOr(Goal goal, Bdd satisfying)
    {
        var formula = goal.Formula;
        bool rightGoesFirst = formula.Right.Height < formula.Left.Height;
        var first = rightGoesFirst ? formula.Right : formula.Left;
        var second = rightGoesFirst ? formula.Left : formula.Right;
        var byFirst = evaluator.Satisfying(first, satisfying);
        ShowNow(goal, first, byFirst);

        // No run is shorter than one that ends in an atom here and now.
        ShowNow(goal, second, first.IsAtom ? satisfying - byFirst : satisfying);
    }

    private Ending ExpandRelease(Goal goal, Bdd satisfying)
    {
        var formula = goal.Formula;
        var neverReleased = satisfying & evaluator.NeverReleased(formula);
        _releaseConditions.TryAdd(formula, formula.Left & formula.Right);
        ShowNow(goal, _releaseConditions[formula], satisfying);
        if (neverReleased.IsFalse)
        {
            Postpone(goal, satisfying, meanwhile: formula.Right);
        }

        return new Ending(goal, neverReleased, IsLasso: true);
    }

    private void ShowNow(Goal goal, Formula part, Bdd states, Formula? claimed = null) =>
        AddGoal(_layer, part, states, new Source(goal, states, IsStep: false, claimed));

    /// <summary>Leaves a goal's formula to be shown after one more step.</summary>
    private void Postpone(Goal goal, Bdd states, Formula meanwhile) =>
        AddGoal(
            _nextLayer,
            goal.Formula,
            system.ImageOfChanges(states),
            new Source(goal, states, IsStep: true, meanwhile)
        );

    private Counterexample Build(Ending ending)
    {
        List<SubformulaClaim> claims = [];
        var path = PathTo(ending, claims);
        var formula = ending.Goal.Formula;
        int position = ending.Goal.Position;
        if (!ending.IsLasso)
        {
            AddClaim(claims, formula, position);
            return new Counterexample(_paths.ToRun(path), claims);
        }

        LassoSearch lassos = new(system, evaluator.Fairness, _paths);
        var lasso = lassos.Find(path.Last, evaluator.NeverReleased(formula));
        path.Append(lasso.Path);
        for (int offset = 0; offset < lasso.Path.Steps.Count; offset++)
        {
            AddClaim(claims, formula.Right, position + offset);
        }

        return new Counterexample(_paths.ToRun(path, position + lasso.Loop), claims);
    }

    /// <summary>Follows the sources back from an ending to an initial state, and notes the claims on the way.</summary>
    private StatePath PathTo(Ending ending, List<SubformulaClaim> claims)
    {
        var path = StatePath.At(system.Pick(ending.States));
        var goal = ending.Goal;
        while (goal.Sources.Count > 0)
        {
            var source = FollowBack(goal, path);
            goal = source.Goal;
            AddClaim(claims, source.Claimed, goal.Position);
        }

        path.Reverse();
        return path;
    }

    /// <summary>The first source that leads to the path's latest state. If it is a step, the path takes it.</summary>
    private Source FollowBack(Goal goal, StatePath backwards)
    {
        foreach (var source in goal.Sources)
        {
            bool leadsHere = source.IsStep
                ? _paths.TryStepBack(backwards, source.States)
                : source.States.Intersects(backwards.Last.Set);
            if (leadsHere)
            {
                return source;
            }
        }

        throw new InvalidOperationException("A state of a goal has no source.");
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
    private sealed record Source(Goal Goal, Bdd States, bool IsStep, Formula? Claimed);

    /// <summary>States in which a goal is shown at once, or by a lasso that starts there.</summary>
    private sealed record Ending(Goal Goal, Bdd States, bool IsLasso);
}
