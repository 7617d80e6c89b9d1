using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Promela.Syntax;

/// <summary>What stands at the top level of a file: a declaration, a proctype or a claim.</summary>
internal abstract record TopLevelItem;

/// <summary>A type's name and, for <c>mtype:set</c>, that of its set of constants.</summary>
internal sealed record TypeName(Token Name, string Set);

/// <summary><c>[capacity] of { fields }</c>.</summary>
internal sealed record ChannelShape(Expression Capacity, List<TypeName> Fields);

/// <summary>One name in a declaration.</summary>
/// <param name="Name">The name.</param>
/// <param name="Length">The length, for an array.</param>
/// <param name="Width">The number of bits, for <c>unsigned</c>.</param>
/// <param name="Values">Nothing, one value for all elements, or a list in braces.</param>
/// <param name="IsList">Whether the values are in braces.</param>
/// <param name="Channel">The channel that is made for it.</param>
internal sealed record Declarator(
    Token Name,
    Expression? Length,
    Expression? Width,
    List<Expression> Values,
    bool IsList,
    ChannelShape? Channel
);

internal sealed record Declaration(TypeName Type, bool IsHidden, List<Declarator> Declarators) : TopLevelItem;

/// <summary><c>mtype = { names }</c>. The set is empty for the plain <c>mtype</c>.</summary>
internal sealed record MessageTypes(string Set, List<Token> Names) : TopLevelItem;

internal sealed record Typedef(Token Name, List<Declaration> Fields) : TopLevelItem;

internal enum ProctypeKind
{
    Process,
    Never,
    Trace,
    NoTrace,
}

/// <summary>A proctype, <c>init</c>, a never claim or a trace assertion. Its end is the closing brace.</summary>
internal sealed record Proctype(ProctypeKind Kind, Token Name, List<Statement> Body, SourceSpan End) : TopLevelItem
{
    /// <summary>How many are running at the start.</summary>
    public Expression? Active { get; init; }

    public List<Declaration> Parameters { get; init; } = [];

    public Expression? Priority { get; init; }

    public Expression? Provided { get; init; }
}

/// <summary>An LTL formula or, as an invariant, an expression that is always to be true.</summary>
internal sealed record LtlClaim(
    string Name,
    Expression Formula,
    string Text,
    SourceSpan Place,
    bool IsInvariant = false
) : TopLevelItem;
