using System.Numerics;

namespace Interlock.Languages.Parsing;

/// <summary>Converts the digits of a number literal, for all languages.</summary>
internal static class Digits
{
    /// <summary>Conversion takes quadratic time, so a longer literal is refused.</summary>
    private const int MaxDigits = 20_000;

    /// <summary>The value of digits in a base up to 16, or null if they are not that.</summary>
    public static BigInteger? Parse(string digits, int radix)
    {
        if (digits.Length is 0 or > MaxDigits)
        {
            return null;
        }

        var value = BigInteger.Zero;
        foreach (char digit in digits)
        {
            if (ValueOf(digit) is not int digitValue || digitValue >= radix)
            {
                return null;
            }

            value = (value * radix) + digitValue;
        }

        return value;
    }

    private static int? ValueOf(char digit) =>
        digit switch
        {
            >= '0' and <= '9' => digit - '0',
            >= 'a' and <= 'f' => digit - 'a' + 10,
            >= 'A' and <= 'F' => digit - 'A' + 10,
            _ => null,
        };
}
