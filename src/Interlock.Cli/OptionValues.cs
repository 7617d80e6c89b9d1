using System.Globalization;

namespace Interlock.Cli;

/// <summary>Reads the values of options. Each method gives null for a text that is not one.</summary>
internal static class OptionValues
{
    public static readonly Dictionary<string, Relation> Equivalences = new()
    {
        ["strong"] = Relation.Strong,
        ["branching"] = Relation.Branching,
        ["divergence-branching"] = Relation.DivergenceBranching,
        ["weak"] = Relation.Weak,
        ["trace"] = Relation.Trace,
        ["weak-trace"] = Relation.WeakTrace,
    };

    public static readonly Dictionary<string, Relation> Refinements = new()
    {
        ["simulation"] = Relation.SimulationRefinement,
        ["trace"] = Relation.TraceRefinement,
        ["weak-trace"] = Relation.WeakTraceRefinement,
        ["failures"] = Relation.FailuresRefinement,
    };

    public static string[]? Definition(string text) =>
        (text.Contains('=') ? text : text + "=1").Split('=', 2) is [{ Length: > 0 } name, _] parts
        && !char.IsAsciiDigit(name[0])
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
        && !text.Contains('\n')
            ? parts
            : null;

    public static Engine? ParseEngine(string? text) =>
        text switch
        {
            "auto" => Engine.Auto,
            "bdd" => Engine.Bdd,
            "sat" => Engine.Sat,
            "explicit" => Engine.Explicit,
            _ => null,
        };

    public static int? ParseWhole(string? text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;

    public static double? ParsePositive(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && number > 0
        && double.IsFinite(number)
            ? number
            : null;

    public static TimeSpan? ParseSeconds(string? text) =>
        ParsePositive(text) is double seconds ? TimeSpan.FromSeconds(Math.Min(seconds, 1e9)) : null;

    public static long? ParseSize(string? text)
    {
        string digits = text?.ToUpperInvariant().TrimEnd('B').TrimEnd('I') ?? "";
        int power = digits.Length == 0 ? 0 : "KMGT".IndexOf(digits[^1], StringComparison.Ordinal) + 1;
        return ParsePositive(power == 0 ? digits : digits[..^1]) is double size
            ? (long)Math.Min(size * Math.Pow(1024, power), 1e18)
            : null;
    }

    /// <summary>Splits a list at the commas that are outside all brackets.</summary>
    public static IEnumerable<string> Items(string list)
    {
        for (int start = 0, end = 0, depth = 0; end <= list.Length; end++)
        {
            depth += list.ElementAtOrDefault(end) switch
            {
                '(' or '[' or '{' => 1,
                ')' or ']' or '}' => -1,
                _ => 0,
            };
            if (end == list.Length || (list[end] == ',' && depth == 0))
            {
                yield return list[start..end].Trim();
                start = end + 1;
            }
        }
    }
}
