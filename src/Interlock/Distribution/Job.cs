using System.Security.Cryptography;
using System.Text.Json;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>
/// A call of the tool, with all the files that it reads. It gives the same verdicts wherever it runs, so it is known
/// by a hash of its content, and a job that is lost is simply run again.
/// </summary>
internal sealed record Job(string[] Arguments, IReadOnlyList<SourceText> Files, JobLimits Limits)
{
    /// <summary>128 bits of SHA-256: short enough for a key, and too many for an accidental collision.</summary>
    private const int HashDigits = 32;

    /// <summary>It is one search, whose states are dealt out over all workers.</summary>
    public bool IsPartitioned { get; init; }

    public bool WantsTraces { get; init; }

    /// <summary>A hash of all that decides the verdicts: the tool's version, the arguments and the files.</summary>
    public string QuestionHash =>
        Hash([
            Core.Product.Version,
            $"{Arguments.Length}",
            .. Arguments,
            .. Files.SelectMany(file => new[] { file.Path, file.Digest }),
        ]);

    /// <summary>A hash of the whole job, limits included. A cluster stores the job under it.</summary>
    public string Id => Hash([QuestionHash, Limits.ToString(), $"{IsPartitioned} {WantsTraces}"]);

    public static string Hash(string[] parts)
    {
        // As JSON, the parts cannot run into each other.
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(parts, WireJson.Default.StringArray);
        return Convert.ToHexStringLower(SHA256.HashData(json))[..HashDigits];
    }

    public static Job Unpack(byte[] bytes)
    {
        var stored = WireJson.Unpack(bytes, WireJson.Default.StoredJob);
        if (stored.Format != WireJson.Format)
        {
            throw new InvalidDataException($"the job has format {stored.Format}");
        }

        SourceText[] files = [.. stored.Files.Select(file => new SourceText(file.Path, file.Content, file.IsBinary))];
        return new Job(stored.Arguments, files, stored.Limits)
        {
            IsPartitioned = stored.IsPartitioned,
            WantsTraces = stored.WantsTraces,
        };
    }

    public byte[] Pack()
    {
        StoredFile[] files = [.. Files.Select(file => new StoredFile(file.Path, file.Content, file.IsBinary))];
        StoredJob stored = new(WireJson.Format, Arguments, files, Limits, IsPartitioned, WantsTraces);
        return WireJson.Pack(stored, WireJson.Default.StoredJob);
    }
}

/// <summary>A <see cref="Job"/> as it is sent and stored. The members' names are its JSON keys.</summary>
internal sealed record StoredJob(
    int Format,
    string[] Arguments,
    StoredFile[] Files,
    JobLimits Limits,
    bool IsPartitioned,
    bool WantsTraces
);

internal sealed record StoredFile(string Path, string Content, bool IsBinary);
