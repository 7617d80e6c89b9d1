using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Distribution;

/// <summary>A report as plain data. Of a schedule it keeps the figures, and of a synthesis the verdicts.</summary>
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
            [
                .. report.Values.Select(own => new StoredValue(
                    own.Name,
                    own.Text,
                    StoredPlace.Of(own.Location),
                    own.Value,
                    own.Reason
                )),
            ],
            [
                .. report.Diagnostics.Select(own => new StoredDiagnostic(
                    own.Severity,
                    own.Code,
                    StoredPlace.Of(own.Location, withLine: true),
                    own.Message,
                    own.Hint,
                    withTraces ? StoredTrace.Of(own.Trace) : null
                )),
            ],
            report.States?.ToString(CultureInfo.InvariantCulture),
            report.Transitions?.ToString(CultureInfo.InvariantCulture),
            report.StatesSearched,
            report.Schedule is { } best
                ? new StoredSchedule(best.Throughput, best.Bound, best.LeadTime, best.Period, best.Reward)
                : null,
            report.StoppedBy,
            report.Elapsed.TotalSeconds
        );

    /// <param name="designInterface">That of the model, which stays where the question was asked.</param>
    public Report Restore(DesignInterface? designInterface = null) =>
        new()
        {
            Results = [.. Results.Select(result => result.Restore(designInterface))],
            Values =
            [
                .. Values.Select(own => new ComputedValue(own.Name, own.Text, own.Place?.Restore())
                {
                    Value = own.Value,
                    Reason = own.Reason,
                }),
            ],
            Diagnostics =
            [
                .. Diagnostics.Select(own => new Diagnostic(
                    own.Severity,
                    own.Code,
                    own.Place?.Restore(),
                    own.Message,
                    own.Hint
                )
                {
                    Trace = own.Trace?.Restore(designInterface),
                }),
            ],
            States = States is null ? null : BigInteger.Parse(States, CultureInfo.InvariantCulture),
            Transitions = Transitions is null ? null : BigInteger.Parse(Transitions, CultureInfo.InvariantCulture),
            StatesSearched = StatesSearched,
            Schedule = Schedule is { } best
                ? new Schedule
                {
                    Throughput = best.Throughput,
                    Bound = best.Bound,
                    LeadTime = best.LeadTime,
                    Period = best.Period,
                    Reward = best.Reward,
                }
                : null,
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
        StoredTrace[] traces = withTraces ? [.. result.Traces.Select(trace => StoredTrace.Of(trace)!)] : [];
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
            StatesSearched = result.Searched?.States?.ToString(CultureInfo.InvariantCulture),
            Depth = result.Searched?.Depth,
            Hint = result.Hint,
        };
    }

    public PropertyResult Restore(DesignInterface? designInterface)
    {
        BigInteger? states = StatesSearched is null
            ? null
            : BigInteger.Parse(StatesSearched, CultureInfo.InvariantCulture);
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

internal sealed record StoredValue(string Name, string Text, StoredPlace? Place, string? Value, string? Reason);

internal sealed record StoredDiagnostic(
    Severity Severity,
    string Code,
    StoredPlace? Place,
    string Message,
    string? Hint,
    StoredTrace? Trace
);

internal sealed record StoredSchedule(string? Throughput, string? Bound, long LeadTime, long Period, long Reward);

internal sealed record StoredPlace(string File, int Line, int Column, int Length, string? Text)
{
    public static StoredPlace? Of(SourceLocation? place, bool withLine = false) =>
        place is null
            ? null
            : new(place.File, place.Line, place.Column, place.Length, withLine ? place.LineText.ToString() : null);

    public SourceLocation Restore() => new(File, Line, Column, Length, Text.AsMemory());
}
