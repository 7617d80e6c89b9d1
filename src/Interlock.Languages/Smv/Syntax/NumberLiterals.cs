using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Reads integers, and word constants such as <c>0sd8_12</c>.</summary>
internal static class NumberLiterals
{
    public const int MaxWordWidth = 4096;

    /// <summary>Refuses a real constant, such as <c>2.5</c>, <c>1e-3</c> or <c>f'1/2</c>, if one is next.</summary>
    public static void RefuseReal(TokenStream tokens)
    {
        var first = tokens.Current;
        var second = tokens.Peek(1);
        bool isReal =
            first.Kind == TokenKind.Number
                ? second.Text == "." || first.Text.AsSpan().TrimStart("0123456789") is ['e' or 'E', ..]
                : first.Text is "f" or "F" && second is { Text: "'", FollowsSpace: false };
        if (isReal)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                first.Place,
                "real numbers are not supported",
                "count in a smaller unit, so that the values are integers"
            );
        }
    }

    public static Expression Parse(Token token)
    {
        if (Digits.Parse(token.Text, 10) is { } integer)
        {
            return new IntegerLiteral(integer, token.Place);
        }

        InputException Malformed(string why) =>
            new(
                DiagnosticCode.Syntax,
                token.Place,
                $"'{token.Text}' {why}",
                "a word constant looks like 0ub4_1010, 0sd8_12 or 0h_ff"
            );

        string text = token.Text.ToLowerInvariant();
        bool signed = text is ['0', 's', ..];
        int baseAt = text is ['0', 's' or 'u', ..] ? 2 : 1,
            separator = text.IndexOf('_', StringComparison.Ordinal);
        int radix =
            text[0] != '0' || separator <= baseAt
                ? 0
                : text[baseAt] switch
                {
                    'b' => 2,
                    'o' => 8,
                    'd' => 10,
                    'h' => 16,
                    _ => 0,
                };
        string digits = text[(separator + 1)..].Replace("_", "", StringComparison.Ordinal);
        var value = Digits.Parse(digits, radix) ?? throw Malformed("is not a number");
        var width =
            separator > baseAt + 1
                ? Digits.Parse(text[(baseAt + 1)..separator], 10) ?? throw Malformed("is not a number")
            : radix == 10 ? throw Malformed("is decimal, so it needs a width")
            : digits.Length * BitOperations.Log2((uint)radix);
        if (width < 1 || width > MaxWordWidth)
        {
            throw Malformed($"must be 1 to {MaxWordWidth} bits wide");
        }

        // A signed decimal may be one too large, so that its negation can be written.
        var largest = signed && radix == 10 ? BigInteger.One << ((int)width - 1) : (BigInteger.One << (int)width) - 1;
        return value <= largest
            ? new WordLiteral(value, (int)width, signed, token.Place)
            : throw new InputException(
                DiagnosticCode.OutOfRange,
                token.Place,
                $"'{token.Text}' does not fit in {width} bits"
            );
    }
}
