using System.Text;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// Preprocessed text that knows where each character came from. A language cuts it into its own tokens.
/// </summary>
internal sealed class ExpandedText : ISourceMappedText
{
    private readonly List<PreprocessorToken> _tokens;

    /// <summary>For each token, its offset in the text. They ascend.</summary>
    private readonly List<int> _starts;

    private ExpandedText(string text, List<PreprocessorToken> tokens, List<int> starts, SourceSpan end)
    {
        Text = text;
        End = end;
        _tokens = tokens;
        _starts = starts;
    }

    public string Text { get; }

    /// <summary>The place just after the last thing written.</summary>
    public SourceSpan End { get; }

    /// <summary>Joins the tokens that preprocessing a file has given.</summary>
    public static ExpandedText Join(SourceText source, IEnumerable<PreprocessorToken> tokens)
    {
        StringBuilder text = new();
        List<PreprocessorToken> joined = [];
        List<int> starts = [];
        bool isAtBoundary = false;
        foreach (var token in tokens)
        {
            if (token.Kind == PreprocessorTokenKind.Boundary)
            {
                isAtBoundary = joined.Count > 0;
                continue;
            }

            if (isAtBoundary && MustStayApart(joined[^1], token))
            {
                text.Append(' ');
            }

            isAtBoundary = false;
            starts.Add(text.Length);
            joined.Add(token);
            text.Append(token.Text);
        }

        var last = joined.FindLast(token => !token.IsSpace);
        var end = last is null ? new SourceSpan(source, 0, 0) : new SourceSpan(last.Place.Source, last.Place.End, 0);
        return new ExpandedText(text.ToString(), joined, starts, end);
    }

    public SourceSpan PlaceOf(int start, int length) =>
        PlaceOfCharacter(start).To(PlaceOfCharacter(start + length - 1));

    /// <summary>What a macro puts beside other text must not fuse with it into another name or operator.</summary>
    private static bool MustStayApart(PreprocessorToken left, PreprocessorToken right)
    {
        // These are no operators of C, so cpp lets them fuse, and Spin then reads a sorted send or a random receive.
        if (left.Text == right.Text && left.Text is "!" or "?")
        {
            return false;
        }

        return !left.IsSpace && (left.Kind == right.Kind || (left.IsWord && right.IsWord));
    }

    private SourceSpan PlaceOfCharacter(int offset)
    {
        int found = _starts.BinarySearch(offset);
        int index = found >= 0 ? found : ~found - 1;
        var token = _tokens[index];
        var place = token.Place;

        // A token that a macro made has no characters of its own in the source, so the whole call stands for it.
        bool isAsWritten = place.Source.Content.AsSpan(place.Start, place.Length).SequenceEqual(token.Text);
        return isAsWritten ? place with { Start = place.Start + offset - _starts[index], Length = 1 } : place;
    }
}
