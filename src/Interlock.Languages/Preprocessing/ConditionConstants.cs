using System.Text;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Preprocessing;

/// <summary>Reads C's integer and character constants, with the values that cpp gives them on x86-64.</summary>
internal static class ConditionConstants
{
    private const string EscapeLetters = "abeEfnrtv\\'\"?";
    private const string EscapedCharacters = "\a\b\e\e\f\n\r\t\v\\'\"?";

    private static readonly string[] Suffixes = ["", "u", "l", "ll", "ul", "lu", "ull", "llu"];

    public static ConditionValue Integer(Token token)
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
    public static ConditionValue Character(Token token, string prefix)
    {
        var codes = CodesOf(token, isWide: prefix.Length > 0);
        if (codes.Count == 0 || codes.Count > (prefix.Length > 0 ? 1 : sizeof(int)))
        {
            throw Error(token, $"the constant {token.Text} has {(codes.Count == 0 ? "no" : "too many")} characters");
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

    private static List<long> CodesOf(Token token, bool isWide)
    {
        List<long> codes = [];
        for (int at = 1; at < token.Text.Length - 1; )
        {
            Rune character;
            if (token.Text[at] != '\\')
            {
                Rune.DecodeFromUtf16(token.Text.AsSpan(at), out character, out int length);
                at += length;
            }
            else
            {
                bool isUniversal = token.Text[at + 1] is 'u' or 'U';
                long code = ReadEscape(token, ref at);
                if (!isUniversal)
                {
                    codes.Add(code);
                    continue;
                }

                if (!Rune.TryCreate((uint)code, out character))
                {
                    throw Error(token, $"the constant {token.Text} names no character");
                }
            }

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

    /// <summary>Moves from a backslash to the end of its escape sequence.</summary>
    private static long ReadEscape(Token token, ref int at)
    {
        char letter = token.Text[at + 1];
        if (EscapeLetters.IndexOf(letter, StringComparison.Ordinal) is >= 0 and int simple)
        {
            at += 2;
            return EscapedCharacters[simple];
        }

        int radix = letter is 'x' or 'u' or 'U' ? 16 : 8;
        int mostDigits = letter switch
        {
            'x' => int.MaxValue,
            'u' => 4,
            'U' => 8,
            _ => 3,
        };
        int start = at + (radix == 8 ? 1 : 2);

        // The closing quote is no digit, so this stops inside the text.
        at = start;
        while (at - start < mostDigits && Digits.Parse($"{token.Text[at]}", radix) is not null)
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
