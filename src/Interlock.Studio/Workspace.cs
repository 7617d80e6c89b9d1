using System.IO.Enumeration;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Interlock.Core.Text;
using Interlock.Output.Files;

namespace Interlock.Studio;

/// <summary>
/// A folder of models that the workbench's editor lists, reads and saves. Nothing outside it is touched, and no file
/// whose extension is not that of a part of a model.
/// </summary>
internal sealed class Workspace(string path, bool isWritable)
{
    // These two keep the listing quick if a large tree, such as a home folder, is served.
    private const int MaxListedFiles = 5_000;
    private const int MaxListedDepth = 8;

    /// <summary>The editor gets a file whole, in one reply.</summary>
    private const int MaxFileBytes = 20 << 20;

    private const string Extensions =
        ".smv .pml .pm .prom .prm .pr .promela .h .mcrl .mcrl2 .mcf .ccs .cwb .vhd .vhdl .psl .aag .aut .cif .svg .md";

    private static readonly HashSet<string> ModelExtensions = new(
        Extensions.Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private readonly ConfinedFolder _folder = new(path);
    private readonly Lock _writing = new();

    public string Root => _folder.Root;

    /// <summary>The models' relative paths, with forward slashes, in order.</summary>
    public List<string> List()
    {
        if (!Directory.Exists(Root))
        {
            return [];
        }

        EnumerationOptions options = new() { RecurseSubdirectories = true, MaxRecursionDepth = MaxListedDepth };
        FileSystemEnumerable<string> files = new(Root, (ref entry) => entry.ToFullPath(), options)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory && IsModel(entry.FileName.ToString()),
            ShouldRecursePredicate = (ref entry) =>
                !entry.Attributes.HasFlag(FileAttributes.ReparsePoint)
                && entry.FileName is not ("node_modules" or "artifacts" or "bin" or "obj"),
        };
        return files
            .Where(file => _folder.Resolve(file) is not null)
            .Take(MaxListedFiles)
            .Select(file => Path.GetRelativePath(Root, file).Replace(Path.DirectorySeparatorChar, '/'))
            .Order(StringComparer.Ordinal)
            .ToList();
    }

    /// <summary>A text that changes whenever any of the models does.</summary>
    public string Timestamps() =>
        string.Join(' ', List().Select(file => File.GetLastWriteTimeUtc(Path.Combine(Root, file)).Ticks));

    /// <summary>A file's text, and the version that <see cref="Write"/> wants back.</summary>
    public JsonObject Read(string file)
    {
        byte[]? bytes = ReadBytesIfExists(Resolve(file));
        if (bytes is null)
        {
            throw new HttpErrorException(HttpStatusCode.NotFound, $"There is no file '{file}'.");
        }

        return new JsonObject
        {
            ["text"] = new SourceText(file, Encodings.Decode(bytes)).Content,
            ["version"] = VersionOf(bytes),
        };
    }

    /// <summary>Saves a text, unless the file has changed since it was read. A new file has the version null.</summary>
    public JsonObject Write(string file, string text, string? version)
    {
        if (!isWritable)
        {
            const string Message = "The examples cannot be changed. Copy this one to your folder.";
            throw new HttpErrorException(HttpStatusCode.Forbidden, Message);
        }

        lock (_writing)
        {
            string realPath = Resolve(file);
            byte[]? old = ReadBytesIfExists(realPath);
            if (VersionOf(old) != version)
            {
                string message = version is null
                    ? $"There is a file '{file}' already."
                    : $"'{file}' has changed on disk since it was opened.";
                throw new HttpErrorException(HttpStatusCode.Conflict, message);
            }

            byte[] bytes = EncodeLike(old, text);
            AtomicFile.Write(realPath, stream => stream.Write(bytes));
            return new JsonObject { ["version"] = VersionOf(bytes) };
        }
    }

    /// <summary>Copies a folder of another workspace, unless one of its files is here already.</summary>
    public void CopyFrom(Workspace other, string folder)
    {
        var files = other.List().FindAll(file => file.StartsWith(folder + "/", StringComparison.Ordinal));
        if (files.Find(file => File.Exists(Resolve(file))) is { } existing)
        {
            throw new HttpErrorException(HttpStatusCode.Conflict, $"There is a file '{existing}' already.");
        }

        foreach (string file in files)
        {
            Write(file, (string)other.Read(file)["text"]!, version: null);
        }
    }

    /// <summary>
    /// Encodes a text with the line ends, the encoding and the byte order mark of the old file. If that encoding
    /// cannot hold the text, it becomes UTF-8.
    /// </summary>
    private static byte[] EncodeLike(byte[]? old, string text)
    {
        if (old is not null && Encodings.Decode(old).Contains("\r\n", StringComparison.Ordinal))
        {
            text = text.Replace("\n", "\r\n", StringComparison.Ordinal);
        }

        var (encoding, markLength) = Encodings.Of(old ?? []);
        if (encoding.IsSingleByte && encoding.GetString(encoding.GetBytes(text)) != text)
        {
            encoding = Encoding.UTF8;
        }

        byte[] byteOrderMark = old?[..markLength] ?? [];
        return [.. byteOrderMark, .. encoding.GetBytes(text)];
    }

    private static bool IsModel(string file) => ModelExtensions.Contains(Path.GetExtension(file));

    private static string? VersionOf(byte[]? bytes) =>
        bytes is null ? null : Convert.ToHexStringLower(SHA256.HashData(bytes));

    private static byte[]? ReadBytesIfExists(string realPath)
    {
        if (!File.Exists(realPath))
        {
            return null;
        }

        if (new FileInfo(realPath).Length > MaxFileBytes)
        {
            string message = $"The editor takes files of up to {MaxFileBytes >> 20} MiB.";
            throw new HttpErrorException(HttpStatusCode.RequestEntityTooLarge, message);
        }

        return File.ReadAllBytes(realPath);
    }

    /// <summary>The path with all links followed. It must be that of a model in this folder.</summary>
    private string Resolve(string file)
    {
        string? realPath = _folder.Resolve(file);
        if (realPath is null || !IsModel(realPath))
        {
            string message = $"'{file}' is no model in the folder that is served.";
            throw new HttpErrorException(HttpStatusCode.Forbidden, message);
        }

        return realPath;
    }
}
