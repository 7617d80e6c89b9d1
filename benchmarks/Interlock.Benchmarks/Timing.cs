using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>What one run of a process took, as measured with GNU time.</summary>
/// <param name="Seconds">The wall time, or the limit if the run was stopped.</param>
/// <param name="Output">Its standard output and then its standard error; null if it was stopped.</param>
/// <param name="ExitCode">Its exit code; 0 if it was stopped.</param>
/// <param name="CpuSeconds">User time and system time together.</param>
/// <param name="PeakBytes">The largest resident set.</param>
internal sealed record Timing(double Seconds, string? Output, int ExitCode, double CpuSeconds, long PeakBytes)
{
    /// <summary>The headings for <see cref="Cells"/>.</summary>
    public static readonly string[] Headings = ["Interlock (s)", "CPU (s)", "Peak (MiB)"];

    /// <summary>Runs up to this long are repeated against noise. More makes the benchmarks slower.</summary>
    private const double LongestRepeatedSeconds = 2;

    /// <summary>GNU time's format for the user seconds, the system seconds, and the peak memory in KiB.</summary>
    private const string UsageFormat = "%U %S %M";

    /// <summary>Whether it ended by itself, within the limit.</summary>
    [MemberNotNullWhen(true, nameof(Output))]
    public bool HasFinished => Output is not null;

    public bool HasSucceeded => HasFinished && ExitCode == 0;

    /// <summary>The wall time, as a cell of a table.</summary>
    public string SecondsCell => HasFinished ? $"{Seconds:0.00}" : $"> {Seconds:0}";

    /// <summary>The wall time, the CPU time and the memory, as three cells of a table.</summary>
    public string Cells =>
        HasFinished ? $"{SecondsCell} | {CpuSeconds:0.00} | {PeakBytes >> 20}" : $"{SecondsCell} | |";

    public static Timing Stopped(double limit) => new(limit, Output: null, ExitCode: 0, CpuSeconds: 0, PeakBytes: 0);

    /// <summary>Runs a command in a folder, until it ends, the limit in seconds passes, or it is cancelled.</summary>
    public static Timing Measure(
        string folder,
        double limit,
        string[] command,
        CancellationToken cancellation = default
    )
    {
        string usageFile = Path.GetTempFileName();
        ProcessStartInfo start = new("time", ["-q", "-o", usageFile, "-f", UsageFormat, .. command])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        using var killOnCancellation = cancellation.Register(() => process.Kill(entireProcessTree: true));
        var output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        bool hasFinished = process.WaitForExit(TimeSpan.FromSeconds(limit)) && !cancellation.IsCancellationRequested;
        double seconds = clock.Elapsed.TotalSeconds;
        process.Kill(entireProcessTree: true);
        process.WaitForExit();

        string usage = File.ReadAllText(usageFile);
        File.Delete(usageFile);
        if (!hasFinished)
        {
            return Stopped(limit);
        }

        var (cpuSeconds, peakBytes) = ParseUsage(usage);
        return new Timing(seconds, output.Result + errors.Result, process.ExitCode, cpuSeconds, peakBytes);
    }

    /// <summary>The median of three runs, or the only run if it is a long one.</summary>
    public static Timing Median(Func<Timing> run)
    {
        var first = run();
        return first.Seconds > LongestRepeatedSeconds ? first : MedianOf([first, run(), run()]);
    }

    public static Timing MedianOf(IReadOnlyList<Timing> runs) =>
        runs.OrderBy(run => run.Seconds).ElementAt(runs.Count / 2);

    /// <summary>Several runs as one, which has finished if they all have.</summary>
    public static Timing Sum(IReadOnlyList<Timing> runs) =>
        new(
            Seconds: runs.Sum(run => run.Seconds),
            Output: runs.All(run => run.HasFinished) ? "" : null,
            ExitCode: 0,
            CpuSeconds: runs.Sum(run => run.CpuSeconds),
            PeakBytes: runs.Select(run => run.PeakBytes).DefaultIfEmpty().Max()
        );

    /// <summary>For a run of Interlock, the verdict on each property.</summary>
    public IEnumerable<string> Verdicts() =>
        Report()["results"]!.AsArray().Select(result => (string)result!["verdict"]!);

    /// <summary>For a run of Interlock, one of its counts, such as <c>states</c>; 0 if it gives none.</summary>
    public long Statistic(string name) =>
        long.Parse((string?)Report()["statistics"]![name] ?? "0", CultureInfo.InvariantCulture);

    private static (double CpuSeconds, long PeakBytes) ParseUsage(string usage)
    {
        double[] figures = [.. usage.Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))];
        return (CpuSeconds: figures[0] + figures[1], PeakBytes: (long)figures[2] * 1024);
    }

    private JsonNode Report()
    {
        if (!HasFinished)
        {
            throw new InvalidDataException("Interlock gave no answer in time");
        }

        return JsonNode.Parse(Output)!;
    }
}
