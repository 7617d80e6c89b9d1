using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>An expression, or an LTL formula, as it is parsed. Its names are not yet resolved.</summary>
internal abstract record Expression(SourceSpan Place)
{
    /// <summary>The expression in a standard spelling. Two with the same text mean the same in one scope.</summary>
    public string CanonicalText =>
        this switch
        {
            NumberExpression number => $"{number.Value}",
            ReferenceExpression reference => TextOf(reference),
            Unary unary => $"{unary.Operator}{OperandText(unary.Operand)}",
            Binary binary => $"{OperandText(binary.Left)} {binary.Operator} {OperandText(binary.Right)}",
            Conditional conditional => TextOf(conditional),
            Call call => $"{call.Function}({ListText(call.Arguments)})",
            Poll poll => TextOf(poll),
            Run run => $"run {run.Process.Text}({ListText(run.Arguments)})",
            Remote remote => TextOf(remote),
            _ => throw new InvalidOperationException(GetType().Name),
        };

    private static string TextOf(ReferenceExpression reference)
    {
        string field = reference.Field is null ? "" : "." + reference.Field.CanonicalText;
        return $"{reference.Name.Text}{SubscriptText(reference.Index)}{field}";
    }

    private static string TextOf(Conditional conditional) =>
        $"({conditional.Condition.CanonicalText} -> {conditional.Then.CanonicalText}"
        + $" : {conditional.Otherwise.CanonicalText})";

    private static string TextOf(Poll poll)
    {
        string symbol = poll.IsRandom ? "??" : "?";
        return $"{poll.Channel.CanonicalText}{symbol}[{ListText(poll.Arguments)}]";
    }

    private static string TextOf(Remote remote)
    {
        char separator = remote.IsLabel ? '@' : ':';
        return $"{remote.Process.Text}{SubscriptText(remote.Pid)}{separator}{remote.Member.CanonicalText}";
    }

    private static string SubscriptText(Expression? index) => index is null ? "" : $"[{index.CanonicalText}]";

    private static string OperandText(Expression operand) =>
        operand is Binary ? $"({operand.CanonicalText})" : operand.CanonicalText;

    private static string ListText(List<Expression> items) =>
        string.Join(", ", items.Select(item => item.CanonicalText));
}

internal sealed record NumberExpression(SourceSpan Place, int Value) : Expression(Place);

/// <summary>A name, perhaps with an index and a field, as in <c>table[i].owner</c>.</summary>
internal sealed record ReferenceExpression(
    SourceSpan Place,
    Token Name,
    Expression? Index = null,
    ReferenceExpression? Field = null
) : Expression(Place);

internal sealed record Unary(SourceSpan Place, string Operator, Expression Operand) : Expression(Place)
{
    /// <summary>The operator, if it is a word that could also be read as a variable, as in <c>next - 1</c>.</summary>
    public Token? PossibleName { get; init; }
}

internal sealed record Binary(SourceSpan Place, string Operator, Expression Left, Expression Right) : Expression(Place);

/// <summary><c>(condition -&gt; then : otherwise)</c>.</summary>
internal sealed record Conditional(SourceSpan Place, Expression Condition, Expression Then, Expression Otherwise)
    : Expression(Place);

/// <summary>A built-in function, such as <c>len</c>.</summary>
internal sealed record Call(SourceSpan Place, string Function, List<Expression> Arguments) : Expression(Place);

/// <summary><c>channel?[fields]</c>. A random poll, with <c>??</c>, looks at every message and not the first.</summary>
internal sealed record Poll(SourceSpan Place, ReferenceExpression Channel, bool IsRandom, List<Expression> Arguments)
    : Expression(Place);

internal sealed record Run(SourceSpan Place, Token Process, List<Expression> Arguments, Expression? Priority)
    : Expression(Place);

/// <summary>Another process's label (<c>P[pid]@label</c>) or variable (<c>P[pid]:name</c>).</summary>
internal sealed record Remote(
    SourceSpan Place,
    Token Process,
    Expression? Pid,
    bool IsLabel,
    ReferenceExpression Member
) : Expression(Place);
