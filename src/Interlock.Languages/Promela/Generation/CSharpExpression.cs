using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>The levels of C#'s operators, from the tightest to the loosest.</summary>
internal enum CSharpPrecedence
{
    Primary,
    Unary,
    Product,
    Sum,
    Shift,
    Comparison,
    Equality,
    Bitwise,
    And,
    Or,
    Conditional,
}

/// <summary>
/// An expression of C# whose value has one of Promela's types. It is a <see cref="PromelaTerm"/> so that text which has
/// been written already, such as a field of a message, can be an operand of what is written next.
/// </summary>
internal sealed record CSharpExpression(string Text, CSharpPrecedence Precedence, Scalar Type) : PromelaTerm
{
    /// <summary>For a channel, its type in C#.</summary>
    public string? ChannelType { get; init; }

    /// <summary>The variable or the field that it names.</summary>
    public object? Holder { get; init; }

    /// <summary>Its text, in brackets if it binds more loosely than some level.</summary>
    public string AsOperand(CSharpPrecedence loosest) => Precedence <= loosest ? Text : $"({Text})";
}
