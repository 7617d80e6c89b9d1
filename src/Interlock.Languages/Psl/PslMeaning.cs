using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;

namespace Interlock.Languages.Psl;

/// <summary>A property as a formula, unless it has sequences or an abort, and as an obligation, unless it speaks of other runs.</summary>
internal sealed record PslMeaning(Formula? Formula, Obligation? Obligation)
{
    public static PslMeaning True { get; } = Of(Literal.True);

    /// <summary>How it was written, if it was and is not merely derived.</summary>
    public PslPart? Part { get; init; }

    /// <summary>Its literal, if it says nothing about other cycles.</summary>
    public Literal? Condition => Formula is { IsAtom: true } ? Formula.Literal : null;

    public static PslMeaning operator !(PslMeaning own) =>
        new(own.Formula?.Negation, own.Obligation is null ? null : !own.Obligation);

    public static PslMeaning Of(Literal condition) => new(Formula.Atom(condition), Obligation.Of(condition));

    public PslMeaning And(PslMeaning other, Aig graph) =>
        Condition is { } left && other.Condition is { } right
            ? Of(graph.And(left, right))
            : Join(other, (a, b) => a & b, (a, b) => a & b);

    public PslMeaning Or(PslMeaning other, Aig graph) => !(!this).And(!other, graph);

    public PslMeaning Next(PathQuantifier paths = PathQuantifier.This) =>
        new(
            Formula is null ? null : Formula.Unary(FormulaOperator.Next, Formula, paths),
            Obligation is null || paths != PathQuantifier.This ? null : Obligation.Next(Obligation)
        );

    /// <summary>If it is weak, the goal need never come.</summary>
    public PslMeaning Until(PslMeaning goal, bool isStrong, Aig graph, PathQuantifier paths = PathQuantifier.This) =>
        isStrong
            ? Join(
                goal,
                (a, b) => Formula.Binary(FormulaOperator.Until, a, b, paths),
                (a, b) => paths == PathQuantifier.This ? Obligation.Until(a, b) : null
            )
            : !(!goal).Until(
                !Or(goal, graph),
                isStrong: true,
                graph,
                paths switch
                {
                    PathQuantifier.All => PathQuantifier.Some,
                    PathQuantifier.Some => PathQuantifier.All,
                    _ => paths,
                }
            );

    public PslMeaning Always(Aig graph, PathQuantifier paths = PathQuantifier.This) =>
        Until(!True, isStrong: false, graph, paths);

    private PslMeaning Join(
        PslMeaning other,
        Func<Formula, Formula, Formula> formulas,
        Func<Obligation, Obligation, Obligation?> obligations
    ) =>
        new(
            Formula is null || other.Formula is null ? null : formulas(Formula, other.Formula),
            Obligation is null || other.Obligation is null ? null : obligations(Obligation, other.Obligation)
        );
}
