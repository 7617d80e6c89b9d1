using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Cif.Syntax;

internal abstract record CifExpression(SourceSpan Place);

/// <summary>A name, perhaps with dots, without any <c>$</c>.</summary>
internal sealed record CifName(string Text, SourceSpan Place) : CifExpression(Place)
{
    public static CifName Of(Token token) => new(token.Text.Replace("$", "", StringComparison.Ordinal), token.Place);
}

/// <summary>A number, a string, or one of <c>true</c>, <c>false</c>, <c>self</c>, <c>marked</c> and <c>?</c>.</summary>
internal sealed record CifLiteral(Token Token) : CifExpression(Token.Place);

/// <summary>
/// An operator or a standard function by its spelling. Besides those: <c>if</c> with a condition and two values,
/// <c>[]</c> for an index, and <c>list</c>, <c>set</c>, <c>tuple</c> and <c>dict</c> with their items.
/// </summary>
internal sealed record CifOperation(string Operator, IReadOnlyList<CifExpression> Operands, SourceSpan Place)
    : CifExpression(Place);

internal sealed record CifSlice(CifExpression Whole, CifExpression? Start, CifExpression? End, SourceSpan Place)
    : CifExpression(Place);

internal sealed record CifCast(CifTypeSyntax Type, CifExpression Operand, SourceSpan Place) : CifExpression(Place);

/// <summary>A <c>switch</c>. The key of its <c>else</c> is null.</summary>
internal sealed record CifSwitch(
    CifExpression Selector,
    IReadOnlyList<(CifExpression? Key, CifExpression Value)> Cases,
    SourceSpan Place
) : CifExpression(Place);

/// <summary>An operator of CTL or LTL, such as <c>AG</c>, <c>U</c> or <c>EU</c>.</summary>
internal sealed record CifTemporal(string Operator, IReadOnlyList<CifExpression> Operands, SourceSpan Place)
    : CifExpression(Place);

/// <summary>A type, by its keyword or its name.</summary>
internal sealed record CifTypeSyntax(string? Keyword, SourceSpan Place)
{
    public CifName? Name { get; init; }

    /// <summary>The two bounds of a ranged integer.</summary>
    public IReadOnlyList<CifExpression> Bounds { get; init; } = [];

    /// <summary>The types of a container's elements or, with their names, of a tuple's fields.</summary>
    public IReadOnlyList<(string? Field, CifTypeSyntax Type)> Parts { get; init; } = [];
}
