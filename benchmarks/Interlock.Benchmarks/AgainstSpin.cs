using System.Globalization;
using System.Text.RegularExpressions;

namespace Interlock.Benchmarks;

/// <summary>The large Promela cases, against Spin's generated verifier.</summary>
internal static partial class AgainstSpin
{
    public static string? WithoutReduction(Bench bench) => !HasPeers() || !Bench.Has("time") ? null : PerformancePage.Table(
        ["Model", "States", "Spin, whole (s)", "`pan` (s)", "Interlock (s)", "Ratio to whole", "Ratio to `pan`", "1 thread (s)", "Gain from all cores", "Bytes a state"],
        LargeCases(bench).Where(test => test.Model.EndsWith(".prom", StringComparison.Ordinal)).Select(test =>
        {
            var spin = RunSpin(bench, test, reduces: false);
            var (own, alone) = (bench.TimeInterlock(test.Arguments), bench.TimeInterlock([.. test.Arguments, "--threads", "1"]));
            if ((string)own.Json["statistics"]!["states"]! != $"{spin.States}")
            {
                throw new InvalidDataException($"the counts differ on {test.Model}");
            }

            return $"{Path.GetFileName(test.Model)} | {spin.States:N0} | {spin.Whole:0.00} | {spin.Pan:0.00} | {own.Shown} | {spin.Whole / own.Seconds:0.0} | {spin.Pan / own.Seconds:0.0} | "
                + $"{alone.Shown} | {alone.Seconds / own.Seconds:0.00} | {bench.PeakBytes(test.Arguments) / spin.States}";
        }));

    public static string? WithReduction(Bench bench) => !HasPeers() ? null : PerformancePage.Table(
        ["Model", "Spin's states", "Interlock's states", "Spin, whole (s)", "`pan` (s)", "Interlock (s)", "Ratio to whole", "Ratio to `pan`"],
        LargeCases(bench).Select(test =>
        {
            var (spin, own) = (RunSpin(bench, test, reduces: true), bench.TimeInterlock("check", test.Model, "--property", "assertions"));
            long states = long.Parse((string)own.Json["statistics"]!["statesSearched"]!, CultureInfo.InvariantCulture);
            return (string)own.Json["results"]![0]!["verdict"]! == "holds"
                ? $"{Path.GetFileName(test.Model)} | {spin.States:N0} | {states:N0} | {spin.Whole:0.00} | {spin.Pan:0.00} | {own.Shown} | {spin.Whole / own.Seconds:0.0} | {spin.Pan / own.Seconds:0.0}"
                : throw new InvalidDataException($"the verdicts differ on {test.Model}");
        }));

    private static bool HasPeers() => Bench.Has("spin") && Bench.Has("gcc");

    private static IEnumerable<Case> LargeCases(Bench bench) => bench.Cases("promela").Where(test => test.IsSlow && test.Arguments[0] == "explore").OrderBy(test => (long)test.Expected["states"]!);

    private static (long States, double Whole, double Pan) RunSpin(Bench bench, Case test, bool reduces)
    {
        string folder = Directory.CreateTempSubdirectory("interlock-").FullName;
        try
        {
            double building = Bench.Once(folder, bench.Limit, "spin", [.. reduces ? [] : (string[])["-o1", "-o2", "-o3"], "-a", Path.Combine(bench.Corpus, test.Model)]).Seconds
                + Bench.Once(folder, bench.Limit, "gcc", ["-O2", "-w", "-DSAFETY", "-DNOCLAIM", "-DXUSAFE", .. reduces ? [] : (string[])["-DNOREDUCE"], "-o", "pan", "pan.c"]).Seconds;
            Timing Pan(long states, long depth) => Bench.Once(folder, bench.Limit, Path.Combine(folder, "pan"), "-E", "-n", $"-w{Math.Max(10, (int)Math.Log2(states) + 2)}", $"-m{depth}");
            var found = Summary().Match(Pan((long)test.Expected["states"]!, 20_000_000).Output ?? "");
            long Number(string name) => found.Success ? long.Parse(found.Groups[name].Value, CultureInfo.InvariantCulture) : throw new InvalidDataException($"pan did not finish cleanly on {test.Model}");
            double pan = Bench.Median(() => Pan(Number("states"), Number("depth") + 100)).Seconds;
            return (Number("states"), building + pan, pan);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    [GeneratedRegex(@"depth reached (?<depth>\d+), errors: 0\s+(?<states>\d+) states, stored")]
    private static partial Regex Summary();
}
