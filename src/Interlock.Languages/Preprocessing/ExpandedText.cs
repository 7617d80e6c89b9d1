using System.Text;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Preprocessing;

/// <summary>Preprocessed text that knows where each character came from. A language cuts it into its own tokens.</summary>
internal sealed class ExpandedText : IPlacedText
{
    private readonly List<int> _starts = [];
    private readonly List<Piece> _pieces = [];

    public ExpandedText(SourceText source, IEnumerable<Piece> pieces)
    {
        StringBuilder text = new();
        foreach (var piece in pieces)
        {
            // What a macro puts beside other text must not fuse with it into another operator.
            bool atMacroEdge = _pieces.Count > 0 && _pieces[^1].Hidden != piece.Hidden;
            if (atMacroEdge && _pieces[^1].Kind == piece.Kind)
            {
                text.Append(' ');
            }

            _starts.Add(text.Length);
            _pieces.Add(piece);
            text.Append(piece.Text);
        }

        Text = text.ToString();
        End = _pieces.FindLast(piece => !piece.IsSpace)?.Place is { } last ? new SourceSpan(last.Source, last.End, 0) : new SourceSpan(source, 0, 0);
    }

    public string Text { get; }

    /// <summary>The place just after the last thing written.</summary>
    public SourceSpan End { get; }

    public SourceSpan PlaceOf(int start, int length) => PlaceOf(start).To(PlaceOf(start + length - 1));

    private SourceSpan PlaceOf(int offset)
    {
        int index = _starts.BinarySearch(offset);
        index = index < 0 ? ~index - 1 : index;
        var place = _pieces[index].Place;
        bool asWritten = place.Source.Content.AsSpan(place.Start, place.Length).SequenceEqual(_pieces[index].Text);
        return asWritten ? place with { Start = place.Start + offset - _starts[index], Length = 1 } : place;
    }
}
