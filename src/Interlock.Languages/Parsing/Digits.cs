using System.Numerics;

namespace Interlock.Languages.Parsing;

internal static class Digits
{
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
            int worth =
                char.IsAsciiDigit(digit) ? digit - '0'
                : char.IsAsciiHexDigit(digit) ? (digit | 0x20) - 'a' + 10
                : radix;
            if (worth >= radix)
            {
                return null;
            }

            value = (value * radix) + worth;
        }

        return value;
    }
}
