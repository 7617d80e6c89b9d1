using System.Globalization;
using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The values of numbers, characters, strings and bit strings.</summary>
internal static class Literals
{
    private const int LargestExponent = 400;

    public static Value Of(Token token) =>
        token.Text[0] == '\''
            ? new Untyped(
                token.Place,
                type => type.PositionOf(token.Text[1]) >= 0,
                type => Typed.At(type, type.PositionOf(token.Text[1])),
                Guess(token.Text[1..2]).Element
            )
        : token.Text[0] == '"'
            ? OfString(token.Text[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal), token.Place)
        : token.Text[^1] == '"' ? OfString(Expand(token), token.Place)
        : Numeral(token.Text.Replace("_", "", StringComparison.Ordinal))
            ?? throw new InputException(
                DiagnosticCode.Syntax,
                token.Place,
                $"'{token.Text}' is no number that can be read"
            );

    public static Untyped OfString(string text, SourceSpan place) =>
        new(
            place,
            type =>
                type.Element is { } element
                && element.Literals.Count > 0
                && text.Distinct().All(character => element.PositionOf(character) >= 0),
            type => new Composite(
                type.WithLength(text.Length),
                [.. text.Select(character => Typed.At(type.Element!, type.Element!.PositionOf(character)))]
            ),
            Guess(text)
        );

    private static VhdlType Guess(string text) =>
        text.All(character => Standard.Logic.PositionOf(character) >= 0) ? Standard.LogicVector : Standard.String;

    private static Value? Numeral(string text)
    {
        string[] parts =
            text.Contains('#') ? text.Split('#')
            : text.IndexOf('e') is >= 0 and int at ? ["10", text[..at], text[at..]]
            : ["10", text, ""];
        if (text.Contains('.'))
        {
            return double.TryParse(text, CultureInfo.InvariantCulture, out double real) && double.IsFinite(real)
                ? new Real(Standard.Real, real)
                : null;
        }

        int exponent =
            parts[2].Length == 0 ? 0
            : int.TryParse(parts[2][1..], CultureInfo.InvariantCulture, out int given) ? given
            : -1;
        return
            int.TryParse(parts[0], CultureInfo.InvariantCulture, out int radix)
            && radix is >= 2 and <= 16
            && exponent is >= 0 and <= LargestExponent
            && Digits.Parse(parts[1], radix) is { } digits
            ? Typed.At(Standard.AnyInteger, digits * BigInteger.Pow(radix, exponent))
            : null;
    }

    /// <summary>A bit string such as <c>6ux"2F"</c>, as the string that it stands for.</summary>
    private static string Expand(Token token)
    {
        string[] parts = token.Text.Split('"');
        var (size, kind, digits) = (
            string.Concat(parts[0].TakeWhile(char.IsAsciiDigit)),
            parts[0].TrimStart("0123456789".ToCharArray()),
            parts[1].Replace("_", "", StringComparison.Ordinal).ToUpperInvariant()
        );
        int width = kind[^1] switch
        {
            'b' => 1,
            'o' => 3,
            _ => 4,
        };
        InputException Wrong(string why) => new(DiagnosticCode.Syntax, token.Place, $"this bit string {why}");
        static string Binary(BigInteger number, int length) =>
            string.Concat(Enumerable.Range(1, length).Select(place => (number >> (length - place)).IsEven ? '0' : '1'));
        string bits =
            kind == "d"
                ? Digits.Parse(digits, 10) is { } number
                    ? Binary(number, (int)number.GetBitLength())
                    : throw Wrong("has a digit that is not decimal")
                : string.Concat(
                    digits.Select(digit =>
                        Digits.Parse($"{digit}", 1 << width) is { } value
                            ? Binary(value, width)
                            : new string(digit, width)
                    )
                );
        int length = size.Length == 0
                ? bits.Length
                : Typing.Length(Digits.Parse(size, 10) ?? long.MaxValue, token.Place),
            extra = bits.Length - length;
        char filler = kind[0] == 's' && bits.Length > 0 ? bits[Math.Clamp(extra, 0, bits.Length - 1)] : '0';
        return extra <= 0 ? bits.PadLeft(length, filler)
            : bits[..extra].All(bit => bit == filler) ? bits[extra..]
            : throw Wrong($"does not fit in {length} bits");
    }
}
