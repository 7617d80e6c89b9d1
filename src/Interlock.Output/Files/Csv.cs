using System.Globalization;

namespace Interlock.Output.Files;

/// <summary>Writes rows of comma-separated values that are safe to open in a spreadsheet.</summary>
internal static class Csv
{
    public static void WriteRow(TextWriter output, IEnumerable<object?> cells) =>
        output.Write(string.Join(',', cells.Select(FormatCell)) + "\r\n");

    private static string FormatCell(object? value)
    {
        string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

        // A spreadsheet would run a cell that starts like a formula. An apostrophe makes it text.
        if (LooksLikeFormula(text))
        {
            text = "'" + text;
        }

        bool needsQuotes = text.AsSpan().ContainsAny(",\"\r\n");
        return needsQuotes ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static bool LooksLikeFormula(string text) =>
        text switch
        {
            ['=' or '+' or '@', ..] => true,
            ['-', .. var rest] => !rest.All(char.IsAsciiDigit),
            _ => false,
        };
}
