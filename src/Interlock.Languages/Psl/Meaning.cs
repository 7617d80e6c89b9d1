using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;

namespace Interlock.Languages.Psl;

/// <summary>A property as a formula, unless it has sequences or an abort, and as an obligation, unless it speaks of other runs.</summary>
internal sealed record Meaning(Formula? Formula, Obligation? Obligation)
{
    public static Meaning True { get; } = Of(Literal.True);

    /// <summary>How it was written, if it was and is not merely derived.</summary>
    public PslPart? Part { get; init; }

    /// <summary>Its literal, if it says nothing about other cycles.</summary>
    public Literal? Condition => Formula is { IsAtom: true } ? Formula.Literal : null;

    public static Meaning operator !(Meaning own) =>
        new(own.Formula?.Negation, own.Obligation is null ? null : !own.Obligation);

    public static Meaning Of(Literal condition) => new(Formula.Atom(condition), Obligation.Of(condition));

    public Meaning And(Meaning other, Aig graph) =>
        Condition is { } left && other.Condition is { } right
            ? Of(graph.And(left, right))
            : Join(other, (a, b) => a & b, (a, b) => a & b);

    public Meaning Or(Meaning other, Aig graph) => !(!this).And(!other, graph);

    public Meaning Next(Paths paths = Paths.This) =>
        new(
            Formula is null ? null : Formula.Unary(Operator.Next, Formula, paths),
            Obligation is null || paths != Paths.This ? null : Obligation.Next(Obligation)
        );

    /// <summary>If it is weak, the goal need never come.</summary>
    public Meaning Until(Meaning goal, bool isStrong, Aig graph, Paths paths = Paths.This) =>
        isStrong
            ? Join(
                goal,
                (a, b) => Formula.Binary(Operator.Until, a, b, paths),
                (a, b) => paths == Paths.This ? Obligation.Until(a, b) : null
            )
            : !(!goal).Until(
                !Or(goal, graph),
                isStrong: true,
                graph,
                paths switch
                {
                    Paths.All => Paths.Some,
                    Paths.Some => Paths.All,
                    _ => paths,
                }
            );

    public Meaning Always(Aig graph, Paths paths = Paths.This) => Until(!True, isStrong: false, graph, paths);

    private Meaning Join(
        Meaning other,
        Func<Formula, Formula, Formula> formulas,
        Func<Obligation, Obligation, Obligation?> obligations
    ) =>
        new(
            Formula is null || other.Formula is null ? null : formulas(Formula, other.Formula),
            Obligation is null || other.Obligation is null ? null : obligations(Obligation, other.Obligation)
        );
}
