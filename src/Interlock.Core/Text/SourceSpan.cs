namespace Interlock.Core.Text;

/// <summary>A stretch of a file as the user wrote it, before any macro was expanded.</summary>
internal readonly record struct SourceSpan(SourceText Source, int Start, int Length)
{
    public int End => Start + Length;

    public SourceLocation Location => Source.Locate(Start, Length);

    /// <summary>The text for a message: as written, on one line, and cut short if long.</summary>
    public string Quoted
    {
        get
        {
            string text = string.Join(
                ' ',
                Source
                    .Content.Substring(Start, Math.Min(Length, 400))
                    .Split([' ', '\t', '\n'], StringSplitOptions.RemoveEmptyEntries)
            );
            return text.Length <= 60 ? $"'{text}'" : $"'{text[..57]}...'";
        }
    }

    /// <summary>This span stretched to the end of a later one, if that lies in the same file.</summary>
    public SourceSpan To(SourceSpan last) =>
        last.Source == Source && last.End > End ? this with { Length = last.End - Start } : this;
}
