using System.Globalization;
using System.Text.RegularExpressions;

namespace Interlock.Benchmarks;

/// <summary>The large Promela cases, against <c>pan</c>, the verifier that Spin generates for a model.</summary>
internal static partial class AgainstSpin
{
    /// <summary>Smaller models are left out of the headline's ratio.</summary>
    private const long FewestStatesForRatio = 2_000_000;

    /// <summary>Smaller models are left out of the headline's memory, since the fixed cost shows in theirs.</summary>
    private const long FewestStatesForMemory = 5_000_000;

    /// <summary>The depth limit of the trial run, which finds the depth that the timed run needs.</summary>
    private const long TrialDepth = 20_000_000;
    private const long SpareDepth = 100;

    /// <summary>Both tools with no reduction, so that they must visit the very same states.</summary>
    public static Figures? MeasureWithoutReduction(Bench bench)
    {
        if (!ArePeersInstalled())
        {
            return null;
        }

        List<string> rows = [];
        List<Comparison> large = [];
        List<double> bytesPerStateOfLargest = [];
        foreach (var test in LargeCases(bench).Where(test => test.HasExtension(".prom")))
        {
            var spin = RunSpin(bench, test, reduces: false);
            var interlock = bench.TimeInterlock(test.Arguments);
            if (interlock.Statistic("states") != spin.States)
            {
                throw new InvalidDataException($"the counts differ on {test.Model}");
            }

            var comparison = Comparison.Logged(Path.GetFileName(test.Model), spin.Pan, interlock);
            var oneThread = bench.TimeInterlock([.. test.Arguments, "--threads", "1"]);
            double bytesPerState = (double)interlock.PeakBytes / spin.States;
            rows.Add(
                $"{comparison.Row} | {spin.States:N0} | {bytesPerState:0.0} | {spin.TotalSeconds:0.00} | "
                    + oneThread.SecondsCell
            );
            if (spin.States >= FewestStatesForRatio)
            {
                large.Add(comparison);
            }

            if (spin.States >= FewestStatesForMemory)
            {
                bytesPerStateOfLargest.Add(bytesPerState);
            }
        }

        string[] headings = HeadingsWith("States", "Bytes a state", "Spin, whole (s)", "Interlock, 1 thread (s)");
        string memory =
            bytesPerStateOfLargest.Count == 0
                ? "No case is large enough for the bytes a state"
                : $"{bytesPerStateOfLargest.Min():0.0} to {bytesPerStateOfLargest.Max():0.0} bytes a state";
        return new Figures(PerformancePage.Table(headings, rows), $"{Comparison.DescribeRatios(large)}. {memory}");
    }

    /// <summary>Spin as its users run it: with its default optimisations and its partial-order reduction.</summary>
    public static Figures? MeasureWithReduction(Bench bench)
    {
        if (!ArePeersInstalled())
        {
            return null;
        }

        List<string> rows = [];
        List<Comparison> searches = [];
        List<Comparison> wholeRuns = [];
        foreach (var test in LargeCases(bench))
        {
            var spin = RunSpin(bench, test, reduces: true);
            var interlock = bench.TimeInterlock("check", test.Model, "--property", "assertions");
            if (interlock.ExitCode != 0)
            {
                throw new InvalidDataException($"the verdicts differ on {test.Model}");
            }

            long states = interlock.Statistic("statesSearched");
            var comparison = Comparison.Logged(Path.GetFileName(test.Model), spin.Pan, interlock);
            searches.Add(comparison);
            wholeRuns.Add(comparison with { Peer = spin.Pan with { Seconds = spin.TotalSeconds } });
            rows.Add($"{comparison.Row} | {spin.States:N0} | {states:N0} | {spin.TotalSeconds:0.00}");
        }

        string[] headings = HeadingsWith("Spin's states", "Interlock's states", "Spin, whole (s)");
        string headline =
            $"Against `pan` alone, {Comparison.DescribeRatios(searches)}. "
            + $"With Spin's compilation, {Comparison.DescribeRatios(wholeRuns)}";
        return new Figures(PerformancePage.Table(headings, rows), headline);
    }

    private static bool ArePeersInstalled() => Bench.IsInstalled("spin") && Bench.IsInstalled("gcc");

    private static string[] HeadingsWith(params string[] more) =>
        ["Model", "`pan` (s)", .. Timing.Headings, "Ratio", .. more];

    private static long ExpectedStates(CorpusCase test) => (long)test.Expected["states"]!;

    private static IEnumerable<CorpusCase> LargeCases(Bench bench) =>
        bench.Cases("promela").Where(test => test.IsSlow && test.Command == "explore").OrderBy(ExpectedStates);

    /// <summary>Builds <c>pan</c>, and times it with a hash table and a stack of just the right size.</summary>
    private static SpinRun RunSpin(Bench bench, CorpusCase test, bool reduces)
    {
        double buildSeconds = BuildPan(bench, test, reduces);
        var trial = bench.RunOnce(PanCommand(ExpectedStates(test), TrialDepth));
        var summary = PanSummary().Match(trial.Output ?? "");
        if (!summary.Success)
        {
            throw new InvalidDataException($"pan did not finish cleanly on {test.Model}");
        }

        long states = long.Parse(summary.Groups["states"].Value, CultureInfo.InvariantCulture);
        long depth = long.Parse(summary.Groups["depth"].Value, CultureInfo.InvariantCulture);
        var pan = bench.Time(PanCommand(states, depth + SpareDepth));
        return new SpinRun(states, pan, buildSeconds + pan.Seconds);
    }

    /// <summary>Generates and compiles the verifier, and returns the seconds that took.</summary>
    private static double BuildPan(Bench bench, CorpusCase test, bool reduces)
    {
        // -o1, -o2 and -o3 turn off the optimisations by which Spin merges states.
        string[] spinOptions = reduces ? [] : ["-o1", "-o2", "-o3"];
        var generating = bench.RunOnce(["spin", .. spinOptions, "-a", bench.PathOf(test.Model)]);

        string[] safetyOnly = ["-DSAFETY", "-DNOCLAIM", "-DXUSAFE"];
        string[] reduction = reduces ? [] : ["-DNOREDUCE"];
        var compiling = bench.RunOnce(["gcc", "-O2", "-w", .. safetyOnly, .. reduction, "-o", "pan", "pan.c"]);
        return generating.Seconds + compiling.Seconds;
    }

    /// <summary>A search that ignores invalid end states (-E) and lists no unreached code (-n).</summary>
    private static string[] PanCommand(long states, long depth)
    {
        int hashTableBits = Math.Max(10, (int)Math.Log2(states) + 2);
        return ["./pan", "-E", "-n", $"-w{hashTableBits}", $"-m{depth}"];
    }

    [GeneratedRegex(@"depth reached (?<depth>\d+), errors: 0\s+(?<states>\d+) states, stored")]
    private static partial Regex PanSummary();

    /// <param name="States">The states that <c>pan</c> stored.</param>
    /// <param name="Pan">The search alone.</param>
    /// <param name="TotalSeconds">The search, with the time to generate and compile <c>pan</c>.</param>
    private sealed record SpinRun(long States, Timing Pan, double TotalSeconds);
}
