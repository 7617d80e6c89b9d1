using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Distribution;

/// <summary>A report as plain data. Of a schedule it keeps the figures, and of a synthesis the verdicts.</summary>
internal sealed record StoredReport(StoredResult[] Results, StoredValue[] Values, StoredDiagnostic[] Diagnostics, string? States, string? Transitions, long? StatesSearched, StoredSchedule? Schedule, string? StoppedBy, double Seconds)
{
    public static StoredReport Of(Report report, bool withTraces) => new(
        [.. report.Results.Select(own => new StoredResult(own.Name, own.Kind, own.Text, StoredPlace.Of(own.Location), own.Verdict, own.Reason, own.Coverage, own.Engine, own.Elapsed.TotalSeconds, own.IsCertified, withTraces ? StoredTrace.Of(own.Trace) : null))],
        [.. report.Values.Select(own => new StoredValue(own.Name, own.Text, StoredPlace.Of(own.Location), own.Value, own.Reason))],
        [.. report.Diagnostics.Select(own => new StoredDiagnostic(own.Severity, own.Code, StoredPlace.Of(own.Location, withLine: true), own.Message, own.Hint, withTraces ? StoredTrace.Of(own.Trace) : null))],
        report.States?.ToString(CultureInfo.InvariantCulture),
        report.Transitions?.ToString(CultureInfo.InvariantCulture),
        report.StatesSearched,
        report.Schedule is { } best ? new StoredSchedule(best.Throughput, best.Bound, best.LeadTime, best.Period, best.Reward) : null,
        report.StoppedBy,
        report.Elapsed.TotalSeconds);

    /// <param name="harness">That of the model, which stays where the question was asked.</param>
    public Report Restore(Harness? harness = null) => new()
    {
        Results = [.. Results.Select(own => new PropertyResult(own.Name, own.Kind, own.Text, own.Place?.Restore())
        {
            Verdict = own.Verdict,
            Reason = own.Reason,
            Coverage = own.Coverage,
            Engine = own.Engine,
            Elapsed = TimeSpan.FromSeconds(own.Seconds),
            IsCertified = own.IsCertified,
            Trace = own.Trace?.Restore(harness),
        })],
        Values = [.. Values.Select(own => new ComputedValue(own.Name, own.Text, own.Place?.Restore()) { Value = own.Value, Reason = own.Reason })],
        Diagnostics = [.. Diagnostics.Select(own => new Diagnostic(own.Severity, own.Code, own.Place?.Restore(), own.Message, own.Hint) { Trace = own.Trace?.Restore(harness) })],
        States = States is null ? null : BigInteger.Parse(States, CultureInfo.InvariantCulture),
        Transitions = Transitions is null ? null : BigInteger.Parse(Transitions, CultureInfo.InvariantCulture),
        StatesSearched = StatesSearched,
        Schedule = Schedule is { } best ? new Schedule { Throughput = best.Throughput, Bound = best.Bound, LeadTime = best.LeadTime, Period = best.Period, Reward = best.Reward } : null,
        StoppedBy = StoppedBy,
        Harness = harness,
        Elapsed = TimeSpan.FromSeconds(Seconds),
    };
}

internal sealed record StoredResult(string Name, string Kind, string Text, StoredPlace? Place, Verdict Verdict, string? Reason, double? Coverage, string Engine, double Seconds, bool IsCertified, StoredTrace? Trace);

internal sealed record StoredValue(string Name, string Text, StoredPlace? Place, string? Value, string? Reason);

internal sealed record StoredDiagnostic(Severity Severity, string Code, StoredPlace? Place, string Message, string? Hint, StoredTrace? Trace);

internal sealed record StoredSchedule(string? Throughput, string? Bound, long LeadTime, long Period, long Reward);

internal sealed record StoredPlace(string File, int Line, int Column, int Length, string? Text)
{
    public static StoredPlace? Of(SourceLocation? place, bool withLine = false) => place is null ? null : new(place.File, place.Line, place.Column, place.Length, withLine ? place.LineText.ToString() : null);

    public SourceLocation Restore() => new(File, Line, Column, Length, Text.AsMemory());
}
