using System.Text.RegularExpressions;
using Interlock.Core.Text;

namespace Interlock;

/// <summary>
/// Guesses a text's language from its keywords. That is only for a message, about a file that could not be read.
/// </summary>
internal static class LanguageSigns
{
    /// <summary>How much of a text is searched. More would see past longer comments, and delay the message.</summary>
    private const int SampleLength = 1 << 18;

    /// <summary>The most telling come first, since the first that fits is the guess.</summary>
    private static readonly (string Language, string Pattern)[] Signs =
    [
        ("aut", @"\A\s*des\s*\("),
        ("aiger", @"\Aa[ai]g \d"),
        ("vhdl", @"(?i)^[ \t]*(entity|package)\s+\w+\s+is\b|^[ \t]*(architecture\s+\w+\s+of|vunit)\s"),
        ("smv", @"^[ \t]*(MODULE\s+\w|module\s+\w+\s*\()"),
        ("cif", @"^[ \t]*(plant|requirement|supervisor)\s+(automaton\s+|def\s+)?\w+\s*[:(]"),
        ("promela", @"\bproctype\s+\w+\s*\(|^[ \t]*init\s*\{"),
        ("mucrl", @"^[ \t]*(sort\s+\w+\s+)?(func|rew)\s"),
        ("mcrl2", @"^[ \t]*(act|init)\s[^;{]*;"),
        ("ccs", @"^[ \t]*agent\s+\w|^[A-Z]\w*\s*=\s*\(?'?\w+\.[^;]*;"),
    ];

    /// <summary>The language that it looks like, unless it also looks like the one that it was taken for.</summary>
    public static string? Other(SourceText file, string? takenFor)
    {
        string text = file.Content[..Math.Min(SampleLength, file.Content.Length)];
        var fitting = Signs
            .Where(sign => Regex.IsMatch(text, sign.Pattern, RegexOptions.Multiline | RegexOptions.NonBacktracking))
            .Select(sign => sign.Language)
            .ToList();
        return takenFor is not null && fitting.Contains(takenFor) ? null : fitting.FirstOrDefault();
    }
}
