using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Interlock.Output;

/// <summary>The JSON documents: a whole report, and one trace. They are written directly, because a serializer's start-up would show in a short run.</summary>
/// <param name="writeTrace">Writes the members of a trace.</param>
internal sealed class JsonReport(Action<Utf8JsonWriter, Trace> writeTrace)
{
    public const int Schema = 1;

    private static readonly JsonReport Whole = new(
        (json, trace) =>
        {
            WriteArray(json, "steps", trace.Steps, WriteStep);
            WriteTraceFrame(json, trace, WriteStep);
        }
    );

    public static void Write(Stream output, string? command, Report report) =>
        WriteDocument(output, json => Whole.WriteReport(json, command, report));

    public void WriteReport(Utf8JsonWriter json, string? command, Report report)
    {
        json.WriteString("command", command);
        WriteFindings(json, report);
        if (report.Sweep is { } table)
        {
            Sweeps.SweepFiles.WriteMembers(json, table, own => WriteFindings(json, own));
        }
    }

    private void WriteFindings(Utf8JsonWriter json, Report report)
    {
        WriteArray(json, "results", report.Results, WriteResult);
        WriteArray(json, "values", report.Values, WriteValue);
        json.WriteStartObject("statistics");
        WriteIfPresent(json, "states", report.States?.ToString(CultureInfo.InvariantCulture));
        WriteIfPresent(json, "transitions", report.Transitions?.ToString(CultureInfo.InvariantCulture));
        WriteIfPresent(json, "statesSearched", report.StatesSearched?.ToString(CultureInfo.InvariantCulture));
        WriteIfPresent(json, "partitions", report.Traffic?.Partitions);
        WriteIfPresent(json, "statesSent", report.Traffic?.States.ToString(CultureInfo.InvariantCulture));
        WriteIfPresent(json, "bytesSent", report.Traffic?.Bytes.ToString(CultureInfo.InvariantCulture));
        WriteSeconds(json, report.Elapsed);
        json.WriteEndObject();
        WriteControl(json, report);
        if (report.Schedule is not null)
        {
            ScheduleFiles.WriteMembers(json, report.Schedule);
        }

        WriteIfPresent(json, "files", report.Project?.Files.Keys);
        WriteIfPresent(json, "seed", report.Seed);
        WriteTrace(json, report.Trace);
        WriteIfPresent(json, "stoppedBy", report.StoppedBy);
        WriteExtent(json, report.Searched);
        WriteIfPresent(json, "hint", report.Hint);
        WriteArray(json, "diagnostics", report.Diagnostics, WriteDiagnostic);
    }

    public static void WriteTraceFile(Stream output, PropertyResult result) =>
        WriteDocument(output, json => Whole.WriteResult(json, result));

    public static void WriteTraceFile(Stream output, Trace trace) =>
        WriteDocument(output, json => Whole.WriteTrace(json, trace));

