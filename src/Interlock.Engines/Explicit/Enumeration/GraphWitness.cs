using Interlock.Core.Actions;
using Interlock.Core.Logic;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>
/// Finds a path that shows why a CTL formula is true in an initial state, breadth first through pairs of a subformula
/// and a fair state that satisfies it. Where a formula branches, the path follows one part and the others are left as claims.
/// </summary>
internal sealed class GraphWitness(StateGraph graph, GraphCtl ctl, GraphPaths paths)
{
    private readonly HashSet<(Formula, int)> _seen = [];
    private readonly Dictionary<Formula, Formula> _releases = [];

    public (GraphPath Path, List<SubformulaClaim> Claims) Find(Formula formula)
    {
        for (
            var layer = graph.Initial.ConvertAll(state => new Goal(formula, state, null, null, null));
            layer.Count > 0;

        )
        {
            List<Goal> next = [],
                endings = [];
            for (int i = 0; i < layer.Count; i++)
            {
                if (
                    ctl.Fair[layer[i].State]
                    && ctl.Satisfying(layer[i].Formula)[layer[i].State]
                    && _seen.Add((layer[i].Formula, layer[i].State))
                    && Expand(layer[i], layer, next)
                )
                {
                    endings.Add(layer[i]);
                }
            }

            if (
                endings.MinBy(ending =>
                    ending.Formula.IsAtom ? 0
                    : ending.Formula.Paths == PathQuantifier.Some ? 1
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

    /// <summary>Passes a goal on to its subformulas, and tells whether nothing but perhaps a lasso is left to show.</summary>
    private bool Expand(Goal goal, List<Goal> now, List<Goal> next)
    {
        var (formula, state) = (goal.Formula, goal.State);
        void Now(Formula part, Formula? aside = null) => now.Add(new Goal(part, state, goal, null, aside));
        void Later(Formula part, Formula? meanwhile) =>
            next.AddRange(graph[state].ToArray().Select(edge => new Goal(part, edge.Target, goal, edge, meanwhile)));
        switch (formula.Operator)
        {
            case var _ when formula.IsAtom || formula.Paths == PathQuantifier.All:
                return true;
            case FormulaOperator.Or:
                Now(formula.Left);
                Now(formula.Right);
                return false;
            case FormulaOperator.And:
                var (followed, aside) = formula.MoreTellingFirst;
                Now(followed, aside);
                return false;
            case FormulaOperator.Next:
                Later(formula.Right, null);
                return false;
            case FormulaOperator.Until:
                Now(formula.Right);
                if (ctl.Satisfying(formula.Left)[state])
                {
                    Later(formula, formula.Left);
                }

                return false;
            default:
                _releases.TryAdd(formula, formula.Left & formula.Right);
                Now(_releases[formula]);
                Later(formula, formula.Right);
                return ctl.NeverReleased(formula).States[state];
        }
    }

    private (GraphPath Path, List<SubformulaClaim> Claims) Build(Goal ending)
    {
        Stack<Goal> chain = [];
        for (var goal = ending; goal is not null; goal = goal.Source)
        {
            chain.Push(goal);
        }

        GraphPath path = new(chain.Peek().State, []);
        List<SubformulaClaim> claims = [];
        void Claim(Formula? formula) =>
            claims.AddRange(formula is { IsAtom: false } ? [new SubformulaClaim(formula, path.Steps.Count)] : []);
        foreach (var goal in chain)
        {
            Claim(goal.Aside);
            path.Steps.AddRange(goal.Step is { } step ? [step] : []);
        }

        if (ending.Formula.Paths != PathQuantifier.Some)
        {
            Claim(ending.Formula);
            return (path, claims);
        }

        var (endless, components) = ctl.NeverReleased(ending.Formula);
        var lasso = paths.Lasso([ending.State], edge => endless[edge.Target], components);
        int? loop = path.Steps.Count + lasso.Loop;
        foreach (var step in lasso.Steps)
        {
            Claim(ending.Formula.Right);
            path.Steps.Add(step);
        }

        return (path with { Loop = loop }, claims);
    }

    /// <summary>A subformula to be shown in a state; the goal that it came from, by which step; and what else is true where that one stood.</summary>
    private sealed record Goal(Formula Formula, int State, Goal? Source, Edge? Step, Formula? Aside);
}
