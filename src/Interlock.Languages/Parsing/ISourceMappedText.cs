using Interlock.Core.Text;

namespace Interlock.Languages.Parsing;

/// <summary>Text with a source map: after macros are expanded, it still knows where each part was written.</summary>
internal interface ISourceMappedText
{
    string Text { get; }

    /// <summary>The place for an error about the end of the text.</summary>
    SourceSpan End { get; }

    /// <summary>Where the user wrote a range of <see cref="Text"/>.</summary>
    SourceSpan PlaceOf(int start, int length);
}
