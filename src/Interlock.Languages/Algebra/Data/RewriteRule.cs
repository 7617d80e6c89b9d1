using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>The left side of a rule, or a part of it.</summary>
internal abstract record RulePattern;

/// <summary>Takes any value; but where the variable's sort is a smaller one of numbers, only those.</summary>
internal sealed record BindPattern(int Slot, Sort? Only) : RulePattern;

/// <summary>Takes what equals an expression: a closed one, or a variable that is bound already.</summary>
internal sealed record SamePattern(Expr Value) : RulePattern;

internal sealed record HeadPattern(Symbol Head, RulePattern[] Arguments) : RulePattern;

/// <summary>An equation, read from left to right. The arguments of a curried left side stand in one row.</summary>
internal sealed class RewriteRule
{
    public RewriteRule(IReadOnlyList<(Expr Argument, Sort Sort)> left, Expr? condition, Expr right, SourceSpan place)
    {
        (Condition, Right, Place) = (condition, right, place);
        HashSet<int> bound = [];
        RulePattern Compile(Expr expr, Sort expected) =>
            expr switch
            {
                VariableExpr { Slot: var slot } when bound.Add(slot.Index) => new BindPattern(
                    slot.Index,
                    slot.Sort.IsNumber && slot.Sort.Kind < expected.Kind ? slot.Sort : null
                ),
                VariableExpr => new SamePattern(expr),
                _ when expr.Free.Length == 0 => new SamePattern(expr),
                CallExpr call => new HeadPattern(
                    call.Symbol,
                    [
                        .. call.Operands.Select(
                            (operand, i) => Compile(operand, call.Symbol.Domain.ElementAtOrDefault(i) ?? Sort.Any)
                        ),
                    ]
                ),
                ControlExpr { Symbol: { } symbol } => new HeadPattern(
                    symbol,
                    [.. expr.Operands.Select(operand => Compile(operand, Sort.Any))]
                ),
                _ => throw new InputException(
                    DiagnosticCode.Unsupported,
                    place,
                    "the left side of an equation can have only variables, constants and functions applied to them"
                ),
            };
        Patterns = [.. left.Select(part => Compile(part.Argument, part.Sort))];

        HashSet<int> used = [.. right.Free, .. condition?.Free ?? []];
        if (!used.IsSubsetOf(bound))
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                place,
                "this equation uses a variable that its left side does not have"
            );
        }

        var occurrences = left.SelectMany(part => part.Argument.Uses).ToLookup(slot => slot);
        bool IsInspected(int i) =>
            Patterns[i] is not BindPattern { Only: null } plain || occurrences[plain.Slot].Count() > 1;
        Inspected = [.. Enumerable.Range(0, Patterns.Length).Where(IsInspected)];
        Passed =
        [
            .. Enumerable
                .Range(0, Patterns.Length)
                .Where(i => !IsInspected(i) && used.Contains(((BindPattern)Patterns[i]).Slot)),
        ];
    }

    public RulePattern[] Patterns { get; }

    /// <summary>The arguments that decide whether it applies.</summary>
    public int[] Inspected { get; }

    /// <summary>The other arguments that it uses. The rest are never evaluated, so a user's own <c>if</c> can end a recursion.</summary>
    public int[] Passed { get; }

    public Expr? Condition { get; }

    public Expr Right { get; }

    public SourceSpan Place { get; }
}
