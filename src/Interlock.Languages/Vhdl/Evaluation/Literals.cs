using System.Globalization;
using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The values of numbers, characters, strings and bit strings.</summary>
internal static class Literals
{
    /// <summary>Far beyond any integer type, and small enough to compute at once.</summary>
    private const int LargestExponent = 400;

    public static Value Of(Token token)
    {
        string text = token.Text;
        if (text[0] == '\'')
        {
            return OfCharacter(text[1], token.Place);
        }

        if (text[0] == '"')
        {
            return OfString(text[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal), token.Place);
        }

        if (text[^1] == '"')
        {
            return OfString(ExpandBitString(token), token.Place);
        }

        return OfNumber(WithoutUnderscores(text))
            ?? throw new InputException(DiagnosticCode.Syntax, token.Place, $"'{text}' is no number that can be read");
    }

    public static Untyped OfString(string text, SourceSpan place)
    {
        return new Untyped(place, Fits, Convert, UsualTypeOf(text));

        bool Fits(DataType type) =>
            type.Element is { Literals.Count: > 0 } element
            && text.Distinct().All(character => element.PositionOf(character) >= 0);

        Typed Convert(DataType type) =>
            new Composite(
                type.WithLength(text.Length),
                [.. text.Select(character => CharacterOf(type.Element!, character))]
            );
    }

    private static Untyped OfCharacter(char character, SourceSpan place) =>
        new(
            place,
            type => type.PositionOf(character) >= 0,
            type => CharacterOf(type, character),
            UsualTypeOf($"{character}").Element
        );

    private static Typed CharacterOf(DataType type, char character) => Typed.At(type, type.PositionOf(character));

    private static DataType UsualTypeOf(string text) =>
        text.All(character => Standard.Logic.PositionOf(character) >= 0) ? Standard.LogicVector : Standard.String;

    private static string WithoutUnderscores(string text) => text.Replace("_", "", StringComparison.Ordinal);

    /// <summary>
    /// A real number, or an integer such as <c>12</c>, <c>1e3</c> or <c>16#FF#e2</c>; null if it is none.
    /// </summary>
    private static Value? OfNumber(string text)
    {
        if (text.Contains('.'))
        {
            bool isReal = double.TryParse(text, CultureInfo.InvariantCulture, out double real) && double.IsFinite(real);
            return isReal ? new Real(Standard.Real, real) : null;
        }

        if (text.Contains('#'))
        {
            string[] parts = text.Split('#');
            bool hasRadix =
                int.TryParse(parts[0], CultureInfo.InvariantCulture, out int radix) && radix is >= 2 and <= 16;
            return hasRadix ? OfInteger(radix, parts[1], parts[2]) : null;
        }

        int exponent = text.IndexOf('e');
        return exponent < 0 ? OfInteger(10, text, "") : OfInteger(10, text[..exponent], text[exponent..]);
    }

    /// <summary>The suffix is empty, or the letter 'e' and an exponent.</summary>
    private static Typed? OfInteger(int radix, string digits, string suffix)
    {
        int exponent = 0;
        if (suffix.Length > 0 && !int.TryParse(suffix[1..], CultureInfo.InvariantCulture, out exponent))
        {
            return null;
        }

        if (exponent is < 0 or > LargestExponent || Digits.Parse(digits, radix) is not { } mantissa)
        {
            return null;
        }

        return Typed.At(Standard.AnyInteger, mantissa * BigInteger.Pow(radix, exponent));
    }

    /// <summary>
    /// A bit string such as <c>6ux"2F"</c>, which has a size, a base and digits, as the string that it stands for.
    /// </summary>
    private static string ExpandBitString(Token token)
    {
        string[] parts = token.Text.Split('"');
        string size = string.Concat(parts[0].TakeWhile(char.IsAsciiDigit));
        string specifier = parts[0][size.Length..];
        string bits = BitsOf(WithoutUnderscores(parts[1]).ToUpperInvariant(), specifier, token.Place);
        if (size.Length == 0)
        {
            return bits;
        }

        // A signed string is extended by its sign and any other by zeros. Only such bits may be cut off, too.
        int length = Subtypes.CheckedLength(Digits.Parse(size, 10) ?? long.MaxValue, token.Place);
        int surplus = bits.Length - length;
        bool hasSign = specifier[0] == 's' && bits.Length > 0;
        char filler = hasSign ? bits[Math.Clamp(surplus, 0, bits.Length - 1)] : '0';
        if (surplus <= 0)
        {
            return bits.PadLeft(length, filler);
        }

        if (bits[..surplus].Any(bit => bit != filler))
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                token.Place,
                $"this bit string does not fit in {length} bits"
            );
        }

        return bits[surplus..];
    }

    private static string BitsOf(string digits, string specifier, SourceSpan place)
    {
        if (specifier == "d")
        {
            var number = Digits.Parse(digits, 10)
                ?? throw new InputException(
                    DiagnosticCode.Syntax,
                    place,
                    "this bit string has a digit that is not decimal"
                );
            return BitVectors.BinaryDigits(number, (int)number.GetBitLength());
        }

        int width = specifier[^1] switch
        {
            'b' => 1,
            'o' => 3,
            _ => 4,
        };

        // What is no digit, such as 'Z', stands for as many of itself.
        string BitsOfDigit(char digit) =>
            Digits.Parse($"{digit}", 1 << width) is { } value
                ? BitVectors.BinaryDigits(value, width)
                : new string(digit, width);
        return string.Concat(digits.Select(BitsOfDigit));
    }
}
