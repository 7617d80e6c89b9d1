using Interlock.Engines.Checking;

namespace Interlock;

/// <summary>
/// Builds the public <see cref="Report"/> from the result of each kind of question. So this is the list of which
/// question fills in which of its fields.
/// </summary>
internal static class Reports
{
    /// <summary>The report of a question that a limit has stopped before it had a result.</summary>
    public static Report Stopped(string? limit) => new() { StoppedBy = limit };

    /// <summary>The report of a question that has met a mistake in the model or the call.</summary>
    public static Report Rejected(Diagnostic error) => new() { Diagnostics = [error] };

    public static Report From(CheckResult check) =>
        From(check.Counts) with
        {
            Results = check.Results,
            Values = check.Values,
            Diagnostics = check.Diagnostics,
            Interface = check.Interface,
            StoppedBy = check.StoppedBy,
        };

    public static Report From(ExplorationResult exploration) =>
        From(exploration.Counts) with
        {
            System = exploration.System,
            Diagnostics = exploration.Diagnostics,
            Interface = exploration.Interface,
            StoppedBy = exploration.StoppedBy,
            Searched = exploration.Searched,
        };

    public static Report From(ComparisonResult comparison) =>
        new()
        {
            Results = [comparison.Result],
            StatesSearched = comparison.StatesSearched,
            Diagnostics = comparison.Diagnostics,
            StoppedBy = comparison.StoppedBy,
        };

    public static Report From(ExportResult export) =>
        new() { Circuit = export.Circuit, Diagnostics = export.Diagnostics };

    public static Report From(GenerationResult generation) =>
        new() { Project = generation.Project, Diagnostics = generation.Diagnostics };

    public static Report From(SimulationResult simulation) =>
        new()
        {
            Results = simulation.Result is { } result ? [result] : [],
            Trace = simulation.Trace,
            Seed = simulation.Seed,
            Diagnostics = simulation.Diagnostics,
            StoppedBy = simulation.StoppedBy,
        };

    private static Report From(StateCounts counts) =>
        new()
        {
            States = counts.States,
            Transitions = counts.Transitions,
            StatesSearched = counts.StatesSearched,
        };
}
