namespace Interlock.Benchmarks;

/// <summary>The instances of the case studies that no peer finishes, so that there is no ratio to give.</summary>
internal static class CaseStudies
{
    /// <summary>With this many plates a property of the production cell fails, and with fewer all hold.</summary>
    private const int MostPlates = 8;

    private static readonly int[] StationCounts = [4, 5, 6];

    public static Figures Measure(Bench bench)
    {
        List<Timing> cellRuns = [];
        for (int plates = 1; plates <= MostPlates; plates++)
        {
            cellRuns.Add(TimeCheck(bench, [$"cell/cell{plates}.smv"], shouldFail: plates == MostPlates));
        }

        List<(string Name, Timing Timing)> runs = [($"The cell, 1 to {MostPlates} plates", Timing.Sum(cellRuns))];
        foreach (int stations in StationCounts)
        {
            var timing = TimeCheck(bench, ["cards/plant.smv", $"-DM={stations}"], shouldFail: true);
            runs.Add(($"plant.smv, M={stations}", timing));
        }

        runs.Add(("recovery.smv", TimeCheck(bench, ["cards/recovery.smv"], shouldFail: true)));

        var rows = runs.Select(run => $"{run.Name} | {run.Timing.Cells}");
        string headline = string.Join("; ", runs.Select(run => $"{run.Name}: {run.Timing.Seconds:0.0} s"));
        return new Figures(PerformancePage.Table(["Model", .. Timing.Headings], rows), headline);
    }

    private static Timing TimeCheck(Bench bench, string[] arguments, bool shouldFail)
    {
        var run = bench.TimeInterlock(["check", .. arguments]);
        bool hasExpectedExitCode = run.HasFinished && run.ExitCode == (shouldFail ? 1 : 0);
        if (!hasExpectedExitCode || run.Verdicts().Contains("unknown"))
        {
            throw new InvalidDataException($"no right verdict on {arguments[0]}");
        }

        return run;
    }
}
