using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Distribution;

/// <summary>
/// A <see cref="Report"/> as plain data, for journals and clusters. Of a schedule it keeps the figures, and of a
/// synthesis the verdicts. The members' names, here and in the records below, are the stored JSON keys.
/// </summary>
internal sealed record StoredReport(
    StoredResult[] Results,
    StoredValue[] Values,
    StoredDiagnostic[] Diagnostics,
    string? States,
    string? Transitions,
    long? StatesSearched,
    StoredSchedule? Schedule,
    string? StoppedBy,
    double Seconds
)
{
    public static StoredReport Of(Report report, bool withTraces) =>
        new(
            [.. report.Results.Select(result => StoredResult.Of(result, withTraces))],
            [.. report.Values.Select(StoredValue.Of)],
            [.. report.Diagnostics.Select(diagnostic => StoredDiagnostic.Of(diagnostic, withTraces))],
            StoredCount.Of(report.States),
            StoredCount.Of(report.Transitions),
            report.StatesSearched,
            report.Schedule is null ? null : StoredSchedule.Of(report.Schedule),
            report.StoppedBy,
            report.Elapsed.TotalSeconds
        );

    /// <param name="designInterface">The model's interface. It is not stored, since the client has the model.</param>
    public Report Restore(DesignInterface? designInterface = null) =>
        new()
        {
            Results = [.. Results.Select(result => result.Restore(designInterface))],
            Values = [.. Values.Select(value => value.Restore())],
            Diagnostics = [.. Diagnostics.Select(diagnostic => diagnostic.Restore(designInterface))],
            States = StoredCount.Restore(States),
            Transitions = StoredCount.Restore(Transitions),
            StatesSearched = StatesSearched,
            Schedule = Schedule?.Restore(),
            StoppedBy = StoppedBy,
            Interface = designInterface,
            Elapsed = TimeSpan.FromSeconds(Seconds),
        };
}

internal sealed record StoredResult(
    string Name,
    string Kind,
    string Text,
    StoredPlace? Place,
    Verdict Verdict,
    string? Reason,
    double? Coverage,
    string Engine,
    double Seconds,
    bool IsCertified,
    StoredTrace? Trace
)
{
    // An entry of an older journal has none of these.
    public StoredTrace[]? FurtherTraces { get; init; }

    public string? StatesSearched { get; init; }

    public long? Depth { get; init; }

    public string? Hint { get; init; }

    public static StoredResult Of(PropertyResult result, bool withTraces)
    {
        StoredTrace[] traces = withTraces ? [.. result.Traces.Select(StoredTrace.Of)] : [];
        return new StoredResult(
            result.Name,
            result.Kind,
            result.Text,
            StoredPlace.Of(result.Location),
            result.Verdict,
            result.Reason,
            result.Coverage,
            result.Engine,
            result.Elapsed.TotalSeconds,
            result.IsCertified,
            traces.FirstOrDefault()
        )
        {
            FurtherTraces = traces.Length > 1 ? traces[1..] : null,
            StatesSearched = StoredCount.Of(result.Searched?.States),
            Depth = result.Searched?.Depth,
            Hint = result.Hint,
        };
    }

    public PropertyResult Restore(DesignInterface? designInterface)
    {
        var states = StoredCount.Restore(StatesSearched);
        return new PropertyResult(Name, Kind, Text, Place?.Restore())
        {
            Verdict = Verdict,
            Reason = Reason,
            Coverage = Coverage,
            Engine = Engine,
            Elapsed = TimeSpan.FromSeconds(Seconds),
            IsCertified = IsCertified,
            Trace = Trace?.Restore(designInterface),
            FurtherTraces = [.. FurtherTraces?.Select(trace => trace.Restore(designInterface)) ?? []],
            Searched = states is null && Depth is null ? null : new SearchExtent(states, Depth),
            Hint = Hint,
        };
    }
}

internal sealed record StoredValue(string Name, string Text, StoredPlace? Place, string? Value, string? Reason)
{
    public static StoredValue Of(ComputedValue value) =>
        new(value.Name, value.Text, StoredPlace.Of(value.Location), value.Value, value.Reason);

    public ComputedValue Restore() => new(Name, Text, Place?.Restore()) { Value = Value, Reason = Reason };
}

internal sealed record StoredDiagnostic(
    Severity Severity,
    string Code,
    StoredPlace? Place,
    string Message,
    string? Hint,
    StoredTrace? Trace
)
{
    public static StoredDiagnostic Of(Diagnostic diagnostic, bool withTrace) =>
        new(
            diagnostic.Severity,
            diagnostic.Code,
            StoredPlace.Of(diagnostic.Location, withLine: true),
            diagnostic.Message,
            diagnostic.Hint,
            withTrace && diagnostic.Trace is { } trace ? StoredTrace.Of(trace) : null
        );

    public Diagnostic Restore(DesignInterface? designInterface) =>
        new(Severity, Code, Place?.Restore(), Message, Hint) { Trace = Trace?.Restore(designInterface) };
}

internal sealed record StoredSchedule(string? Throughput, string? Bound, long LeadTime, long Period, long Reward)
{
    public static StoredSchedule Of(Schedule schedule) =>
        new(schedule.Throughput, schedule.Bound, schedule.LeadTime, schedule.Period, schedule.Reward);

    public Schedule Restore() =>
        new()
        {
            Throughput = Throughput,
            Bound = Bound,
            LeadTime = LeadTime,
            Period = Period,
            Reward = Reward,
        };
}

/// <summary>A source location. It has the text of its line only where that will be shown.</summary>
internal sealed record StoredPlace(string File, int Line, int Column, int Length, string? Text)
{
    public static StoredPlace? Of(SourceLocation? place, bool withLine = false)
    {
        if (place is null)
        {
            return null;
        }

        return new(place.File, place.Line, place.Column, place.Length, withLine ? place.LineText.ToString() : null);
    }

    public SourceLocation Restore() => new(File, Line, Column, Length, Text.AsMemory());
}

/// <summary>A count of states or transitions may not fit 64 bits, so it is stored as decimal text.</summary>
internal static class StoredCount
{
    public static string? Of(BigInteger? count) => count?.ToString(CultureInfo.InvariantCulture);

    public static BigInteger? Restore(string? digits) =>
        digits is null ? null : BigInteger.Parse(digits, CultureInfo.InvariantCulture);
}
