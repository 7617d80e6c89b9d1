using System.Security.Cryptography;
using System.Text;

namespace Interlock.Core.Text;

/// <summary>One input file, with the means to turn an offset into a line and a column.</summary>
internal sealed class SourceText(string path, string content, bool isBinary = false)
{
    private const long MaxFileBytes = 512L << 20;
    private const int BlockBytes = 1 << 16;

    private int[]? _lineStarts;

    public string Path { get; } = path;

    public bool IsBinary { get; } = isBinary;

    /// <summary>
    /// The text, with every kind of line end turned into a line feed. In a binary file, each character is a byte.
    /// </summary>
    public string Content { get; } =
        isBinary ? content : content.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    /// <summary>The SHA-256 of its content.</summary>
    public string Digest =>
        field ??= Convert.ToHexStringLower(
            SHA256.HashData((IsBinary ? Encoding.Latin1 : Encoding.UTF8).GetBytes(Content))
        );

    /// <summary>The SHA-256 of the file's own bytes, as <c>sha256sum</c> gives it.</summary>
    public string FileDigest => OtherBytes is null ? Digest : Convert.ToHexStringLower(SHA256.HashData(OtherBytes));

    /// <summary>The file's bytes, if decoding them may have changed some.</summary>
    private byte[]? OtherBytes { get; init; }

    /// <summary>Reads a file in whatever <see cref="Encodings"/> finds.</summary>
    /// <param name="path">The file.</param>
    /// <param name="requestedAt">The place that names the file, for the error if it cannot be read.</param>
    /// <param name="mayBeBinary">Whether to take a file that starts as binary AIGER does.</param>
    public static SourceText Read(string path, SourceSpan? requestedAt = null, bool mayBeBinary = false)
    {
        InputException Unreadable(string problem, string? hint = null) =>
            new(DiagnosticCode.UnreadableFile, requestedAt, $"cannot read '{path}': {problem}", hint);

        if (Directory.Exists(path))
        {
            throw Unreadable("it is a folder", "name the model's files");
        }

        byte[] bytes;
        try
        {
            bytes = BytesOf(path) ?? throw Unreadable($"it is larger than {MaxFileBytes >> 20} MiB");
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Unreadable("there is no such file");
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw Unreadable(error.Message);
        }

        bool isBinaryAiger = bytes.AsSpan().StartsWith("aig "u8);
        if (isBinaryAiger && mayBeBinary)
        {
            return new SourceText(path, Encoding.Latin1.GetString(bytes), isBinary: true);
        }

        string text = Encodings.Decode(bytes);
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            string hint = isBinaryAiger
                ? "it is binary AIGER; name it .aig, or give --language aiger"
                : "save the model as plain text";
            throw Unreadable("it is not a text file", hint);
        }

        bool isUnchanged = bytes.Length == text.Length && Ascii.IsValid(bytes) && !bytes.Contains((byte)'\r');
        return new SourceText(path, text) { OtherBytes = isUnchanged ? null : bytes };
    }

    /// <summary>
    /// The line and column of a stretch of text. One that spans lines is cut at the end of the first.
    /// </summary>
    public SourceLocation Locate(int offset, int length)
    {
        _lineStarts ??= FindLineStarts();
        int[] starts = _lineStarts;
        int found = Array.BinarySearch(starts, offset);
        int line = found < 0 ? ~found - 1 : found;
        int start = starts[line];
        int end = line + 1 < starts.Length ? starts[line + 1] - 1 : Content.Length;
        int lengthInLine = Math.Max(1, Math.Min(length, end - offset));
        var lineText = Content.AsMemory(start, end - start);
        return new SourceLocation(Path, line + 1, offset - start + 1, lengthInLine, lineText);
    }

    /// <summary>A file's bytes; null if there are too many.</summary>
    private static byte[]? BytesOf(string path)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

        // A pipe or a device does not tell its length.
        if (file is not { CanSeek: true, Length: > 0 })
        {
            return ReadInBlocks(file);
        }

        if (file.Length > MaxFileBytes)
        {
            return null;
        }

        byte[] bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return bytes;
    }

    private static byte[]? ReadInBlocks(FileStream file)
    {
        List<byte[]> blocks = [];
        byte[] buffer = new byte[BlockBytes];
        while (true)
        {
            int count = file.ReadAtLeast(buffer, BlockBytes, throwOnEndOfStream: false);
            if (count == 0)
            {
                return [.. blocks.SelectMany(block => block)];
            }

            if ((long)blocks.Count * BlockBytes >= MaxFileBytes)
            {
                return null;
            }

            blocks.Add(buffer[..count]);
        }
    }

    private int[] FindLineStarts()
    {
        List<int> starts = [0];
        for (int at = Content.IndexOf('\n', 0); at >= 0; at = Content.IndexOf('\n', at + 1))
        {
            starts.Add(at + 1);
        }

        return [.. starts];
    }
}