    public static void WriteDocument(Stream output, Action<Utf8JsonWriter> writeMembers)
    {
        using (
            var json = new Utf8JsonWriter(
                output,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            json.WriteNumber("schema", Schema);
            writeMembers(json);
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    public static void WriteArray<T>(
        Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> writeMembers
    )
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteIfPresent(Utf8JsonWriter json, string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    public static void WriteIfPresent(Utf8JsonWriter json, string name, double? number)
    {
        if (number is not null)
        {
            json.WriteNumber(name, number.Value);
        }
    }

    public static void WriteIfPresent(Utf8JsonWriter json, string name, IEnumerable<string>? texts)
    {
        if (texts is not null)
        {
            json.WriteStartArray(name);
            texts.ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
        }
    }

    private void WriteControl(Utf8JsonWriter json, Report report)
    {
        if (report.Controller is { } controller)
        {
            json.WriteStartObject("controller");
            WriteIfPresent(json, "outputs", controller.Outputs);
            json.WriteNumber("registers", controller.Registers);
            json.WriteNumber("gates", controller.Gates);
            json.WriteEndObject();
        }

        if (report.Validation.Count > 0)
        {
            WriteArray(json, "validation", report.Validation, WriteResult);
        }

        if (report.Suggestions.Count > 0)
        {
            WriteArray(json, "suggestions", report.Suggestions, (_, set) => WriteIfPresent(json, "controllable", set));
        }

        WriteIfPresent(json, "winningStates", report.WinningStates.Count > 0 ? report.WinningStates : null);
        WriteIfPresent(json, "conflict", report.Conflict.Count > 0 ? report.Conflict : null);
        WriteIfPresent(json, "contract", report.Contract);
    }

    private static void WriteSeconds(Utf8JsonWriter json, TimeSpan elapsed) =>
        json.WriteNumber("seconds", Math.Round(elapsed.TotalSeconds, 3));

    private void WriteResult(Utf8JsonWriter json, PropertyResult result)
    {
        json.WriteString("name", result.Name);
        json.WriteString("kind", result.Kind);
        json.WriteString("text", result.Text);
        json.WriteString("verdict", Phrases.Of(result.Verdict));
        WriteIfPresent(json, "reason", result.Reason);
        WriteExtent(json, result.Searched);
        WriteIfPresent(json, "hint", result.Hint);
        WriteIfPresent(json, "needs", result.Needs);
        WriteIfPresent(json, "formula", result.Formula);
        WriteIfPresent(json, "coverage", result.Coverage);
        json.WriteString("engine", result.Engine);
        if (result.IsCertified)
        {
            json.WriteBoolean("certified", true);
        }

        WriteLocation(json, result.Location);
        WriteSeconds(json, result.Elapsed);
        WriteTrace(json, result.Trace);
        if (result.FurtherTraces.Count > 0)
        {
            WriteArray(json, "furtherTraces", result.FurtherTraces, writeTrace);
        }
    }

    private static void WriteExtent(Utf8JsonWriter json, SearchExtent? extent)
    {
        if (extent is not null)
        {
            json.WriteStartObject("searched");
            WriteIfPresent(json, "states", extent.States?.ToString(CultureInfo.InvariantCulture));
            WriteIfPresent(json, "depth", extent.Depth);
            json.WriteEndObject();
        }
    }

    private static void WriteValue(Utf8JsonWriter json, ComputedValue value)
    {
        json.WriteString("name", value.Name);
        json.WriteString("text", value.Text);
        json.WriteString("value", value.Value);
        WriteIfPresent(json, "reason", value.Reason);
        WriteLocation(json, value.Location);
    }

    private void WriteDiagnostic(Utf8JsonWriter json, Diagnostic diagnostic)
    {
        json.WriteString("severity", Phrases.Of(diagnostic.Severity));
        json.WriteString("code", diagnostic.Code);
        json.WriteString(
            "message",
            diagnostic.Hint is null ? diagnostic.Message : $"{diagnostic.Message}; {diagnostic.Hint}"
        );
        WriteLocation(json, diagnostic.Location);
        WriteTrace(json, diagnostic.Trace);
    }

    public static void WriteLocation(Utf8JsonWriter json, SourceLocation? location)
    {
        if (location is null)
        {
            json.WriteNull("location");
            return;
        }

        json.WriteStartObject("location");
        json.WriteString("file", location.File);
        json.WriteNumber("line", location.Line);
        json.WriteNumber("column", location.Column);
        json.WriteEndObject();
    }

    private void WriteTrace(Utf8JsonWriter json, Trace? trace)
    {
        if (trace is null)
        {
            return;
        }

        json.WriteStartObject("trace");
        writeTrace(json, trace);
        json.WriteEndObject();
    }

    /// <summary>All of a trace but its steps.</summary>
    public static void WriteTraceFrame(Utf8JsonWriter json, Trace trace, Action<Utf8JsonWriter, TraceStep> writeStep)
    {
        if (trace.Loop is int loop)
        {
            json.WriteNumber("loop", loop);
        }
        else
        {
            json.WriteNull("loop");
        }

        WriteIfPresent(json, "loopAction", trace.LoopAction);
        if (trace.LoopStep is not null)
        {
            json.WriteStartObject("loopStep");
            writeStep(json, trace.LoopStep);
            json.WriteEndObject();
        }

        if (trace.Messages.Count > 0)
        {
            WriteArray(json, "messages", trace.Messages, WriteMessage);
        }

        if (trace.Graph.Count > 0)
        {
            WriteArray(json, "graph", trace.Graph, WriteEdge);
        }

        WriteIfPresent(json, "note", trace.Note);
    }

    public static void WriteEdge(Utf8JsonWriter json, TraceEdge edge)
    {
        json.WriteNumber("from", edge.From);
        json.WriteString("action", edge.Action);
        json.WriteNumber("to", edge.To);
    }

    private static void WriteMessage(Utf8JsonWriter json, TraceMessage message)
    {
        json.WriteString("channel", message.Channel);
        json.WriteString("text", message.Text);
        json.WriteString("sender", message.Sender);
        json.WriteNumber("sentAt", message.SentAt);
        WriteIfPresent(json, "receiver", message.Receiver);
        WriteIfPresent(json, "receivedAt", message.ReceivedAt);
    }

    /// <summary>All of a step but its values.</summary>
    public static void WriteDeed(Utf8JsonWriter json, TraceStep step)
    {
        json.WriteString("action", step.Action);
        WriteIfPresent(json, "statement", step.Statement);
        if (step.Location is not null)
        {
            WriteLocation(json, step.Location);
        }

        WriteIfPresent(json, "output", step.Output);
    }

    private static void WriteStep(Utf8JsonWriter json, TraceStep step)
    {
        WriteDeed(json, step);
        json.WriteStartObject("values");
        foreach (var (name, value) in step.Values)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        json.Flush();
    }
}
