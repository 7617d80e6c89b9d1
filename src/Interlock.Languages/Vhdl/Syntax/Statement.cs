using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Vhdl.Syntax;

/// <summary>
/// The syntax tree of a sequential statement. The parser rewrites conditional and selected assignments as <c>if</c>
/// and <c>case</c> statements, so they have no nodes of their own.
/// </summary>
internal abstract record Statement(SourceSpan Place);

/// <summary>An assignment to a signal or a variable.</summary>
/// <param name="Target">What is assigned to.</param>
/// <param name="IsToSignal">Whether it is written with <c>&lt;=</c>.</param>
/// <param name="Values">The value. A signal's waveform may have several, for different times.</param>
/// <param name="After">The last <c>after</c> of the waveform, if it has a delay.</param>
internal sealed record Assignment(Expression Target, bool IsToSignal, List<Expression> Values, Token? After)
    : Statement(Target.Place);

/// <summary>An <c>if</c>. An <c>elsif</c> is another <c>if</c> in the <c>else</c> branch.</summary>
internal sealed record IfStatement(Expression Condition, List<Statement> Then, List<Statement> Else)
    : Statement(Condition.Place);

/// <summary>A <c>case</c>, or the matching <c>case?</c> of VHDL-2008.</summary>
internal sealed record CaseStatement(
    Expression Subject,
    bool IsMatching,
    List<(List<Expression> Choices, List<Statement> Body)> Alternatives
) : Statement(Subject.Place);

/// <summary>
/// A loop. A <c>for</c> loop has a counter, and its head is the range. The head of a <c>while</c> loop is the
/// condition. A plain loop has neither.
/// </summary>
internal sealed record Loop(Token? Label, Token? Counter, Expression? Head, List<Statement> Body, SourceSpan Place)
    : Statement(Place);

/// <summary>An <c>exit</c> or a <c>next</c>, with the label of its loop if it names one.</summary>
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

/// <summary><c>wait [on signals] [until condition] [for time]</c>.</summary>
internal sealed record WaitStatement(List<Expression> On, Expression? Until, bool HasTimeout, SourceSpan Place)
    : Statement(Place)
{
    public bool IsForEver => On.Count == 0 && Until is null && !HasTimeout;
}
