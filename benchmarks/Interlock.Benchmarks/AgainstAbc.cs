namespace Interlock.Benchmarks;

/// <summary>The circuits of the 2007 hardware model checking competition, against ABC's <c>pdr</c>.</summary>
internal static class AgainstAbc
{
    private const double Limit = 60;
    private const double Slow = 1;

    public static string? Measure(Bench bench)
    {
        if (!Bench.Has("berkeley-abc"))
        {
            return null;
        }

        string folder = Directory.CreateTempSubdirectory("interlock-").FullName;
        try
        {
            var runs = bench.Cases("aiger").Select(test => Race(bench with { Limit = Limit }, test, folder)).ToList();
            var (slow, quick) = (runs.FindAll(run => Math.Max(run.Peer.Seconds, run.Own.Seconds) > Slow), runs.FindAll(run => Math.Max(run.Peer.Seconds, run.Own.Seconds) <= Slow));
            return PerformancePage.Table(["Circuit", "ABC (s)", "Interlock (s)", "Ratio"], [.. slow.Select(run => Row(run.Name, [run])), Row($"The other {quick.Count}", quick), Row($"**All {runs.Count}**", runs)])
                + $"\n\nABC solves {runs.Count(run => run.Peer.Output is not null)}, and Interlock {runs.Count(run => run.Own.Output is not null)}.";
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static string Row(string name, List<(string Name, Timing Peer, Timing Own)> runs)
    {
        var (peer, own) = (runs.Sum(run => run.Peer.Seconds), runs.Sum(run => run.Own.Seconds));
        return $"{name} | {peer:0.00} | {own:0.00} | {peer / own:0.0}";
    }

    private static (string Name, Timing Peer, Timing Own) Race(Bench bench, Case test, string folder)
    {
        // ABC reads only the binary form.
        Bench.Once(bench.Corpus, Limit, Bench.Interlock, "export", test.Model, "-o", Path.Combine(folder, "model.aig"));
        var (peer, own) = (Bench.Median(() => Bench.Once(folder, Limit, "berkeley-abc", "-c", "read model.aig; pdr")), bench.TimeInterlock(test.Arguments));
        bool holds = (int)test.Expected["holds"]! > 0;
        return peer.Output?.Contains(holds ? "Property proved" : "was asserted", StringComparison.Ordinal) != false && (own.Output is null || (string)own.Json["results"]![0]!["verdict"]! == (holds ? "holds" : "fails"))
            ? (Path.GetFileNameWithoutExtension(test.Model), peer, own)
            : throw new InvalidDataException($"the verdicts differ on {test.Model}");
    }
}
