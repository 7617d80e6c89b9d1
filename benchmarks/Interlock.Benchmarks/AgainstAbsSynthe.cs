namespace Interlock.Benchmarks;

/// <summary>The safety games of the synthesis competition, against AbsSynthe. Both only decide the winner.</summary>
internal static class AgainstAbsSynthe
{
    private const double Limit = 60;
    private const double Slow = 1;

    public static string? Measure(Bench bench)
    {
        if (!Bench.Has("abssynthe"))
        {
            return null;
        }

        var runs = bench.Cases("synth").Select(test => Race(bench with { Limit = Limit }, test)).ToList();
        var (slow, quick) = (runs.FindAll(run => run.Peer.Seconds > Slow), runs.FindAll(run => run.Peer.Seconds <= Slow));
        string Mean(IEnumerable<(string Name, Timing Peer, Timing Own)> some) => $"{Bench.GeometricMean(some.Select(run => run.Peer.Seconds / run.Own.Seconds)):0.0}";
        return PerformancePage.Table(["Game", "AbsSynthe (s)", "Interlock (s)", "Ratio"],
        [
            .. slow.Select(run => $"{run.Name} | {run.Peer.Shown} | {run.Own.Shown} | {Mean([run])}"),
            $"**Geometric mean of these {slow.Count}** | | | **{Mean(slow)}**",
            $"The other {quick.Count}, in all | {quick.Sum(run => run.Peer.Seconds):0.00} | {quick.Sum(run => run.Own.Seconds):0.00} | {quick.Sum(run => run.Peer.Seconds) / quick.Sum(run => run.Own.Seconds):0.0}",
        ]) + $"\n\nOf {runs.Count} games, AbsSynthe solves {runs.Count(run => run.Peer.Output is not null)} and Interlock {runs.Count(run => run.Own.Output is not null)}.";
    }

    private static (string Name, Timing Peer, Timing Own) Race(Bench bench, Case test)
    {
        var (peer, own) = (Bench.Median(() => Bench.Once(bench.Corpus, Limit, "abssynthe", test.Model)), bench.TimeInterlock(test.Arguments));
        return own.Output is null || (string)own.Json["results"]![0]!["verdict"]! == ((bool)test.Expected["realizable"]! ? "holds" : "fails")
            ? (Path.GetFileNameWithoutExtension(test.Model), peer, own)
            : throw new InvalidDataException($"the verdict is wrong on {test.Model}");
    }
}
