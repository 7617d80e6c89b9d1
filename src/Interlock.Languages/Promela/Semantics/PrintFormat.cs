using System.Text.RegularExpressions;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>A part of what a <c>printf</c> prints.</summary>
/// <param name="Text">Plain text or, if there is a value, the letter of its conversion.</param>
/// <param name="Value">The value to show.</param>
/// <param name="Width">Its least width; below 0 if it stands on the left.</param>
/// <param name="Padding">What fills the room on its left.</param>
internal sealed record PrintPiece(string Text, Term? Value = null, int Width = 0, char Padding = ' ');

/// <summary>Takes a format apart. A conversion that is unknown, or has no value, stays as it is written.</summary>
internal static partial class PrintFormat
{
    public static IEnumerable<PrintPiece> Pieces(Evaluate print)
    {
        int used = 0;
        foreach (Match piece in Piece().Matches(print.Format!))
        {
            string kind = piece.Groups["kind"].Value,
                flags = piece.Groups["flags"].Value;
            int width = int.TryParse(piece.Groups["width"].Value, out int given) ? given : 0;
            yield return used == print.Values.Count || kind is not ("d" or "i" or "u" or "x" or "o" or "c" or "e")
                ? new PrintPiece(kind == "%" ? kind : piece.Value)
                : new PrintPiece(
                    kind,
                    print.Values[used++],
                    flags.Contains('-') ? -width : width,
                    flags.Contains('0') ? '0' : ' '
                );
        }
    }

    [GeneratedRegex(@"%(?<flags>[-0]*)(?<width>\d{0,3})(?<kind>.)|%|[^%]+")]
    private static partial Regex Piece();
}
