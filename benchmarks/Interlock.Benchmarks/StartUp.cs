namespace Interlock.Benchmarks;

/// <summary>Small models, where starting the process is most of the time.</summary>
internal static class StartUp
{
    /// <summary>Odd, so that the median is one of the runs. More gives a steadier figure, and takes longer.</summary>
    private const int Runs = 21;

    /// <summary>The first gives the headline.</summary>
    private static readonly string[] CommandLines =
    [
        "check examples/level-crossing/crossing.smv",
        "check examples/level-crossing/crossing.smv --json",
        "check examples/handover/handover.pml",
        "--version",
    ];

    public static Figures Measure(Bench bench)
    {
        var medians = Array.ConvertAll(CommandLines, commandLine => TimeMedian(bench, commandLine));
        var rows = CommandLines.Zip(medians, (commandLine, median) => $"`{commandLine}` | {median.Cells}");
        return new Figures(PerformancePage.Table(["Command", .. Timing.Headings], rows), $"{medians[0].SecondsCell} s");
    }

    private static Timing TimeMedian(Bench bench, string commandLine)
    {
        List<Timing> runs = [];
        for (int run = 0; run < Runs; run++)
        {
            runs.Add(Timing.Measure(".", bench.TimeLimit, [Bench.Interlock, .. commandLine.Split(' ')]));
        }

        return Timing.MedianOf(runs);
    }
}
