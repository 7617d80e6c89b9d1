using System.Globalization;

namespace Interlock.Output;

/// <summary>What follows a diagnostic's first line: the source line, a caret under the place, and the advice.</summary>
internal static class DiagnosticText
{
    /// <summary>A longer line, as generated models have, is cut around the place.</summary>
    private const int LongestLine = 120;

    public static IEnumerable<string> Details(Diagnostic diagnostic)
    {
        string margin = " ";
        if (diagnostic.Location is { } place)
        {
            string number = place.Line.ToString(CultureInfo.InvariantCulture).PadLeft(5);
            int start = place.LineText.Length <= LongestLine ? 0 : Math.Max(0, place.Column - (LongestLine / 2));
            int length = Math.Min(LongestLine, place.LineText.Length - start),
                column = place.Column - 1 - start;
            string before = start > 0 ? "..." : "",
                after = start + length < place.LineText.Length ? "..." : "";
            margin = new string(' ', number.Length);
            yield return $"{number} | {before}{Phrases.Printable(place.LineText.Span.Slice(start, length))}{after}";
            yield return $"{margin} | {new string(' ', before.Length + column)}{new string('^', Math.Clamp(length - column, 1, place.Length))}";
        }

        if (diagnostic.Hint is not null)
        {
            yield return $"{margin} = {Phrases.Printable(diagnostic.Hint)}";
        }
    }
}
