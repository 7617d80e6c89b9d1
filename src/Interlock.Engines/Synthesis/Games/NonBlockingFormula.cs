using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// A CTL formula that is a conjunction of <c>AG EF p</c> and <c>AG q</c>. Since <c>AG</c> distributes over a
/// conjunction, it may be written with one <c>AG</c> or with several.
/// </summary>
/// <param name="Invariant">The conjunction of each q.</param>
/// <param name="Marked">Each p.</param>
internal sealed record NonBlockingFormula(Literal Invariant, List<Literal> Marked)
{
    /// <summary>Null for a formula of any other form.</summary>
    public static NonBlockingFormula? Of(Formula formula, Aig graph)
    {
        if (!Conjuncts(formula).All(IsAlways))
        {
            return null;
        }

        var invariant = Literal.True;
        List<Literal> marked = [];
        foreach (var claim in ClaimsOfEachState(formula))
        {
            if (ConditionOf(claim, graph) is { } condition)
            {
                invariant = graph.And(invariant, condition);
            }
            else if (IsReachability(claim) && ConditionOf(claim.Right, graph) is { } target)
            {
                marked.Add(target);
            }
            else
            {
                return null;
            }
        }

        return new NonBlockingFormula(invariant, marked);
    }

    private static bool IsAlways(Formula formula) =>
        formula is { Operator: FormulaOperator.Release, Paths: PathQuantifier.All, Left.IsFalse: true };

    private static bool IsReachability(Formula formula) =>
        formula is { Operator: FormulaOperator.Until, Paths: PathQuantifier.Some, Left.IsTrue: true };

    private static IEnumerable<Formula> Conjuncts(Formula formula) =>
        formula.Operator == FormulaOperator.And ? Conjuncts(formula.Left).Concat(Conjuncts(formula.Right)) : [formula];

    private static IEnumerable<Formula> ClaimsOfEachState(Formula formula) =>
        Conjuncts(formula).SelectMany(part => IsAlways(part) ? ClaimsOfEachState(part.Right) : [part]);

    /// <summary>Null if the formula has a temporal operator.</summary>
    private static Literal? ConditionOf(Formula formula, Aig graph)
    {
        if (formula.IsAtom)
        {
            return formula.Literal;
        }

        bool isConnective = formula.Operator is FormulaOperator.And or FormulaOperator.Or;
        if (
            !isConnective
            || ConditionOf(formula.Left, graph) is not { } left
            || ConditionOf(formula.Right, graph) is not { } right
        )
        {
            return null;
        }

        return formula.Operator == FormulaOperator.And ? graph.And(left, right) : graph.Or(left, right);
    }
}
