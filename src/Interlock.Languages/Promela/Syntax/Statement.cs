using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>A statement as it is parsed, with its inlines expanded. Its names are not yet resolved.</summary>
internal abstract record Statement
{
    public SourceSpan Place { get; init; }

    /// <summary>How a trace shows it.</summary>
    public string Text { get; init; } = "";
}

internal sealed record DeclarationStatement(Declaration Declaration) : Statement;

internal sealed record Assignment(ReferenceExpression Target, Expression Value) : Statement;

/// <summary>An expression used as a statement, which blocks until it is true.</summary>
internal sealed record ConditionStatement(Expression Expression) : Statement;

internal sealed record Assertion(Expression Expression) : Statement;

internal sealed record Print(string Format, List<Expression> Arguments) : Statement;

/// <summary><c>channel!fields</c> or, as a sorted send, <c>channel!!fields</c>.</summary>
internal sealed record SendStatement(ReferenceExpression Channel, bool IsSorted, List<Expression> Arguments)
    : Statement;

/// <summary>
/// <c>channel?fields</c>. A random receive, with <c>??</c>, takes the first message that matches, wherever it is.
/// <c>channel?&lt;fields&gt;</c> keeps the message in the channel.
/// </summary>
internal sealed record ReceiveStatement(
    ReferenceExpression Channel,
    bool IsRandom,
    bool KeepsMessage,
    List<Expression> Arguments
) : Statement;

/// <summary><c>xr</c> or <c>xs</c>.</summary>
internal sealed record ExclusiveUse(List<ReferenceExpression> Channels) : Statement;

internal sealed record Else : Statement;

internal sealed record Break : Statement;

internal sealed record Goto(Token Label) : Statement;

internal sealed record Labelled(Token Label, Statement Statement) : Statement;

/// <summary><c>if</c> or <c>do</c>.</summary>
internal sealed record OptionsStatement(bool IsLoop, List<List<Statement>> Options) : Statement;

internal enum BlockKind
{
    Plain,
    Inline,
    Atomic,

    /// <summary>A <c>d_step</c>.</summary>
    Deterministic,
}

internal sealed record Block(BlockKind Kind, List<Statement> Body) : Statement
{
    /// <summary>For the body of an inline, the call as it is written.</summary>
    public string Call { get; init; } = "";
}

internal sealed record Unless(Statement Main, Statement Escape) : Statement;

/// <summary>A loop over a range or, with no upper end, over an array's indices or a channel's messages.</summary>
internal sealed record For(ReferenceExpression Variable, Expression From, Expression? To, List<Statement> Body)
    : Statement;

/// <summary>
/// <c>select</c>. Spin makes one step of it only if it is literal: written with a plain name and two plain numbers.
/// </summary>
internal sealed record Select(ReferenceExpression Variable, Expression From, Expression To, bool IsLiteral) : Statement;
