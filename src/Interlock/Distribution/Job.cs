using System.Security.Cryptography;
using System.Text.Json;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>A question that can be answered anywhere: a call of the tool, with all the files that it reads.</summary>
internal sealed record Job(string[] Arguments, IReadOnlyList<SourceText> Files, JobLimits Limits)
{
    /// <summary>It is one search, for all workers together.</summary>
    public bool IsPartitioned { get; init; }

    public bool WantsTraces { get; init; }

    /// <summary>The same for two errands just if their verdicts must be the same.</summary>
    public string Question =>
        Hash([
            Core.Product.Version,
            $"{Arguments.Length}",
            .. Arguments,
            .. Files.SelectMany(file => (string[])[file.Path, file.Digest]),
        ]);

    public string Id => Hash([Question, Limits.ToString(), $"{IsPartitioned} {WantsTraces}"]);

    public static Job Unpack(byte[] bytes) =>
        WireJson.Unpack(bytes, WireJson.Default.StoredJob) is var stored && stored.Format == WireJson.Format
            ? new Job(
                stored.Arguments,
                [.. stored.Files.Select(file => new SourceText(file.Path, file.Content, file.IsBinary))],
                stored.Limits
            )
            {
                IsPartitioned = stored.IsPartitioned,
                WantsTraces = stored.WantsTraces,
            }
            : throw new InvalidDataException($"the job has format {stored.Format}");

    public static string Hash(string[] parts) =>
        Convert.ToHexStringLower(
            SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(parts, WireJson.Default.StringArray))
        )[..32];

    public byte[] Pack() =>
        WireJson.Pack(
            new StoredJob(
                WireJson.Format,
                Arguments,
                [.. Files.Select(file => new StoredFile(file.Path, file.Content, file.IsBinary))],
                Limits,
                IsPartitioned,
                WantsTraces
            ),
            WireJson.Default.StoredJob
        );
}

/// <summary>What an errand may use. Null leaves it to whoever runs it.</summary>
internal sealed record JobLimits(int? Threads = null, double? Seconds = null, long? Bytes = null)
{
    public TimeSpan? Timeout => Seconds is double seconds ? TimeSpan.FromSeconds(seconds) : null;

    public JobLimits Within(JobLimits other) =>
        new(
            ((int?[])[Threads, other.Threads]).Min(),
            ((double?[])[Seconds, other.Seconds]).Min(),
            ((long?[])[Bytes, other.Bytes]).Min()
        );

    /// <summary>These limits, with this machine's where there are none.</summary>
    public JobLimits OnThisMachine() =>
        new(Threads ?? Environment.ProcessorCount, Seconds, Bytes ?? new Core.Budget().MemoryLimit);

    /// <summary>The part of each of several errands that run at once.</summary>
    public JobLimits SharedBy(int count) =>
        new(Threads is int threads ? Math.Max(1, threads / count) : null, Seconds, Bytes / count);

    public override string ToString() => FormattableString.Invariant($"{Threads} {Seconds} {Bytes}");
}

internal sealed record StoredJob(
    int Format,
    string[] Arguments,
    StoredFile[] Files,
    JobLimits Limits,
    bool IsPartitioned,
    bool WantsTraces
);

internal sealed record StoredFile(string Path, string Content, bool IsBinary);

/// <summary>What comes back from an errand: a report, or for a partitioned one what its search found.</summary>
internal sealed record JobResult(StoredReport? Report, Engines.Explicit.Partitioning.SearchOutcome? Search = null)
{
    public static JobResult Stopped(string reason) =>
        new(StoredReport.Of(new Report { StoppedBy = reason }, withTraces: false));

    public static JobResult Unpack(byte[] bytes) => WireJson.Unpack(bytes, WireJson.Default.JobResult);

    public byte[] Pack() => WireJson.Pack(this, WireJson.Default.JobResult);
}
