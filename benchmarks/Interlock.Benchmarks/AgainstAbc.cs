namespace Interlock.Benchmarks;

/// <summary>The circuits of the 2007 hardware model checking competition, against ABC's <c>pdr</c>.</summary>
internal static class AgainstAbc
{
    public static Figures? Measure(Bench bench)
    {
        if (!Bench.Has("berkeley-abc"))
        {
            return null;
        }

        var all = bench.Cases("aiger").Select(test => Race(bench with { Limit = 60 }, test)).ToList();
        var (shown, quick) = (
            all.FindAll(duel => duel.IsNoticeable || duel.Own.Seconds > Bench.Noticeable),
            all.FindAll(duel => !duel.IsNoticeable && duel.Own.Seconds <= Bench.Noticeable)
        );
        return new Figures(
            PerformancePage.Table(
                ["Circuit", "ABC (s)", .. Timing.Headings, "Ratio"],
                [.. shown.Select(duel => duel.Row), Duel.Sum($"The other {quick.Count}, in all", quick).Row]
            ),
            $"{Duel.Summary(all.FindAll(duel => duel.IsNoticeable))}. Of {all.Count}, ABC solves {all.Count(duel => duel.Peer.Output is not null)} and Interlock {all.Count(duel => duel.Own.Output is not null)}"
        );
    }

    private static Duel Race(Bench bench, Case test)
    {
        // ABC reads only the binary form.
        bench.Once(Bench.Interlock, "export", bench.PathOf(test.Model), "-o", "model.aig");
        var (peer, own) = (
            bench.Time("berkeley-abc", "-c", "read model.aig; pdr"),
            bench.TimeInterlock(test.Arguments)
        );
        bool holds = (int)test.Expected["holds"]! > 0;
        return
            peer.Output?.Contains(holds ? "Property proved" : "was asserted", StringComparison.Ordinal) != false
            && (own.Output is null || own.ExitCode == (holds ? 0 : 1))
            ? new Duel(Path.GetFileNameWithoutExtension(test.Model), peer, own).Logged()
            : throw new InvalidDataException($"the verdicts differ on {test.Model}");
    }
}
