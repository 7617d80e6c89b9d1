using Interlock.Core.Actions;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Finds a path that shows why a CTL formula is true in an initial state.</summary>
/// <remarks>
/// It searches breadth first through goals, which are pairs of a subformula and a fair state that satisfies it. A full
/// witness is a tree. Where the formula branches, the path follows one part, and the others are left as claims about
/// states on the path.
/// </remarks>
internal sealed class CtlWitnessSearch(StateGraph graph, CtlLabelling ctl, GraphPathFinder paths)
{
    private readonly HashSet<(Formula Formula, int State)> _seen = [];

    /// <summary>For <c>a R b</c>, the conjunction of a and b. It is made once, as formulas go by reference.</summary>
    private readonly Dictionary<Formula, Formula> _conjunctionByRelease = [];

    // The goals at the current number of steps from the start, and at one more.
    private List<Goal> _level = [];
    private List<Goal> _nextLevel = [];

    public (GraphPath Path, List<SubformulaClaim> Claims) Find(Formula formula)
    {
        _level = graph.Initial.ConvertAll(state => new Goal(formula, state, Parent: null, Step: null, Claim: null));
        while (_level.Count > 0)
        {
            _nextLevel = [];
            if (ExpandLevel().MinBy(Rank) is { } finalGoal)
            {
                return BuildWitness(finalGoal);
            }

            _level = _nextLevel;
        }

        throw new EvidenceException("a formula was found true, but no run shows it");
    }

    /// <summary>An atom needs nothing more, a lasso shows the rest, and a universal formula is only claimed.</summary>
    private static int Rank(Goal finalGoal) =>
        finalGoal.Formula switch
        {
            { IsAtom: true } => 0,
            { Paths: PathQuantifier.Some } => 1,
            _ => 2,
        };

    /// <summary>Expands the goals of the current level, and gives those at which a witness can end.</summary>
    private List<Goal> ExpandLevel()
    {
        List<Goal> finalGoals = [];

        // The level grows while it is read.
        for (int i = 0; i < _level.Count; i++)
        {
            var goal = _level[i];
            bool isTrue = ctl.Fair[goal.State] && ctl.Satisfying(goal.Formula)[goal.State];
            if (!isTrue || !_seen.Add((goal.Formula, goal.State)))
            {
                continue;
            }

            if (goal.Formula.IsAtom || goal.Formula.Paths == PathQuantifier.All)
            {
                finalGoals.Add(goal);
                continue;
            }

            AddSubgoals(goal);
            if (goal.Formula.Operator == FormulaOperator.Release && ctl.NeverReleased(goal.Formula).States[goal.State])
            {
                finalGoals.Add(goal);
            }
        }

        return finalGoals;
    }

    private void AddSubgoals(Goal goal)
    {
        var formula = goal.Formula;
        switch (formula.Operator)
        {
            case FormulaOperator.Or:
                AddInSameState(goal, formula.Left);
                AddInSameState(goal, formula.Right);
                break;
            case FormulaOperator.And:
                var (followed, claimed) = formula.MoreTellingFirst;
                AddInSameState(goal, followed, claimed);
                break;
            case FormulaOperator.Next:
                AddInSuccessors(goal, formula.Right, claim: null);
                break;
            case FormulaOperator.Until:
                AddInSameState(goal, formula.Right);
                if (ctl.Satisfying(formula.Left)[goal.State])
                {
                    AddInSuccessors(goal, formula, claim: formula.Left);
                }

                break;
            case FormulaOperator.Release:
                _conjunctionByRelease.TryAdd(formula, formula.Left & formula.Right);
                AddInSameState(goal, _conjunctionByRelease[formula]);
                AddInSuccessors(goal, formula, claim: formula.Right);
                break;
        }
    }

    private void AddInSameState(Goal parent, Formula formula, Formula? claim = null) =>
        _level.Add(new Goal(formula, parent.State, parent, Step: null, claim));

    private void AddInSuccessors(Goal parent, Formula formula, Formula? claim)
    {
        foreach (var edge in graph[parent.State])
        {
            _nextLevel.Add(new Goal(formula, edge.Target, parent, edge, claim));
        }
    }

    private (GraphPath Path, List<SubformulaClaim> Claims) BuildWitness(Goal finalGoal)
    {
        Stack<Goal> chain = [];
        for (var goal = finalGoal; goal is not null; goal = goal.Parent)
        {
            chain.Push(goal);
        }

        int start = chain.Peek().State;
        List<Edge> steps = [];
        List<SubformulaClaim> claims = [];
        foreach (var goal in chain)
        {
            ClaimAtEndOfPath(goal.Claim);
            if (goal.Step is { } step)
            {
                steps.Add(step);
            }
        }

        if (finalGoal.Formula.Paths != PathQuantifier.Some)
        {
            ClaimAtEndOfPath(finalGoal.Formula);
            return (new GraphPath(start, steps), claims);
        }

        // What is left is a "release" that is never released, so its right operand holds all along a lasso.
        var (neverReleased, components) = ctl.NeverReleased(finalGoal.Formula);
        var lasso = paths.FindLasso([finalGoal.State], edge => neverReleased[edge.Target], components);
        int? loop = steps.Count + lasso.Loop;
        foreach (var step in lasso.Steps)
        {
            ClaimAtEndOfPath(finalGoal.Formula.Right);
            steps.Add(step);
        }

        return (new GraphPath(start, steps, loop), claims);

        // An atom can be read off the state, and needs no claim.
        void ClaimAtEndOfPath(Formula? formula)
        {
            if (formula is { IsAtom: false })
            {
                claims.Add(new SubformulaClaim(formula, steps.Count));
            }
        }
    }

    /// <summary>A subformula to be shown in a state.</summary>
    /// <param name="Formula">The subformula.</param>
    /// <param name="State">The state.</param>
    /// <param name="Parent">The goal that it serves.</param>
    /// <param name="Step">The step from the parent's state, unless that is the same.</param>
    /// <param name="Claim">What else the parent needs to be true in its own state.</param>
    private sealed record Goal(Formula Formula, int State, Goal? Parent, Edge? Step, Formula? Claim);
}
