using System.Text.Encodings.Web;
using System.Text.Json;

namespace Interlock.Output.Json;

/// <summary>
/// Writes the JSON documents: a whole report, and a trace file. They are written member by member, because a
/// serializer's start-up would show in a short run. Each key must also be in the schema under <c>docs/</c>.
/// </summary>
/// <param name="writeTrace">Writes the members of a trace. A web page has a more compact form of its own.</param>
internal sealed class JsonReport(Action<Utf8JsonWriter, Trace> writeTrace)
{
    /// <summary>The format's version, which opens each document. Adding a key does not change it.</summary>
    public const int SchemaVersion = 1;

    private static readonly JsonReport WithFullTraces = new(TraceJson.WriteMembers);

    public static void Write(Stream output, string? command, Report report) =>
        WriteDocument(output, json => WithFullTraces.WriteReport(json, command, report));

    /// <summary>Writes a counterexample, with the property that it refutes.</summary>
    public static void WriteTraceFile(Stream output, PropertyResult result) =>
        WriteDocument(output, json => WithFullTraces.WriteResult(json, result));

    /// <summary>Writes a trace that belongs to no property, such as a simulation.</summary>
    public static void WriteTraceFile(Stream output, Trace trace) =>
        WriteDocument(output, json => WithFullTraces.WriteTrace(json, trace));

    /// <summary>Writes one indented object that starts with the format's version.</summary>
    public static void WriteDocument(Stream output, Action<Utf8JsonWriter> writeMembers)
    {
        // The default encoder would escape the '<' and '&' in formulas, which only matters inside HTML.
        JsonWriterOptions options = new()
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (Utf8JsonWriter json = new(output, options))
        {
            json.WriteStartObject();
            json.WriteNumber("schema", SchemaVersion);
            writeMembers(json);
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    public void WriteReport(Utf8JsonWriter json, string? command, Report report)
    {
        json.WriteString("command", command);
        WriteFindings(json, report);
        if (report.Sweep is { } table)
        {
            SweepJson.WriteMembers(json, table, WriteFindings);
        }
    }

    private static void WriteStatistics(Utf8JsonWriter json, Report report)
    {
        json.WriteStartObject("statistics");
        json.WriteCountIfPresent("states", report.States);
        json.WriteCountIfPresent("transitions", report.Transitions);
        json.WriteCountIfPresent("statesSearched", report.StatesSearched);
        json.WriteIfPresent("partitions", report.Traffic?.Partitions);
        json.WriteCountIfPresent("statesSent", report.Traffic?.States);
        json.WriteCountIfPresent("bytesSent", report.Traffic?.Bytes);
        WriteSeconds(json, report.Elapsed);
        json.WriteEndObject();
    }

    private static void WriteSeconds(Utf8JsonWriter json, TimeSpan elapsed) =>
        json.WriteNumber("seconds", Math.Round(elapsed.TotalSeconds, digits: 3));

    private static void WriteSearchExtent(Utf8JsonWriter json, SearchExtent? extent)
    {
        if (extent is not null)
        {
            json.WriteStartObject("searched");
            json.WriteCountIfPresent("states", extent.States);
            json.WriteIfPresent("depth", extent.Depth);
            json.WriteEndObject();
        }
    }

    private static void WriteValue(Utf8JsonWriter json, ComputedValue value)
    {
        json.WriteString("name", value.Name);
        json.WriteString("text", value.Text);
        json.WriteString("value", value.Value);
        json.WriteIfPresent("reason", value.Reason);
        json.WriteLocation(value.Location);
    }

    /// <summary>The members that a report and each instance of a sweep have in common.</summary>
    private void WriteFindings(Utf8JsonWriter json, Report report)
    {
        json.WriteObjects("results", report.Results, WriteResult);
        json.WriteObjects("values", report.Values, WriteValue);
        WriteStatistics(json, report);
        WriteSynthesis(json, report);
        if (report.Schedule is not null)
        {
            ScheduleJson.WriteMembers(json, report.Schedule);
        }

        json.WriteIfPresent("files", report.Project?.Files.Keys ?? report.WrittenFiles);
        json.WriteIfPresent("seed", report.Seed);
        WriteTrace(json, report.Trace);
        json.WriteIfPresent("stoppedBy", report.StoppedBy);
        WriteSearchExtent(json, report.Searched);
        json.WriteIfPresent("hint", report.Hint);
        json.WriteObjects("diagnostics", report.Diagnostics, WriteDiagnostic);
    }

    private void WriteSynthesis(Utf8JsonWriter json, Report report)
    {
        if (report.Controller is { } controller)
        {
            json.WriteStartObject("controller");
            json.WriteIfPresent("outputs", controller.Outputs);
            json.WriteNumber("registers", controller.Registers);
            json.WriteNumber("gates", controller.Gates);
            json.WriteEndObject();
        }

        ControlJson.Write(json, report);
        if (report.Validation.Count > 0)
        {
            json.WriteObjects("validation", report.Validation, WriteResult);
        }

        if (report.Suggestions.Count > 0)
        {
            json.WriteObjects("suggestions", report.Suggestions, (_, inputs) =>
                json.WriteIfPresent("controllable", inputs)
            );
        }

        json.WriteIfPresent("winningStates", report.WinningStates.Count > 0 ? report.WinningStates : null);
        json.WriteIfPresent("conflict", report.Conflict.Count > 0 ? report.Conflict : null);
        json.WriteIfPresent("contract", report.Contract);
    }

    private void WriteResult(Utf8JsonWriter json, PropertyResult result)
    {
        json.WriteString("name", result.Name);
        json.WriteString("kind", result.Kind);
        json.WriteString("text", result.Text);
        json.WriteString("verdict", Phrases.Of(result.Verdict));
        json.WriteIfPresent("reason", result.Reason);
        WriteSearchExtent(json, result.Searched);
        json.WriteIfPresent("hint", result.Hint);
        json.WriteIfPresent("needs", result.Needs);
        json.WriteIfPresent("formula", result.Formula);
        json.WriteIfPresent("coverage", result.Coverage);
        json.WriteString("engine", result.Engine);
        if (result.IsCertified)
        {
            json.WriteBoolean("certified", true);
        }

        json.WriteLocation(result.Location);
        WriteSeconds(json, result.Elapsed);
        WriteTrace(json, result.Trace);
        if (result.FurtherTraces.Count > 0)
        {
            json.WriteObjects("furtherTraces", result.FurtherTraces, writeTrace);
        }
    }

    private void WriteDiagnostic(Utf8JsonWriter json, Diagnostic diagnostic)
    {
        string message = diagnostic.Hint is null ? diagnostic.Message : $"{diagnostic.Message}; {diagnostic.Hint}";
        json.WriteString("severity", Phrases.Of(diagnostic.Severity));
        json.WriteString("code", diagnostic.Code);
        json.WriteString("message", message);
        json.WriteLocation(diagnostic.Location);
        WriteTrace(json, diagnostic.Trace);
    }

    private void WriteTrace(Utf8JsonWriter json, Trace? trace)
    {
        if (trace is not null)
        {
            json.WriteStartObject("trace");
            writeTrace(json, trace);
            json.WriteEndObject();
        }
    }
}
