using System.Globalization;

namespace Interlock.Output;

internal static class Csv
{
    public static void WriteRow(TextWriter output, IEnumerable<object?> cells) =>
        output.Write(string.Join(',', cells.Select(Cell)) + "\r\n");

    // A spreadsheet would run a cell that starts like a formula.
    private static string Cell(object? value) =>
        Convert.ToString(value, CultureInfo.InvariantCulture) is not [var first, ..] text ? ""
        : (first is '=' or '+' or '@' || (first == '-' && !text[1..].All(char.IsAsciiDigit)) ? "'" + text : text)
            is var plain
        && plain.AsSpan().ContainsAny(",\"\r\n")
            ? $"\"{plain.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : plain;
}
