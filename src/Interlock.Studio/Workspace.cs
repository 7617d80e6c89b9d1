using System.IO.Enumeration;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Interlock.Core.Text;
using Interlock.Output;

namespace Interlock.Studio;

/// <summary>The models in a folder. Nothing outside it is read or written, and nothing that is no part of a model.</summary>
internal sealed class Workspace(string path, bool isWritable)
{
    private const int MostFiles = 5_000,
        Deepest = 8,
        LargestFile = 20 << 20;

    private static readonly string[] Extensions =
        ".smv .pml .pm .prom .prm .pr .promela .h .mcrl .mcrl2 .mcf .ccs .cwb .vhd .vhdl .psl .aag .aut .svg .md".Split(
            ' '
        );

    private readonly ConfinedFolder _folder = new(path);
    private readonly Lock _writing = new();

    public string Root => _folder.Root;

    public List<string> List() =>
        !Directory.Exists(Root)
            ? []
            :
            [
                .. new FileSystemEnumerable<string>(
                    Root,
                    (ref entry) => entry.ToFullPath(),
                    new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = Deepest }
                )
                {
                    ShouldIncludePredicate = (ref entry) => !entry.IsDirectory && IsModel(entry.FileName.ToString()),
                    ShouldRecursePredicate = (ref entry) =>
                        !entry.Attributes.HasFlag(FileAttributes.ReparsePoint)
                        && entry.FileName is not ("node_modules" or "artifacts" or "bin" or "obj"),
                }
                    .Where(file => _folder.Resolve(file) is not null)
                    .Take(MostFiles)
                    .Select(file => Path.GetRelativePath(Root, file).Replace(Path.DirectorySeparatorChar, '/'))
                    .Order(StringComparer.Ordinal),
            ];

    /// <summary>Changes whenever any of the models does.</summary>
    public string Stamp() =>
        string.Join(' ', List().Select(file => File.GetLastWriteTimeUtc(Path.Combine(Root, file)).Ticks));

    public JsonObject Read(string file)
    {
        byte[] bytes = BytesOf(Resolve(file))
            ?? throw new RefusalException(HttpStatusCode.NotFound, $"There is no file '{file}'.");
        return new JsonObject
        {
            ["text"] = new SourceText(file, Encodings.Decode(bytes)).Content,
            ["version"] = VersionOf(bytes),
        };
    }

    /// <summary>Saves a text in the file's own encoding and with its line ends, if the file is still the version that was read, or is new.</summary>
    public JsonObject Write(string file, string text, string? version)
    {
        lock (_writing)
        {
            string real = isWritable
                ? Resolve(file)
                : throw new RefusalException(
                    HttpStatusCode.Forbidden,
                    "The examples cannot be changed. Copy this one to your folder."
                );
            byte[]? old = BytesOf(real);
            if (VersionOf(old) != version)
            {
                throw new RefusalException(
                    HttpStatusCode.Conflict,
                    version is null
                        ? $"There is a file '{file}' already."
                        : $"'{file}' has changed on disk since it was opened."
                );
            }

            text =
                old is not null && Encodings.Decode(old).Contains("\r\n", StringComparison.Ordinal)
                    ? text.Replace("\n", "\r\n", StringComparison.Ordinal)
                    : text;
            var (encoding, mark) = Encodings.Of(old ?? []);
            byte[] bytes =
            [
                .. old?[..mark] ?? [],
                .. (
                    encoding.IsSingleByte && encoding.GetString(encoding.GetBytes(text)) != text
                        ? Encoding.UTF8
                        : encoding
                ).GetBytes(text),
            ];
            AtomicFile.Write(real, stream => stream.Write(bytes));
            return new JsonObject { ["version"] = VersionOf(bytes) };
        }
    }

    /// <summary>Copies a folder of another shelf, unless one of its files is here already.</summary>
    public void CopyFrom(Workspace other, string folder)
    {
        var files = other.List().FindAll(file => file.StartsWith(folder + "/", StringComparison.Ordinal));
        if (files.Find(file => File.Exists(Resolve(file))) is { } taken)
        {
            throw new RefusalException(HttpStatusCode.Conflict, $"There is a file '{taken}' already.");
        }

        files.ForEach(file => Write(file, (string)other.Read(file)["text"]!, null));
    }

    private static bool IsModel(string file) =>
        Extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase);

    private static string? VersionOf(byte[]? bytes) =>
        bytes is null ? null : Convert.ToHexStringLower(SHA256.HashData(bytes));

    private static byte[]? BytesOf(string real) =>
        !File.Exists(real) ? null
        : new FileInfo(real).Length <= LargestFile ? File.ReadAllBytes(real)
        : throw new RefusalException(
            HttpStatusCode.RequestEntityTooLarge,
            $"The editor takes files of up to {LargestFile >> 20} MiB."
        );

    private string Resolve(string file) =>
        _folder.Resolve(file) is { } real && IsModel(real)
            ? real
            : throw new RefusalException(
                HttpStatusCode.Forbidden,
                $"'{file}' is no model in the folder that is served."
            );
}
