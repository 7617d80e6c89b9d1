using System.Text;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Preprocessing;

/// <summary>Reads C's integer and character constants, with the values that cpp gives them on x86-64.</summary>
internal static class ConditionConstants
{
    // The simple escape sequences: each letter stands for the character at the same position.
    private const string EscapeLetters = "abeEfnrtv\\'\"?";
    private const string EscapedCharacters = "\a\b\e\e\f\n\r\t\v\\'\"?";

    private static readonly string[] Suffixes = ["", "u", "l", "ll", "ul", "lu", "ull", "llu"];

    public static ConditionValue ParseInteger(Token token)
    {
        string text = token.Text.ToLowerInvariant();
        string digits = text.TrimEnd('u', 'l');
        string suffix = text[digits.Length..];
        var (radix, start) = digits switch
        {
            ['0', 'x', ..] => (16, 2),
            ['0', 'b', ..] => (2, 2),
            ['0', _, ..] => (8, 1),
            _ => (10, 0),
        };
        var parsed = Digits.Parse(digits[start..], radix);
        if (parsed is not { } value || value > ulong.MaxValue || !Suffixes.Contains(suffix))
        {
            throw Error(token, $"'{token.Text}' is not a 64-bit number");
        }

        bool isUnsigned = suffix.Contains('u', StringComparison.Ordinal) || value > long.MaxValue;
        return new ConditionValue(unchecked((long)(ulong)value), isUnsigned);
    }

    /// <summary>A constant such as <c>'a'</c>. Its prefix is <c>L</c>, <c>u</c>, <c>U</c> or empty.</summary>
    public static ConditionValue ParseCharacter(Token token, string prefix)
    {
        bool isWide = prefix.Length > 0;
        var codes = ReadCodeUnits(token, isWide);
        if (codes.Count == 0)
        {
            throw Error(token, $"the constant {token.Text} has no characters");
        }

        if (codes.Count > (isWide ? 1 : sizeof(int)))
        {
            throw Error(token, $"the constant {token.Text} has too many characters");
        }

        uint largest = prefix switch
        {
            "" => byte.MaxValue,
            "u" => ushort.MaxValue,
            _ => uint.MaxValue,
        };
        if (codes.Exists(code => code > largest))
        {
            throw Error(token, $"the constant {token.Text} does not fit in a character");
        }

        // A lone char has a sign. Several are the bytes of an int, with the first one highest.
        return prefix switch
        {
            "u" or "U" => new ConditionValue(codes[0], IsUnsigned: true),
            "" when codes.Count == 1 => new ConditionValue(unchecked((sbyte)codes[0])),
            _ => new ConditionValue(unchecked((int)codes.Aggregate((high, low) => (high << 8) | low))),
        };
    }

    private static InputException Error(Token token, string message) =>
        new(DiagnosticCode.Preprocessor, token.Place, message);

    /// <summary>
    /// The values between the quotes: code points in a wide constant, and UTF-8 bytes in a plain one.
    /// </summary>
    private static List<long> ReadCodeUnits(Token token, bool isWide)
    {
        List<long> codes = [];
        int at = 1;
        while (at < token.Text.Length - 1)
        {
            // Any escape but a universal character name gives one unit directly, and is not encoded.
            if (token.Text[at] == '\\' && token.Text[at + 1] is not ('u' or 'U'))
            {
                codes.Add(ReadEscape(token, ref at));
                continue;
            }

            var character = ReadCharacter(token, ref at);
            if (isWide)
            {
                codes.Add(character.Value);
            }
            else
            {
                codes.AddRange(Encoding.UTF8.GetBytes(character.ToString()).Select(code => (long)code));
            }
        }

        return codes;
    }

    /// <summary>Moves past a character that is written as itself, or as a universal character name.</summary>
    private static Rune ReadCharacter(Token token, ref int at)
    {
        if (token.Text[at] != '\\')
        {
            Rune.DecodeFromUtf16(token.Text.AsSpan(at), out var written, out int length);
            at += length;
            return written;
        }

        long code = ReadEscape(token, ref at);
        if (!Rune.TryCreate((uint)code, out var named))
        {
            throw Error(token, $"the constant {token.Text} names no character");
        }

        return named;
    }

    /// <summary>Moves from a backslash to the end of its escape sequence.</summary>
    private static long ReadEscape(Token token, ref int at)
    {
        char letter = token.Text[at + 1];
        int simple = EscapeLetters.IndexOf(letter, StringComparison.Ordinal);
        if (simple >= 0)
        {
            at += 2;
            return EscapedCharacters[simple];
        }

        int radix = letter is 'x' or 'u' or 'U' ? 16 : 8;
        int maxDigits = letter switch
        {
            'x' => int.MaxValue,
            'u' => 4,
            'U' => 8,
            _ => 3,
        };

        // Octal digits follow the backslash directly, and hexadecimal ones follow a letter.
        int start = at + (radix == 8 ? 1 : 2);

        // The closing quote is no digit, so this stops inside the text.
        at = start;
        while (at - start < maxDigits && Digits.Parse($"{token.Text[at]}", radix) is not null)
        {
            at++;
        }

        if (Digits.Parse(token.Text[start..at], radix) is not { } code || code > uint.MaxValue)
        {
            throw Error(token, $"the constant {token.Text} has an escape sequence that C does not know");
        }

        return (long)code;
    }
}
