namespace Interlock.Benchmarks;

/// <summary>Small models, where starting the process is most of the time.</summary>
internal static class StartUp
{
    private const int Runs = 21;

    private static readonly string[] Calls =
    [
        "check examples/level-crossing/crossing.smv",
        "check examples/level-crossing/crossing.smv --json",
        "check examples/handover/handover.pml",
        "--version",
    ];

    public static Figures Measure(Bench bench)
    {
        var runs = Array.ConvertAll(Calls, call =>
            Enumerable
                .Range(0, Runs)
                .Select(_ => Timing.Of(".", bench.Limit, [Bench.Interlock, .. call.Split(' ')]))
                .OrderBy(run => run.Seconds)
                .ElementAt(Runs / 2)
        );
        return new Figures(
            PerformancePage.Table(
                ["Command", .. Timing.Headings],
                Calls.Zip(runs, (call, run) => $"`{call}` | {run.Cells}")
            ),
            $"{runs[0].Shown} s"
        );
    }
}
