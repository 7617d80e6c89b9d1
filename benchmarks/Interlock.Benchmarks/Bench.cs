using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>A case of the conformance corpus.</summary>
internal sealed record Case(string[] Arguments, string Oracle, JsonNode Expected, bool IsSlow)
{
    public string Model => Arguments[1];
}

/// <summary>One timed process. One that was stopped at the limit has no output.</summary>
internal sealed record Timing(double Seconds, string? Output)
{
    public JsonNode Json => JsonNode.Parse(Output ?? throw new InvalidDataException("Interlock gave no answer in time"))!;

    public string Shown => Output is null ? $"> {Seconds:0}" : $"{Seconds:0.00}";
}

/// <summary>Runs whole processes, one at a time, against the clock.</summary>
internal sealed record Bench(string Corpus, double Limit)
{
    /// <summary>A shorter run is repeated, because noise shows in it.</summary>
    private const double ShortRun = 3;

    public static string Interlock { get; } = Path.GetFullPath("artifacts/cli/interlock");

    public static bool Has(string peer)
    {
        bool found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, peer)));
        if (!found)
        {
            Console.Error.WriteLine($"{peer} is not on the PATH, so its table stays as it is");
        }

        return found;
    }

    public static double GeometricMean(IEnumerable<double> ratios) => Math.Exp(ratios.Average(Math.Log));

    public static Timing Once(string folder, double limit, string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (process.WaitForExit(TimeSpan.FromSeconds(limit)))
        {
            return new Timing(clock.Elapsed.TotalSeconds, output.Result + errors.Result);
        }

        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        return new Timing(limit, null);
    }

    /// <summary>The median of three runs, or the only run if it is a long one.</summary>
    public static Timing Median(Func<Timing> run) => run() is var first && first.Seconds > ShortRun ? first : new[] { first, run(), run() }.OrderBy(timing => timing.Seconds).ElementAt(1);

    public IEnumerable<Case> Cases(string suite) =>
        from line in File.ReadLines(Path.Combine(Corpus, "cases.jsonl"))
        let entry = JsonNode.Parse(line)!
        where (string)entry["suite"]! == suite
        select new Case([.. entry["args"]!.AsArray().Select(word => (string)word!)], (string)entry["oracle"]!, entry["expect"]!, (bool?)entry["slow"] ?? false);

    /// <summary>The most memory that a run of Interlock had at once, by GNU time.</summary>
    public long PeakBytes(params string[] arguments) =>
        1024 * long.Parse(Once(Corpus, Limit, "time", ["-f", "\n%M", Interlock, .. arguments]).Output!.TrimEnd().Split('\n')[^1], System.Globalization.CultureInfo.InvariantCulture);

    public Timing TimeInterlock(params string[] arguments) => Median(() => Once(Corpus, Limit, Interlock, [.. arguments, "--json"]));
}
