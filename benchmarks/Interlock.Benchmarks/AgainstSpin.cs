using System.Globalization;
using System.Text.RegularExpressions;

namespace Interlock.Benchmarks;

/// <summary>The large Promela cases, against Spin's generated verifier.</summary>
internal static partial class AgainstSpin
{
    private const long Large = 2_000_000,
        Huge = 5_000_000;

    public static Figures? WithoutReduction(Bench bench)
    {
        if (!HasPeers())
        {
            return null;
        }

        List<(Duel Duel, long States, double Whole, Timing Alone)> runs = [];
        foreach (var test in LargeCases(bench).Where(test => test.Model.EndsWith(".prom", StringComparison.Ordinal)))
        {
            var (spin, own) = (RunSpin(bench, test, reduces: false), bench.TimeInterlock(test.Arguments));
            runs.Add(
                (string)own.Json["statistics"]!["states"]! == $"{spin.States}"
                    ? (
                        new Duel(Path.GetFileName(test.Model), spin.Pan, own).Logged(),
                        spin.States,
                        spin.Whole,
                        bench.TimeInterlock([.. test.Arguments, "--threads", "1"])
                    )
                    : throw new InvalidDataException($"the counts differ on {test.Model}")
            );
        }

        var bytes = runs.Where(run => run.States >= Huge)
            .Select(run => (double)run.Duel.Own.PeakBytes / run.States)
            .ToList();
        return new Figures(
            PerformancePage.Table(
                [
                    "Model",
                    "`pan` (s)",
                    .. Timing.Headings,
                    "Ratio",
                    "States",
                    "Bytes a state",
                    "Spin, whole (s)",
                    "Interlock, 1 thread (s)",
                ],
                runs.Select(run =>
                    $"{run.Duel.Row} | {run.States:N0} | {(double)run.Duel.Own.PeakBytes / run.States:0.0} | {run.Whole:0.00} | {run.Alone.Shown}"
                )
            ),
            $"{Duel.Summary([.. runs.Where(run => run.States >= Large).Select(run => run.Duel)])}. {bytes.Min():0.0} to {bytes.Max():0.0} bytes a state"
        );
    }

    /// <summary>Spin as its users run it: with its default optimisations and its partial-order reduction.</summary>
    public static Figures? WithReduction(Bench bench)
    {
        if (!HasPeers())
        {
            return null;
        }

        List<string> rows = [];
        List<Duel> searches = [];
        List<Duel> wholeRuns = [];
        foreach (var test in LargeCases(bench))
        {
            var spin = RunSpin(bench, test, reduces: true);
            var own = bench.TimeInterlock("check", test.Model, "--property", "assertions");
            if (own.ExitCode != 0)
            {
                throw new InvalidDataException($"the verdicts differ on {test.Model}");
            }

            long states = long.Parse((string)own.Json["statistics"]!["statesSearched"]!, CultureInfo.InvariantCulture);
            var duel = new Duel(Path.GetFileName(test.Model), spin.Pan, own).Logged();
            searches.Add(duel);
            wholeRuns.Add(duel with { Peer = spin.Pan with { Seconds = spin.Whole } });
            rows.Add($"{duel.Row} | {spin.States:N0} | {states:N0} | {spin.Whole:0.00}");
        }

        string[] headings =
        [
            "Model",
            "`pan` (s)",
            .. Timing.Headings,
            "Ratio",
            "Spin's states",
            "Interlock's states",
            "Spin, whole (s)",
        ];
        return new Figures(
            PerformancePage.Table(headings, rows),
            $"Against `pan` alone, {Duel.Summary(searches)}. With Spin's compilation, {Duel.Summary(wholeRuns)}"
        );
    }

    private static bool HasPeers() => Bench.Has("spin") && Bench.Has("gcc");

    private static IEnumerable<Case> LargeCases(Bench bench) =>
        bench
            .Cases("promela")
            .Where(test => test.IsSlow && test.Arguments[0] == "explore")
            .OrderBy(test => (long)test.Expected["states"]!);

    private static (long States, double Whole, Timing Pan) RunSpin(Bench bench, Case test, bool reduces)
    {
        double building =
            bench
                .Once(["spin", .. reduces ? [] : (string[])["-o1", "-o2", "-o3"], "-a", bench.PathOf(test.Model)])
                .Seconds
            + bench
                .Once([
                    "gcc",
                    "-O2",
                    "-w",
                    "-DSAFETY",
                    "-DNOCLAIM",
                    "-DXUSAFE",
                    .. reduces ? [] : (string[])["-DNOREDUCE"],
                    "-o",
                    "pan",
                    "pan.c",
                ])
                .Seconds;
        static string[] Pan(long states, long depth) =>
            ["./pan", "-E", "-n", $"-w{Math.Max(10, (int)Math.Log2(states) + 2)}", $"-m{depth}"];
        var found = Summary().Match(bench.Once(Pan((long)test.Expected["states"]!, 20_000_000)).Output ?? "");
        long Number(string name) =>
            found.Success
                ? long.Parse(found.Groups[name].Value, CultureInfo.InvariantCulture)
                : throw new InvalidDataException($"pan did not finish cleanly on {test.Model}");
        var pan = bench.Time(Pan(Number("states"), Number("depth") + 100));
        return (Number("states"), building + pan.Seconds, pan);
    }

    [GeneratedRegex(@"depth reached (?<depth>\d+), errors: 0\s+(?<states>\d+) states, stored")]
    private static partial Regex Summary();
}
