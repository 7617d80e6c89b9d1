using System.Globalization;

namespace Interlock.Output.Text;

/// <summary>What follows a diagnostic's first line: the source line, carets under the place, and the hint.</summary>
internal static class DiagnosticText
{
    /// <summary>A longer line, as generated models have, is cut around the place.</summary>
    private const int MaxExcerptLength = 120;

    private const int LineNumberWidth = 5;

    public static IEnumerable<string> Details(Diagnostic diagnostic)
    {
        string margin = " ";
        if (diagnostic.Location is { } location)
        {
            string lineNumber = location.Line.ToString(CultureInfo.InvariantCulture).PadLeft(LineNumberWidth);
            margin = new string(' ', lineNumber.Length);
            var (excerpt, carets) = Underline(location);
            yield return $"{lineNumber} | {excerpt}";
            yield return $"{margin} | {carets}";
        }

        if (diagnostic.Hint is not null)
        {
            yield return $"{margin} = {Phrases.Printable(diagnostic.Hint)}";
        }
    }

    private static (string Excerpt, string Carets) Underline(SourceLocation location)
    {
        var line = location.LineText.Span;
        int start = line.Length <= MaxExcerptLength ? 0 : Math.Max(0, location.Column - (MaxExcerptLength / 2));
        int length = Math.Min(MaxExcerptLength, line.Length - start);
        string before = start > 0 ? "..." : "";
        string after = start + length < line.Length ? "..." : "";
        string excerpt = before + Phrases.Printable(line.Slice(start, length)) + after;

        // The carets end with the excerpt, but there is always one.
        int offset = location.Column - 1 - start;
        int caretCount = Math.Clamp(length - offset, 1, location.Length);
        return (excerpt, new string(' ', before.Length + offset) + new string('^', caretCount));
    }
}
