namespace Interlock.Core.Text;

/// <summary>A stretch of a file as the user wrote it, before any macro was expanded.</summary>
internal readonly record struct SourceSpan(SourceText Source, int Start, int Length)
{
    private const int LongestQuote = 60;
    private const string Ellipsis = "...";

    /// <summary>Enough to fill a quote even where most of the text is indentation.</summary>
    private const int MostCharactersRead = 400;

    public int End => Start + Length;

    public SourceLocation Location => Source.Locate(Start, Length);

    /// <summary>The text for a message: as written, on one line, and cut short if long.</summary>
    public string Quoted
    {
        get
        {
            string written = Source.Content.Substring(Start, Math.Min(Length, MostCharactersRead));
            string text = string.Join(' ', written.Split([' ', '\t', '\n'], StringSplitOptions.RemoveEmptyEntries));
            if (text.Length > LongestQuote)
            {
                text = text[..(LongestQuote - Ellipsis.Length)] + Ellipsis;
            }

            return $"'{text}'";
        }
    }

    /// <summary>This span stretched to the end of a later one, if that lies in the same file.</summary>
    public SourceSpan To(SourceSpan last) =>
        last.Source == Source && last.End > End ? this with { Length = last.End - Start } : this;
}
