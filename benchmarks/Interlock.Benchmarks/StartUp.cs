namespace Interlock.Benchmarks;

/// <summary>Small models, where starting the process is most of the time.</summary>
internal static class StartUp
{
    private const int Runs = 21;

    private static readonly string[][] Calls =
    [
        ["check", "examples/level-crossing/crossing.smv"],
        ["check", "examples/level-crossing/crossing.smv", "--json"],
    ];

    public static string Measure(Bench bench) => string.Join('\n', [
        "| Command | Median (s) |",
        "| --- | ---: |",
        .. from call in Calls
           let seconds = Enumerable.Range(0, Runs).Select(_ => Bench.Once(".", bench.Limit, Bench.Interlock, call).Seconds).Order().ElementAt(Runs / 2)
           select $"| `{string.Join(' ', call)}` | {seconds:0.00} |"]);
}
