using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>One process under GNU time. One that was stopped at the limit has no output, and no figure but that limit.</summary>
internal sealed record Timing(
    double Seconds,
    string? Output = null,
    int ExitCode = 0,
    double Cpu = 0,
    long PeakBytes = 0
)
{
    /// <summary>The headings for <see cref="Cells"/>.</summary>
    public static readonly string[] Headings = ["Interlock (s)", "CPU (s)", "Peak (MiB)"];

    /// <summary>A shorter run is repeated, because noise shows in it.</summary>
    private const double ShortRun = 2;

    public JsonNode Json =>
        JsonNode.Parse(Output ?? throw new InvalidDataException("Interlock gave no answer in time"))!;

    public string Shown => Output is null ? $"> {Seconds:0}" : $"{Seconds:0.00}";

    public string Cells => Output is null ? $"{Shown} | |" : $"{Shown} | {Cpu:0.00} | {PeakBytes >> 20}";

    public static Timing Of(string folder, double limit, string[] command, CancellationToken needless = default)
    {
        string figures = Path.GetTempFileName();
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo("time", ["-q", "-o", figures, "-f", "%U %S %M", .. command])
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        using var stopping = needless.Register(() => process.Kill(entireProcessTree: true));
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None),
            errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        bool hasEnded = process.WaitForExit(TimeSpan.FromSeconds(limit)) && !needless.IsCancellationRequested;
        double seconds = clock.Elapsed.TotalSeconds;
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        double[] used = hasEnded
            ? Array.ConvertAll(File.ReadAllText(figures).Split(' '), figure =>
                double.Parse(figure, CultureInfo.InvariantCulture)
            )
            : [];
        File.Delete(figures);
        return hasEnded
            ? new Timing(
                seconds,
                output.Result + errors.Result,
                process.ExitCode,
                used[0] + used[1],
                (long)used[2] * 1024
            )
            : new Timing(limit);
    }

    /// <summary>The median of three runs, or the only run if it is a long one.</summary>
    public static Timing Median(Func<Timing> run) =>
        run() is var first && first.Seconds > ShortRun
            ? first
            : new[] { first, run(), run() }.OrderBy(timing => timing.Seconds).ElementAt(1);

    /// <summary>Several runs as one.</summary>
    public static Timing Sum(IReadOnlyList<Timing> runs) =>
        new(
            runs.Sum(run => run.Seconds),
            runs.Any(run => run.Output is null) ? null : "",
            0,
            runs.Sum(run => run.Cpu),
            runs.Max(run => run.PeakBytes)
        );
}
