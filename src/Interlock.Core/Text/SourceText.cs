using System.Security.Cryptography;
using System.Text;

namespace Interlock.Core.Text;

/// <summary>One input file, with the means to turn an offset into a line and a column.</summary>
internal sealed class SourceText(string path, string content, bool isBinary = false)
{
    private const long MaxFileBytes = 512L << 20;

    private int[]? _lineStarts;

    public string Path { get; } = path;

    public bool IsBinary { get; } = isBinary;

    /// <summary>The text, with every kind of line end turned into a line feed. In a binary file, each character is a byte.</summary>
    public string Content { get; } =
        isBinary ? content : content.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    /// <summary>The SHA-256 of its content.</summary>
    public string Digest =>
        field ??= Convert.ToHexStringLower(
            SHA256.HashData((IsBinary ? Encoding.Latin1 : Encoding.UTF8).GetBytes(Content))
        );

    /// <summary>Reads a file in whatever <see cref="Encodings"/> finds.</summary>
    /// <param name="path">The file.</param>
    /// <param name="requestedAt">The place that names the file, for the error if it cannot be read.</param>
    /// <param name="mayBeBinary">Whether to take a file that starts as binary AIGER does.</param>
    public static SourceText Read(string path, SourceSpan? requestedAt = null, bool mayBeBinary = false)
    {
        string problem;
        string? hint = null;
        try
        {
            if (Directory.Exists(path))
            {
                (problem, hint) = ("it is a folder", "name the model's files");
            }
            else if (BytesOf(path) is not { } bytes)
            {
                problem = $"it is larger than {MaxFileBytes >> 20} MiB";
            }
            else
            {
                if (mayBeBinary && bytes.AsSpan().StartsWith("aig "u8))
                {
                    return new SourceText(path, Encoding.Latin1.GetString(bytes), isBinary: true);
                }

                string text = Encodings.Decode(bytes);
                if (!text.Contains('\0', StringComparison.Ordinal))
                {
                    return new SourceText(path, text);
                }

                (problem, hint) = (
                    "it is not a text file",
                    bytes.AsSpan().StartsWith("aig "u8)
                        ? "it is binary AIGER; name it .aig, or give --language aiger"
                        : "save the model as plain text"
                );
            }
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            problem = "there is no such file";
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            problem = error.Message;
        }

        throw new InputException(DiagnosticCode.UnreadableFile, requestedAt, $"cannot read '{path}': {problem}", hint);
    }

    public SourceLocation Locate(int offset, int length)
    {
        int[] starts = _lineStarts ??= FindLineStarts();
        int line = Array.BinarySearch(starts, offset);
        line = line < 0 ? ~line - 1 : line;
        int end = line + 1 < starts.Length ? starts[line + 1] - 1 : Content.Length;
        var lineText = Content.AsMemory(starts[line], end - starts[line]);
        return new SourceLocation(
            Path,
            line + 1,
            offset - starts[line] + 1,
            Math.Max(1, Math.Min(length, end - offset)),
            lineText
        );
    }

    /// <summary>Null if there are too many. A pipe or a device does not tell its length.</summary>
    private static byte[]? BytesOf(string path)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        if (file is { CanSeek: true, Length: > 0 })
        {
            byte[]? whole = file.Length <= MaxFileBytes ? new byte[file.Length] : null;
            file.ReadExactly(whole);
            return whole;
        }

        List<byte[]> blocks = [];
        for (
            byte[] block = new byte[1 << 16];
            file.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) is > 0 and int count;
            blocks.Add(block[..count])
        )
        {
            if ((long)blocks.Count * block.Length >= MaxFileBytes)
            {
                return null;
            }
        }

        return [.. blocks.SelectMany(block => block)];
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
