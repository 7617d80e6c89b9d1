using System.Text;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// Preprocessed text that knows where each character came from. A language cuts it into its own tokens.
/// </summary>
internal sealed class ExpandedText : IPlacedText
{
    private readonly List<int> _starts = [];
    private readonly List<PreprocessorToken> _tokens = [];

    public ExpandedText(SourceText source, IEnumerable<PreprocessorToken> tokens)
    {
        Text = Join(tokens);
        End = _tokens.FindLast(token => !token.IsSpace)?.Place is { } last
            ? new SourceSpan(last.Source, last.End, 0)
            : new SourceSpan(source, 0, 0);
    }

    public string Text { get; }

    /// <summary>The place just after the last thing written.</summary>
    public SourceSpan End { get; }

    public SourceSpan PlaceOf(int start, int length) => PlaceOf(start).To(PlaceOf(start + length - 1));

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

    private string Join(IEnumerable<PreprocessorToken> tokens)
    {
        StringBuilder text = new();
        bool isAtBoundary = false;
        foreach (var token in tokens)
        {
            if (token.Kind == PreprocessorTokenKind.Boundary)
            {
                isAtBoundary = _tokens.Count > 0;
                continue;
            }

            if (isAtBoundary && MustStayApart(_tokens[^1], token))
            {
                text.Append(' ');
            }

            isAtBoundary = false;
            _starts.Add(text.Length);
            _tokens.Add(token);
            text.Append(token.Text);
        }

        return text.ToString();
    }

    private SourceSpan PlaceOf(int offset)
    {
        int index = _starts.BinarySearch(offset);
        index = index < 0 ? ~index - 1 : index;
        var place = _tokens[index].Place;
        bool asWritten = place.Source.Content.AsSpan(place.Start, place.Length).SequenceEqual(_tokens[index].Text);
        return asWritten ? place with { Start = place.Start + offset - _starts[index], Length = 1 } : place;
    }
}
