using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Interlock.Output;

/// <summary>The JSON documents: a whole report, and one trace. They are written directly, because a serializer's start-up would show in a short run.</summary>
internal static class JsonReport
{
    private const int Schema = 1;

    public static void Write(Stream output, string? command, Report report) => WriteDocument(output, json =>
    {
        json.WriteString("command", command);
        WriteArray(json, "results", report.Results, WriteResult);
        WriteArray(json, "values", report.Values, WriteValue);
        json.WriteStartObject("statistics");
        WriteIfPresent(json, "states", report.States?.ToString(CultureInfo.InvariantCulture));
        WriteSeconds(json, report.Elapsed);
        json.WriteEndObject();
        WriteIfPresent(json, "stoppedBy", report.StoppedBy);
        WriteArray(json, "diagnostics", report.Diagnostics, WriteDiagnostic);
    });

    public static void WriteTraceFile(Stream output, PropertyResult result) => WriteDocument(output, json => WriteResult(json, result));

    private static void WriteDocument(Stream output, Action<Utf8JsonWriter> writeMembers)
    {
        using (var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteNumber("schema", Schema);
            writeMembers(json);
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<Utf8JsonWriter, T> writeMembers)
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

    private static void WriteIfPresent(Utf8JsonWriter json, string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    private static void WriteSeconds(Utf8JsonWriter json, TimeSpan elapsed) => json.WriteNumber("seconds", Math.Round(elapsed.TotalSeconds, 3));

    private static void WriteResult(Utf8JsonWriter json, PropertyResult result)
    {
        json.WriteString("name", result.Name);
        json.WriteString("kind", result.Kind);
        json.WriteString("text", result.Text);
        json.WriteString("verdict", Words.Of(result.Verdict));
        WriteIfPresent(json, "reason", result.Reason);
        json.WriteString("engine", result.Engine);
        WriteLocation(json, result.Location);
        WriteSeconds(json, result.Elapsed);
        WriteTrace(json, result.Trace);
    }

    private static void WriteValue(Utf8JsonWriter json, ComputedValue value)
    {
        json.WriteString("name", value.Name);
        json.WriteString("text", value.Text);
        json.WriteString("value", value.Value);
        WriteIfPresent(json, "reason", value.Reason);
        WriteLocation(json, value.Location);
    }

    private static void WriteDiagnostic(Utf8JsonWriter json, Diagnostic diagnostic)
    {
        json.WriteString("severity", Words.Of(diagnostic.Severity));
        json.WriteString("code", diagnostic.Code);
        json.WriteString("message", diagnostic.Hint is null ? diagnostic.Message : $"{diagnostic.Message}; {diagnostic.Hint}");
        WriteLocation(json, diagnostic.Location);
        WriteTrace(json, diagnostic.Trace);
    }

    private static void WriteLocation(Utf8JsonWriter json, SourceLocation? location)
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

    private static void WriteTrace(Utf8JsonWriter json, Trace? trace)
    {
        if (trace is null)
        {
            return;
        }

        json.WriteStartObject("trace");
        WriteArray(json, "steps", trace.Steps, WriteStep);
        if (trace.Loop is int loop)
        {
            json.WriteNumber("loop", loop);
        }
        else
        {
            json.WriteNull("loop");
        }

        WriteIfPresent(json, "loopAction", trace.LoopAction);
        WriteIfPresent(json, "note", trace.Note);
        json.WriteEndObject();
    }

    private static void WriteStep(Utf8JsonWriter json, TraceStep step)
    {
        json.WriteString("action", step.Action);
        json.WriteStartObject("values");
        foreach (var (name, value) in step.Values)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        json.Flush();
    }
}
