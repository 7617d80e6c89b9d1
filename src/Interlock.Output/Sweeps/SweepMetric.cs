using System.Globalization;
using System.Numerics;

namespace Interlock.Output.Sweeps;

/// <summary>A quantity that is plotted for each instance of a sweep.</summary>
/// <param name="Title">The plot's title.</param>
/// <param name="Of">The quantity in an instance's report; null if the report has none.</param>
/// <param name="IsLogarithmic"><paramref name="Of"/> gives the quantity's logarithm to base 10.</param>
internal sealed record SweepMetric(string Title, Func<Report, double?> Of, bool IsLogarithmic)
{
    /// <summary>A shorter time is plotted as this, so that it does not stretch the axis.</summary>
    private const double MinSeconds = 0.001;

    public static IReadOnlyList<SweepMetric> All { get; } =
    [
        new("Throughput", Throughput, IsLogarithmic: false),
        new("Time to the goal", TimeToGoal, IsLogarithmic: false),
        new("States", LogStates, IsLogarithmic: true),
        new("Seconds", LogSeconds, IsLogarithmic: true),
    ];

    /// <summary>A report gives it as an exact fraction, such as "2/7", or as a whole number.</summary>
    private static double? Throughput(Report report) =>
        report
            .Schedule?.Throughput?.Split('/')
            .Select(part => double.Parse(part, CultureInfo.InvariantCulture))
            .Aggregate((numerator, denominator) => numerator / denominator);

    private static double? TimeToGoal(Report report) =>
        report.Schedule is { Throughput: null } schedule ? schedule.LeadTime : null;

    private static double? LogStates(Report report) =>
        (report.States ?? report.StatesSearched) is { Sign: > 0 } states ? BigInteger.Log10(states) : null;

    private static double? LogSeconds(Report report) =>
        report.Elapsed > TimeSpan.Zero ? Math.Log10(Math.Max(MinSeconds, report.Elapsed.TotalSeconds)) : null;
}
