using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>Reads integers, and word constants such as <c>0sd8_12</c>.</summary>
internal static class NumberLiterals
{
    /// <summary>The widest word. It keeps a mistyped width from asking for millions of gates.</summary>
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

    public static Expression Parse(Token token) =>
        Digits.Parse(token.Text, 10) is { } integer ? new IntegerLiteral(integer, token.Place) : ParseWord(token);

    /// <summary>A word constant is: 0, an optional s or u, the radix's letter, an optional width, _, digits.</summary>
    private static WordLiteral ParseWord(Token token)
    {
        string text = token.Text.ToLowerInvariant();
        bool signed = text is ['0', 's', ..];
        int radixAt = text is ['0', 's' or 'u', ..] ? 2 : 1;
        int separator = text.IndexOf('_', StringComparison.Ordinal);
        if (text[0] != '0' || separator <= radixAt || RadixOf(text[radixAt]) is not { } radix)
        {
            throw Malformed(token, "is not a number");
        }

        string digits = text[(separator + 1)..].Replace("_", "", StringComparison.Ordinal);
        var value = Digits.Parse(digits, radix) ?? throw Malformed(token, "is not a number");
        int width = WidthOf(token, text[(radixAt + 1)..separator], radix, digits.Length);

        // A signed decimal may be one too large, so that its negation can be written.
        var largest = signed && radix == 10 ? BigInteger.One << (width - 1) : (BigInteger.One << width) - 1;
        if (value > largest)
        {
            string message = $"'{token.Text}' does not fit in {width} bits";
            throw new InputException(DiagnosticCode.OutOfRange, token.Place, message);
        }

        return new WordLiteral(value, width, signed, token.Place);
    }

    private static int? RadixOf(char letter) =>
        letter switch
        {
            'b' => 2,
            'o' => 8,
            'd' => 10,
            'h' => 16,
            _ => null,
        };

    /// <summary>The width that is written, or else the number of bits that the digits stand for.</summary>
    private static int WidthOf(Token token, string writtenWidth, int radix, int digitCount)
    {
        BigInteger width;
        if (writtenWidth.Length > 0)
        {
            width = Digits.Parse(writtenWidth, 10) ?? throw Malformed(token, "is not a number");
        }
        else if (radix == 10)
        {
            throw Malformed(token, "is decimal, so it needs a width");
        }
        else
        {
            width = digitCount * BitOperations.Log2((uint)radix);
        }

        if (width < 1 || width > MaxWordWidth)
        {
            throw Malformed(token, $"must be 1 to {MaxWordWidth} bits wide");
        }

        return (int)width;
    }

    private static InputException Malformed(Token token, string why) =>
        new(
            DiagnosticCode.Syntax,
            token.Place,
            $"'{token.Text}' {why}",
            "a word constant looks like 0ub4_1010, 0sd8_12 or 0h_ff"
        );
}
