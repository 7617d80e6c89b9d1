using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

/// <summary>
/// The syntax tree of PSL: a property, a sequence or a Boolean, whose expressions are those of a host language.
/// </summary>
/// <param name="Place">Where it is.</param>
/// <param name="Operator">
/// Its keyword or symbol, without "!" and "_"; <c>host</c> for an expression. Connectives are spelt as in VHDL.
/// </param>
/// <param name="Operands">Its operands.</param>
internal sealed record PslNode<TExpression>(SourceSpan Place, string Operator, params PslNode<TExpression>[] Operands)
    where TExpression : class
{
    /// <summary>A host's expression, or a clock.</summary>
    public TExpression? Expression { get; init; }

    /// <summary>It has a <c>!</c>, so what it waits for must come.</summary>
    public bool IsStrong { get; init; }

    /// <summary>It has an underscore, as in <c>until_</c>. A repetition with this is <c>[+]</c>.</summary>
    public bool IsInclusive { get; init; }

    /// <summary>Its count or range, or the values of its variable.</summary>
    public IReadOnlyList<PslRange<TExpression>> Ranges { get; init; } = [];

    /// <summary>The variable of a <c>forall</c>. With no ranges, it is a Boolean.</summary>
    public Token? Variable { get; init; }

    /// <summary>It stands in parentheses of its own.</summary>
    public bool IsParenthesised { get; init; }

    /// <summary>The word of a prefix operator.</summary>
    public PslKeyword? Keyword { get; init; }

    public bool IsSequence => Operator is "{" or "[*" or "[=" or "[->";
}

/// <summary>
/// A word that was read as a prefix operator, and the token after it. The host may have it as a name.
/// </summary>
internal sealed record PslKeyword(Token Word, Token Follower);

/// <summary>Two bounds, which may be the same expression; a high bound of null is <c>inf</c>.</summary>
internal sealed record PslRange<TExpression>(TExpression Low, TExpression? High)
    where TExpression : class;
