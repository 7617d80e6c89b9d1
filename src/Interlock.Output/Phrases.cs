namespace Interlock.Output;

/// <summary>The words that every format uses.</summary>
internal static class Phrases
{
    public static string Of(Verdict verdict) =>
        verdict switch
        {
            Verdict.Holds => "holds",
            Verdict.Fails => "fails",
            _ => "unknown",
        };

    public static string Of(Severity severity) =>
        severity switch
        {
            Severity.Error => "error",
            Severity.Warning => "warning",
            _ => "note",
        };

    /// <summary>A limit, with how far the search had got.</summary>
    public static string Stopped(string reason, SearchExtent? extent)
    {
        string states = extent?.States is { } count
            ? FormattableString.Invariant($", after {count:N0} state{(count.IsOne ? "" : "s")}")
            : "";
        string depth = extent?.Depth is long steps ? FormattableString.Invariant($", at depth {steps:N0}") : "";
        return reason + states + depth;
    }

    /// <summary>Text with none of the characters that XML cannot hold.</summary>
    public static string ForXml(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    !rune.IsBmp || System.Xml.XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : "?"
                )
        );

    /// <summary>Text that cannot steer a terminal, with a character for each character of the original.</summary>
    public static string Printable(ReadOnlySpan<char> text) => string.Create(text.Length, text, (result, original) =>
        {
            for (int i = 0; i < result.Length; i++)
            {
                result[i] =
                    original[i] == '\t' ? ' '
                    : char.IsControl(original[i]) ? '?'
                    : original[i];
            }
        });
}
