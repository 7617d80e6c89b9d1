using System.Numerics;
using System.Text;
using System.Xml;

namespace Interlock.Output;

/// <summary>The wording that all formats share, and the cleaning of a model's text before it is shown.</summary>
internal static class Phrases
{
    private const string Ellipsis = "...";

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

    /// <summary>A number with its noun, such as "1 state" or "1,024 states".</summary>
    public static string Counted(BigInteger count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count.IsOne ? "" : "s")}");

    /// <summary>The text itself if it fits, and else its start and "...".</summary>
    public static string Shortened(string text, int maxLength) =>
        text.Length <= maxLength ? text : text[..(maxLength - Ellipsis.Length)] + Ellipsis;

    /// <summary>The limit that stopped a search, with how far the search had got.</summary>
    public static string Stopped(string reason, SearchExtent? extent)
    {
        string states = extent?.States is { } count ? $", after {Counted(count, "state")}" : "";
        string depth = extent?.Depth is long steps ? FormattableString.Invariant($", at depth {steps:N0}") : "";
        return reason + states + depth;
    }

    /// <summary>Replaces each character that XML cannot hold by a question mark.</summary>
    public static string ForXml(string text)
    {
        static bool IsAllowed(Rune rune) => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value);
        return string.Concat(text.EnumerateRunes().Select(rune => IsAllowed(rune) ? rune.ToString() : "?"));
    }

    /// <summary>
    /// Replaces control characters, so that a model's text cannot send escape sequences to a terminal. The length
    /// stays the same, so a column still points at the same place.
    /// </summary>
    public static string Printable(ReadOnlySpan<char> text) => string.Create(text.Length, text, CopyPrintable);

    private static void CopyPrintable(Span<char> result, ReadOnlySpan<char> original)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = original[i] switch
            {
                '\t' => ' ',
                char letter when char.IsControl(letter) => '?',
                char letter => letter,
            };
        }
    }
}
