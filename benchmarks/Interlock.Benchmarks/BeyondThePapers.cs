using System.Globalization;
using System.Text.Json.Nodes;

namespace Interlock.Benchmarks;

/// <summary>The instances of the case studies that no peer finishes, so that there is no ratio to give.</summary>
internal static class BeyondThePapers
{
    private const int MostPlates = 8;

    public static string? Measure(Bench bench)
    {
        if (!Bench.Has("time"))
        {
            return null;
        }

        return PerformancePage.Table(["Model", "Wall (s)", "CPU (s)", "Peak (MiB)"],
        [
            Row(bench, $"cell, 1 to {MostPlates} plates, in all", [.. Enumerable.Range(1, MostPlates).Select(plates => ($"cell/cell{plates}.smv", plates == MostPlates))]),
            .. ((string[])["cards/plant.smv -DM=4", "cards/plant.smv -DM=5", "cards/plant.smv -DM=6", "cards/recovery.smv"]).Select(call => Row(bench, call, [(call, true)])),
        ]);
    }

    private static string Row(Bench bench, string name, List<(string Call, bool Fails)> cases)
    {
        var runs = cases.ConvertAll(own =>
        {
            string output = Bench.Once(bench.Corpus, bench.Limit, "time", ["-q", "-f", "%e %U %S %M", Bench.Interlock, "check", .. own.Call.Split(' '), "--json"]).Output?.TrimEnd() ?? throw new InvalidDataException($"{own.Call} took too long");
            var verdicts = JsonNode.Parse(output[..output.LastIndexOf('\n')])!["results"]!.AsArray().Select(result => (string)result!["verdict"]!).ToList();
            return verdicts.Contains("unknown") || verdicts.Contains("fails") != own.Fails ? throw new InvalidDataException($"the verdict is wrong on {own.Call}")
                : Array.ConvertAll(output[(output.LastIndexOf('\n') + 1)..].Split(' '), figure => double.Parse(figure, CultureInfo.InvariantCulture));
        });
        return $"{name} | {runs.Sum(run => run[0]):0.0} | {runs.Sum(run => run[1] + run[2]):0.0} | {runs.Max(run => run[3]) / 1024:0}";
    }
}
