using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>An expression, or an LTL formula. Two with the same <see cref="Spelt"/> mean the same in one scope.</summary>
internal abstract record Expression(SourceSpan Place)
{
    public string Spelt =>
        this switch
        {
            Number number => $"{number.Value}",
            Reference name =>
                $"{name.Name.Text}{Subscript(name.Index)}{(name.Field is null ? "" : "." + name.Field.Spelt)}",
            Unary unary => $"{unary.Operator}{Operand(unary.Operand)}",
            Binary binary => $"{Operand(binary.Left)} {binary.Operator} {Operand(binary.Right)}",
            Conditional choice => $"({choice.Condition.Spelt} -> {choice.Then.Spelt} : {choice.Otherwise.Spelt})",
            Call call => $"{call.Function}({List(call.Arguments)})",
            Poll poll => $"{poll.Channel.Spelt}{(poll.IsRandom ? "??" : "?")}[{List(poll.Arguments)}]",
            Run run => $"run {run.Process.Text}({List(run.Arguments)})",
            Remote remote =>
                $"{remote.Process.Text}{Subscript(remote.Pid)}{(remote.IsLabel ? '@' : ':')}{remote.Member.Spelt}",
            _ => throw new InvalidOperationException(GetType().Name),
        };

    private static string Subscript(Expression? index) => index is null ? "" : $"[{index.Spelt}]";

    private static string Operand(Expression operand) => operand is Binary ? $"({operand.Spelt})" : operand.Spelt;

    private static string List(List<Expression> items) => string.Join(", ", items.Select(item => item.Spelt));
}

internal sealed record Number(SourceSpan Place, int Value) : Expression(Place);

internal sealed record Reference(SourceSpan Place, Token Name, Expression? Index = null, Reference? Field = null)
    : Expression(Place);

internal sealed record Unary(SourceSpan Place, string Operator, Expression Operand) : Expression(Place)
{
    /// <summary>The operator, if it is a word that could also be read as a variable, as in <c>next - 1</c>.</summary>
    public Token? PossibleName { get; init; }
}

internal sealed record Binary(SourceSpan Place, string Operator, Expression Left, Expression Right) : Expression(Place);

internal sealed record Conditional(SourceSpan Place, Expression Condition, Expression Then, Expression Otherwise)
    : Expression(Place);

/// <summary>A built-in function, such as <c>len</c>.</summary>
internal sealed record Call(SourceSpan Place, string Function, List<Expression> Arguments) : Expression(Place);

internal sealed record Poll(SourceSpan Place, Reference Channel, bool IsRandom, List<Expression> Arguments)
    : Expression(Place);

internal sealed record Run(SourceSpan Place, Token Process, List<Expression> Arguments, Expression? Priority)
    : Expression(Place);

/// <summary>Another process's label or variable.</summary>
internal sealed record Remote(SourceSpan Place, Token Process, Expression? Pid, bool IsLabel, Reference Member)
    : Expression(Place);
