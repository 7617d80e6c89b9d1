using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;

namespace Interlock.Languages.Psl;

/// <summary>
/// What a PSL property means, in two forms that are built side by side, since neither can express all of PSL. Weak
/// until, <c>always</c> and <c>or</c> are derived from strong until, <c>and</c> and negation.
/// </summary>
/// <param name="Formula">It in LTL or CTL; null if it has a sequence or an abort.</param>
/// <param name="Obligation">It as an alternating automaton; null if it has a path quantifier of CTL.</param>
internal sealed record PslMeaning(Formula? Formula, Obligation? Obligation)
{
    /// <summary>
    /// What every run meets. It differs from the Boolean "true" as <see cref="Obligation.Trivial"/> does.
    /// </summary>
    public static PslMeaning True { get; } = new(Formula.True, Obligation.Trivial);

    /// <summary>How it was written; null if it was derived from other properties.</summary>
    public PslPart? Part { get; init; }

    /// <summary>Its literal, if it says nothing about other cycles.</summary>
    public Literal? Condition => Formula is { IsAtom: true } ? Formula.Literal : null;

    public static PslMeaning operator !(PslMeaning meaning) =>
        new(meaning.Formula?.Negation, meaning.Obligation is null ? null : !meaning.Obligation);

    public static PslMeaning Of(Literal condition) => new(Formula.Atom(condition), Obligation.Of(condition));

    public PslMeaning And(PslMeaning other, Aig graph)
    {
        // Two Booleans stay a Boolean, so that the result may stand in a sequence.
        if (Condition is { } condition && other.Condition is { } otherCondition)
        {
            return Of(graph.And(condition, otherCondition));
        }

        return Combine(other, (left, right) => left & right, (left, right) => left & right);
    }

    public PslMeaning Or(PslMeaning other, Aig graph) => !(!this).And(!other, graph);

    public PslMeaning Next(PathQuantifier paths = PathQuantifier.This)
    {
        var formula = Formula is null ? null : Formula.Unary(FormulaOperator.Next, Formula, paths);
        var obligation = Obligation is null || paths != PathQuantifier.This ? null : Obligation.Next(Obligation);
        return new PslMeaning(formula, obligation);
    }

    /// <summary>This holds until a goal does. If the operator is weak, the goal need never come.</summary>
    public PslMeaning Until(PslMeaning goal, bool isStrong, Aig graph, PathQuantifier paths = PathQuantifier.This)
    {
        if (isStrong)
        {
            return StrongUntil(goal, paths);
        }

        // p W q fails just if q stays false up to a cycle where both are false.
        var neither = !Or(goal, graph);
        return !(!goal).StrongUntil(neither, DualOf(paths));
    }

    public PslMeaning Always(Aig graph, PathQuantifier paths = PathQuantifier.This) =>
        Until(!True, isStrong: false, graph, paths);

    private static PathQuantifier DualOf(PathQuantifier paths) =>
        paths switch
        {
            PathQuantifier.All => PathQuantifier.Some,
            PathQuantifier.Some => PathQuantifier.All,
            _ => paths,
        };

    private PslMeaning StrongUntil(PslMeaning goal, PathQuantifier paths) =>
        Combine(
            goal,
            (left, right) => Formula.Binary(FormulaOperator.Until, left, right, paths),
            (left, right) => paths == PathQuantifier.This ? Obligation.Until(left, right) : null
        );

    /// <summary>Applies a binary operator in each form that both operands have.</summary>
    private PslMeaning Combine(
        PslMeaning other,
        Func<Formula, Formula, Formula> combineFormulas,
        Func<Obligation, Obligation, Obligation?> combineObligations
    )
    {
        var formula = Formula is null || other.Formula is null ? null : combineFormulas(Formula, other.Formula);
        var obligation =
            Obligation is null || other.Obligation is null ? null : combineObligations(Obligation, other.Obligation);
        return new PslMeaning(formula, obligation);
    }
}
