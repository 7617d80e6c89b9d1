using System.Text;

namespace Interlock.Core.Text;

/// <summary>Tells a text file's encoding: by its byte-order mark, else UTF-16 by its zeros, else UTF-8 if it is that, else Windows-1252, which Latin-1 is part of.</summary>
internal static class Encodings
{
    private const int Sample = 512;

    /// <summary>The encoding of some bytes, and the length of their byte-order mark.</summary>
    public static (Encoding Encoding, int Mark) Of(byte[] bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: true), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, ..] when IsMostlyZero(bytes, 1) => (Encoding.Unicode, 0),
            [0, > 0, ..] when IsMostlyZero(bytes, 0) => (Encoding.BigEndianUnicode, 0),
            _ => (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows(), 0),
        };

    public static string Decode(byte[] bytes) =>
        Of(bytes) is var (encoding, mark) ? encoding.GetString(bytes.AsSpan(mark)) : "";

    // A method of its own, so that the code pages are loaded only for a file that needs them.
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static Encoding Windows() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private static bool IsMostlyZero(byte[] bytes, int parity) =>
        bytes.Length % 2 == 0
        && 3 * bytes.Take(Sample).Where((_, i) => i % 2 == parity).Count(own => own == 0)
            > Math.Min(Sample, bytes.Length);
}
