using Interlock.Core.Circuits;
using Interlock.Engines.Checking;
using Interlock.Engines.Explicit.Partitioning;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Controllers;
using Interlock.Engines.Synthesis.Events;
using Interlock.Engines.Synthesis.Scheduling;
using Interlock.Output.Controllers;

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

    public static Report From(EventSynthesisResult result) =>
        new()
        {
            Results = [result.Answer, .. result.Results],
            Diagnostics = result.Diagnostics,
            Conflict = result.Conflict,
            Supervisor = result.Supervisor,
            Rules = result.Rules,
            Cost = result.Cost,
            States = result.Cost?.StatesWith,
            StoppedBy = result.StoppedBy,
        };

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

    public static Report From(PartitionedResult search) => From(search.Check) with { Traffic = search.Traffic };

    public static Report From(SynthesisResult synthesis) =>
        new()
        {
            Results = synthesis.Results,
            Controller = synthesis.Controller,
            Rules = synthesis.Controller?.Typed?.Rules ?? [],
            Cost = synthesis.Cost,
            Validation = synthesis.Validation,
            WinningStates = synthesis.WinningStates,
            Conflict = synthesis.Conflict,
            Suggestions = synthesis.Suggestions,
            Diagnostics = synthesis.Diagnostics,
            Interface = synthesis.Interface,
            StoppedBy = synthesis.StoppedBy,
        };

    public static Report From(AssemblyResult assembly) =>
        new()
        {
            Results = assembly.Results,
            Contract = VunitOf(assembly),
            Diagnostics = assembly.Diagnostics,
            Interface = assembly.Interface,
            StoppedBy = assembly.StoppedBy,
        };

    public static Report From(ScheduleResult scheduling) =>
        new()
        {
            Results = scheduling.Results,
            Schedule = scheduling.Schedule,
            ScheduleCertificate = scheduling.Certificate,
            States = scheduling.States,
            Diagnostics = scheduling.Diagnostics,
            StoppedBy = scheduling.StoppedBy,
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

    private static string? VunitOf(AssemblyResult assembly)
    {
        if (assembly is { Interface: EntityInterface entity, Contract: { } directives })
        {
            return PslContract.Vunit(entity, directives);
        }

        return null;
    }

    private static Report From(StateCounts counts) =>
        new()
        {
            States = counts.States,
            Transitions = counts.Transitions,
            StatesSearched = counts.StatesSearched,
        };
}
