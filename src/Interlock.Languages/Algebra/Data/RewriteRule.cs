using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>The left side of a rule, or a part of it.</summary>
internal abstract record RulePattern;

/// <summary>
/// Binds a variable to any value or, if it has a narrower sort of numbers than the argument, to those.
/// </summary>
internal sealed record BindPattern(int Slot, Sort? NarrowerSort) : RulePattern;

/// <summary>Matches what equals an expression: a closed one, or a variable that is bound already.</summary>
internal sealed record EqualPattern(DataExpr Value) : RulePattern;

/// <summary>Matches a term with a given head whose arguments match.</summary>
internal sealed record HeadPattern(Symbol Head, RulePattern[] Arguments) : RulePattern;

/// <summary>An argument on the left side of an equation, and the sort that the function takes there.</summary>
internal sealed record RuleArgument(DataExpr Expr, Sort Expected);

/// <summary>An equation, read from left to right. The arguments of a curried left side stand in one row.</summary>
internal sealed class RewriteRule(RulePattern[] patterns, DataExpr? condition, DataExpr right, SourceSpan place)
{
    public RulePattern[] Patterns => patterns;

    /// <summary>The positions of the arguments that decide whether it applies.</summary>
    public required int[] Inspected { get; init; }

    /// <summary>
    /// The positions of the other arguments that it uses. The rest are never evaluated, so a user's own <c>if</c> can
    /// end a recursion.
    /// </summary>
    public required int[] Passed { get; init; }

    public DataExpr? Condition => condition;

    public DataExpr Right => right;

    public SourceSpan Place => place;

    public static RewriteRule Compile(
        IReadOnlyList<RuleArgument> left,
        DataExpr? condition,
        DataExpr right,
        SourceSpan place
    )
    {
        HashSet<int> bound = [];
        var patterns = new RulePattern[left.Count];
        for (int i = 0; i < patterns.Length; i++)
        {
            patterns[i] = PatternOf(left[i].Expr, left[i].Expected, bound, place);
        }

        HashSet<int> used = [.. right.Free, .. condition?.Free ?? []];
        if (!used.IsSubsetOf(bound))
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                place,
                "this equation uses a variable that its left side does not have"
            );
        }

        var occurrences = left.SelectMany(argument => argument.Expr.Occurrences).ToLookup(slot => slot);
        List<int> inspected = [];
        List<int> passed = [];
        for (int i = 0; i < patterns.Length; i++)
        {
            // Only a variable of the argument's own sort, which occurs nowhere else, matches without a look.
            if (
                patterns[i] is not BindPattern { NarrowerSort: null } variable
                || occurrences[variable.Slot].Count() > 1
            )
            {
                inspected.Add(i);
            }
            else if (used.Contains(variable.Slot))
            {
                passed.Add(i);
            }
        }

        return new RewriteRule(patterns, condition, right, place) { Inspected = [.. inspected], Passed = [.. passed] };
    }

    /// <summary>The pattern for a part of a left side. Its variables are added to those that are bound.</summary>
    private static RulePattern PatternOf(DataExpr expr, Sort expected, HashSet<int> bound, SourceSpan place)
    {
        if (expr is VariableExpr { Slot: var slot } && bound.Add(slot.Index))
        {
            bool isNarrower = slot.Sort.IsNumber && slot.Sort.Kind < expected.Kind;
            return new BindPattern(slot.Index, isNarrower ? slot.Sort : null);
        }

        if (expr is VariableExpr || expr.Free.Length == 0)
        {
            return new EqualPattern(expr);
        }

        if (expr.HeadSymbol is not { } head)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                place,
                "the left side of an equation can have only variables, constants and functions applied to them"
            );
        }

        var arguments = new RulePattern[expr.Operands.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            var sort = head.Domain.ElementAtOrDefault(i) ?? Sort.Any;
            arguments[i] = PatternOf(expr.Operands[i], sort, bound, place);
        }

        return new HeadPattern(head, arguments);
    }
}
