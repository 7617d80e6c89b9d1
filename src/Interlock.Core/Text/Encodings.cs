using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Interlock.Core.Text;

/// <summary>
/// Tells a text file's encoding: by its byte-order mark, else UTF-16 by its zeros, else UTF-8 if it is that, else
/// Windows-1252, which Latin-1 is part of.
/// </summary>
internal static class Encodings
{
    /// <summary>How much of a file is searched for the zeros of UTF-16.</summary>
    private const int SampleBytes = 512;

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
            _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252(), 0),
        };

    public static string Decode(byte[] bytes)
    {
        var (encoding, markLength) = Of(bytes);
        return encoding.GetString(bytes.AsSpan(markLength));
    }

    // A method of its own, so that the code pages are loaded only for a file that needs them.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Encoding Windows1252() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Whether over two thirds of the even or the odd bytes are zero, as for ASCII text in UTF-16.</summary>
    private static bool IsMostlyZero(byte[] bytes, int parity)
    {
        if (bytes.Length % 2 != 0)
        {
            return false;
        }

        int sampled = Math.Min(SampleBytes, bytes.Length);
        int zeros = Enumerable.Range(0, sampled).Count(i => i % 2 == parity && bytes[i] == 0);
        return 3 * zeros > sampled;
    }
}
