namespace Interlock.Core.Text;

/// <summary>The characters that word processors and PDF files put in the place of those that were typed.</summary>
internal static class Lookalikes
{
    /// <summary>How far after an error's place one is sought. Further off, it is unlikely to be the cause.</summary>
    private const int LongestToken = 40;

    /// <summary>The distance in Unicode from an ASCII character to its full-width form.</summary>
    private const int FullWidthOffset = 0xFEE0;

    /// <summary>The character by its name, and what to write for it; null if it is not one of these.</summary>
    public static (string Name, string Advice)? Describe(char character)
    {
        if (Find(character) is not var (name, plain))
        {
            return null;
        }

        string advice = plain switch
        {
            "" => "delete it",
            " " => "write an ordinary space",
            null => "write it in ASCII, as the language spells it",
            _ => $"write {plain} in its place",
        };
        return ($"{name} (U+{(int)character:X4})", advice);
    }

    /// <summary>
    /// An error that one of them has caused, at its place or just after it, becomes one that names it.
    /// </summary>
    public static Diagnostic Explain(Diagnostic error)
    {
        bool mayBeCaused = error.Is(DiagnosticCode.Syntax, DiagnosticCode.Preprocessor, DiagnosticCode.UnknownName);
        if (!mayBeCaused || error is not { Severity: Severity.Error, Location: { } place })
        {
            return error;
        }

        int end = Math.Min(place.LineText.Length, place.Column + Math.Min(place.Length, LongestToken));
        for (int at = place.Column - 1; at < end; at++)
        {
            if (Describe(place.LineText.Span[at]) is { } lookalike)
            {
                SourceLocation location = new(place.File, place.Line, column: at + 1, length: 1, place.LineText);
                string message = $"this is {lookalike.Name}, which cannot stand here";
                return new Diagnostic(Severity.Error, error.Code, location, message, lookalike.Advice);
            }
        }

        return error;
    }

    /// <summary>A lookalike's name and the ASCII text that it stands for, which is null if languages differ.</summary>
    private static (string Name, string? Plain)? Find(char character) =>
        character switch
        {
            '\u00A0' => ("a no-break space", " "),
            '\u2007' => ("a figure space", " "),
            '\u202F' => ("a narrow no-break space", " "),
            '\u2002' => ("an en space", " "),
            '\u2003' => ("an em space", " "),
            '\u2009' => ("a thin space", " "),
            '\u200A' => ("a hair space", " "),
            '\u3000' => ("an ideographic space", " "),
            '\u200B' => ("a zero-width space", ""),
            '\u200C' => ("a zero-width non-joiner", ""),
            '\u200D' => ("a zero-width joiner", ""),
            '\u2060' => ("a word joiner", ""),
            '\u200E' => ("a left-to-right mark", ""),
            '\u200F' => ("a right-to-left mark", ""),
            '\u00AD' => ("a soft hyphen", ""),
            '\uFEFF' => ("a byte-order mark", ""),
            '\u001B' => ("the start of a terminal's colour code", ""),
            '\u001A' => ("an end-of-file mark", ""),
            '\u2018' => ("a left single quotation mark", "'"),
            '\u2019' => ("a right single quotation mark", "'"),
            '\u00B4' => ("an acute accent", "'"),
            '\u2032' => ("a prime", "'"),
            '\u201C' => ("a left double quotation mark", "\""),
            '\u201D' => ("a right double quotation mark", "\""),
            '\u201E' => ("a low double quotation mark", "\""),
            '\u2212' => ("a minus sign", "-"),
            '\u2010' => ("a typographic hyphen", "-"),
            '\u2011' => ("a no-break hyphen", "-"),
            '\u2013' => ("an en dash", "-"),
            '\u2014' => ("an em dash", "--"),
            '\u2026' => ("an ellipsis", ".."),
            '\uFB00' => ("a ligature", "ff"),
            '\uFB01' => ("a ligature", "fi"),
            '\uFB02' => ("a ligature", "fl"),
            '\uFB03' => ("a ligature", "ffi"),
            '\uFB04' => ("a ligature", "ffl"),
            '\uFB06' => ("a ligature", "st"),
            '\u00D7' => ("a multiplication sign", "*"),
            '\u2217' => ("an asterisk operator", "*"),
            '\u00B7' => ("a middle dot", "."),
            '\u2223' => ("a mathematical bar", "|"),
            '\u02DC' => ("a small tilde", "~"),
            '\u223C' => ("a tilde operator", "~"),
            '\u02C6' => ("a circumflex accent", "^"),
            '\u2264' => ("a less-or-equal sign", "<="),
            '\u2265' => ("a greater-or-equal sign", ">="),
            '\u2192' => ("an arrow", "->"),
            '\u2194' => ("a double arrow", "<->"),
            '\u21D2' => ("a double-stroked arrow", "=>"),
            '\u037E' => ("a Greek question mark", ";"),
            '\u2260' => ("a not-equal sign", null),
            '\u00AC' => ("a not sign", null),
            '\u2227' => ("a logical and", null),
            '\u2228' => ("a logical or", null),
            >= '\uFF01' and <= '\uFF5E' => ("a full-width character", $"{(char)(character - FullWidthOffset)}"),
            _ => null,
        };
}
