using System.Text.RegularExpressions;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>A part of what a <c>printf</c> prints.</summary>
/// <param name="Text">Plain text or, if there is a value, the letter of its conversion.</param>
/// <param name="Value">The value to show.</param>
/// <param name="Width">Its least width; below 0 if it stands on the left.</param>
/// <param name="Padding">What fills the room on its left.</param>
internal sealed record PrintPiece(string Text, PromelaTerm? Value = null, int Width = 0, char Padding = ' ');

/// <summary>
/// Takes the format of a <c>printf</c> apart. A conversion that is unknown, or has no value, stays as it is written.
/// </summary>
internal static partial class PrintFormat
{
    public static IEnumerable<PrintPiece> Pieces(Evaluate print)
    {
        int valuesUsed = 0;
        foreach (Match piece in ConversionOrText().Matches(print.Format!))
        {
            string kind = piece.Groups["kind"].Value;
            bool isConversion = kind is "d" or "i" or "u" or "x" or "o" or "c" or "e";
            if (isConversion && valuesUsed < print.Values.Count)
            {
                yield return Conversion(piece, print.Values[valuesUsed]);
                valuesUsed++;
            }
            else
            {
                yield return new PrintPiece(kind == "%" ? "%" : piece.Value);
            }
        }
    }

    private static PrintPiece Conversion(Match piece, PromelaTerm value)
    {
        string flags = piece.Groups["flags"].Value;
        int width = int.TryParse(piece.Groups["width"].Value, out int givenWidth) ? givenWidth : 0;
        int signedWidth = flags.Contains('-') ? -width : width;
        char padding = flags.Contains('0') ? '0' : ' ';
        return new PrintPiece(piece.Groups["kind"].Value, value, signedWidth, padding);
    }

    [GeneratedRegex(@"%(?<flags>[-0]*)(?<width>\d{0,3})(?<kind>.)|%|[^%]+")]
    private static partial Regex ConversionOrText();
}
