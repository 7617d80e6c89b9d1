namespace Interlock.Benchmarks;

/// <summary>The instances of the case studies that no peer finishes, so that there is no ratio to give.</summary>
internal static class BeyondThePapers
{
    private const int MostPlates = 8;

    public static Figures Measure(Bench bench)
    {
        Timing Check(bool fails, params string[] arguments) =>
            bench.TimeInterlock(["check", .. arguments]) is { Output: not null } run
            && run.ExitCode == (fails ? 1 : 0)
            && run.Json["results"]!.AsArray().All(result => (string)result!["verdict"]! != "unknown")
                ? run
                : throw new InvalidDataException($"no right verdict on {arguments[0]}");
        List<(string Name, Timing Run)> runs =
        [
            (
                $"The cell, 1 to {MostPlates} plates",
                Timing.Sum([
                    .. Enumerable
                        .Range(1, MostPlates)
                        .Select(plates => Check(plates == MostPlates, $"cell/cell{plates}.smv")),
                ])
            ),
            .. Enumerable
                .Range(4, 3)
                .Select(stations =>
                    ($"plant.smv, M={stations}", Check(fails: true, "cards/plant.smv", $"-DM={stations}"))
                ),
            ("recovery.smv", Check(fails: true, "cards/recovery.smv")),
        ];
        return new Figures(
            PerformancePage.Table(["Model", .. Timing.Headings], runs.Select(run => $"{run.Name} | {run.Run.Cells}")),
            string.Join("; ", runs.Select(run => $"{run.Name}: {run.Run.Seconds:0.0} s"))
        );
    }
}
