namespace Interlock.Core.Text;

/// <summary>A stretch of a file as the user wrote it, before any macro was expanded.</summary>
internal readonly record struct SourceSpan(SourceText Source, int Start, int Length)
{
    public int End => Start + Length;

    public SourceLocation Location => Source.Locate(Start, Length);

    /// <summary>This span stretched to the end of a later one, if that lies in the same file.</summary>
    public SourceSpan To(SourceSpan last) =>
        last.Source == Source && last.End > End ? this with { Length = last.End - Start } : this;
}
