using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>A sequential statement. Conditional and selected assignments are written out as <c>if</c> and <c>case</c>.</summary>
internal abstract record Statement(SourceSpan Place);

/// <summary>An assignment. A signal's may have several values, for different times.</summary>
internal sealed record Assignment(Expression Target, bool IsToSignal, List<Expression> Values, Token? After)
    : Statement(Target.Place);

internal sealed record IfStatement(Expression Condition, List<Statement> Then, List<Statement> Else)
    : Statement(Condition.Place);

internal sealed record CaseStatement(
    Expression Subject,
    bool IsMatching,
    List<(List<Expression> Choices, List<Statement> Body)> Alternatives
) : Statement(Subject.Place);

/// <summary>A loop. With a counter, its head is a range; else it is a condition, or nothing.</summary>
internal sealed record Loop(Token? Label, Token? Counter, Expression? Head, List<Statement> Body, SourceSpan Place)
    : Statement(Place);

/// <summary>An <c>exit</c> or a <c>next</c>.</summary>
internal sealed record LoopControl(Token Keyword, Token? Loop) : Statement(Keyword.Place);

internal sealed record Return(Expression? Value, SourceSpan Place) : Statement(Place);

internal sealed record ProcedureCall(Expression Call) : Statement(Call.Place);

/// <summary>An <c>assert</c> or, with no condition, a <c>report</c>.</summary>
internal sealed record Assertion(
    Token? Label,
    Expression? Condition,
    Expression? Severity,
    string Text,
    SourceSpan Place
) : Statement(Place);

internal sealed record WaitStatement(List<Expression> On, Expression? Until, bool HasTimeout, SourceSpan Place)
    : Statement(Place)
{
    public bool IsForEver => On.Count == 0 && Until is null && !HasTimeout;
}
