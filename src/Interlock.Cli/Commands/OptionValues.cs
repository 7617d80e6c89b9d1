using System.Globalization;

namespace Interlock.Cli.Commands;

/// <summary>Reads the values of options. Each Parse method gives null for a text that is no valid value.</summary>
internal static class OptionValues
{
    // Larger limits are cut to these, which no run reaches and which fit a TimeSpan and a long.
    private const double MaxSeconds = 1e9;
    private const double MaxBytes = 1e18;

    public static bool IsPath(string text) => text.Length > 0 && !text.Contains('\0');

    public static bool HasExtension(string path, IEnumerable<string> extensions) =>
        extensions.Contains(Path.GetExtension(path).ToLowerInvariant());

    /// <summary>Reads <c>NAME=VALUE</c>. A name alone has the value 1, as for a C compiler.</summary>
    public static (string Name, string Value)? ParseDefinition(string text)
    {
        string[] parts = text.Split('=', 2);
        string name = parts[0];
        bool isIdentifier =
            name.Length > 0
            && !char.IsAsciiDigit(name[0])
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '.');
        if (!isIdentifier || text.Contains('\n'))
        {
            return null;
        }

        return (name, parts.Length == 2 ? parts[1] : "1");
    }

    public static Engine? ParseEngine(string? text) =>
        text switch
        {
            "auto" => Engine.Auto,
            "bdd" => Engine.Bdd,
            "sat" => Engine.Sat,
            "explicit" => Engine.Explicit,
            _ => null,
        };

    public static int? ParseInteger(string? text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;

    public static double? ParsePositive(string? text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && number > 0 && double.IsFinite(number) ? number : null;
    }

    public static TimeSpan? ParseSeconds(string? text) =>
        ParsePositive(text) is double seconds ? TimeSpan.FromSeconds(Math.Min(seconds, MaxSeconds)) : null;

    /// <summary>Reads bytes, as in 4096, 500M, 8GB or 1.5GiB. Each unit is a power of 1024.</summary>
    public static long? ParseSize(string? text)
    {
        string digits = text?.ToUpperInvariant().TrimEnd('B').TrimEnd('I') ?? "";
        int power = digits.Length == 0 ? 0 : "KMGT".IndexOf(digits[^1], StringComparison.Ordinal) + 1;
        return ParsePositive(power == 0 ? digits : digits[..^1]) is double size
            ? (long)Math.Min(size * Math.Pow(1024, power), MaxBytes)
            : null;
    }

    /// <summary>Splits a list at the commas that are outside all brackets.</summary>
    public static IEnumerable<string> SplitList(string list)
    {
        int start = 0;
        int depth = 0;
        for (int i = 0; i < list.Length; i++)
        {
            switch (list[i])
            {
                case '(' or '[' or '{':
                    depth++;
                    break;
                case ')' or ']' or '}':
                    depth--;
                    break;
                case ',' when depth == 0:
                    yield return list[start..i].Trim();
                    start = i + 1;
                    break;
            }
        }

        yield return list[start..].Trim();
    }
}
