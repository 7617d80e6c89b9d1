using System.Text.Json;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Output.Files;

namespace Interlock.Output.Json;

/// <summary>
/// Reads traces back from trace files and whole JSON reports, and writes and reads schedules' certificates. A file may
/// have been edited, so whatever is wrong with it becomes an <see cref="InputException"/>.
/// </summary>
internal static class SavedEvidence
{
    public static Trace FirstTrace(SourceText source) => Traces(source)[0].Trace;

    /// <summary>At least one trace, each with its property's name if the file has that.</summary>
    public static List<(string? Name, Trace Trace)> Traces(SourceText source) =>
        Read(source, root => ReadTraces(source, root));

    /// <summary>Null if the file holds something else.</summary>
    public static ScheduleCertificate? Certificate(SourceText source) => Read(source, ReadCertificate);

    public static void Write(string path, ScheduleCertificate certificate)
    {
        var serializer = CertificateJson.Default.ScheduleCertificate;
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, certificate, serializer));
    }

    private static T Read<T>(SourceText source, Func<JsonElement, T> read)
    {
        try
        {
            using var document = Parse(source);
            if (Member(document.RootElement, "schema")?.GetInt32() != JsonReport.SchemaVersion)
            {
                throw NotEvidence(source, $"its \"schema\" is not {JsonReport.SchemaVersion}");
            }

            return read(document.RootElement);
        }
        catch (Exception error)
            when (error is InvalidOperationException or FormatException or JsonException or ArgumentException)
        {
            throw NotEvidence(source, "one of its fields is missing, or has the wrong type");
        }
    }

    private static JsonDocument Parse(SourceText source)
    {
        try
        {
            return JsonDocument.Parse(source.Content);
        }
        catch (JsonException error)
        {
            var linesBefore = source.Content.Split('\n').Take((int)(error.LineNumber ?? 0));
            int offset = linesBefore.Sum(line => line.Length + 1) + (int)(error.BytePositionInLine ?? 0);
            throw NotEvidence(source, "it is not valid JSON", Math.Min(source.Content.Length, offset));
        }
    }

    private static ScheduleCertificate? ReadCertificate(JsonElement root) =>
        Member(root, "certificate")?.GetString() == ScheduleCertificate.Kind
            ? root.Deserialize(CertificateJson.Default.ScheduleCertificate)
            : null;

    private static List<(string? Name, Trace Trace)> ReadTraces(SourceText source, JsonElement root)
    {
        // A trace file has its trace at the root, and a report has one in each result that fails.
        List<(string?, Trace)> traces = [];
        foreach (var parent in Elements(root, "results").Prepend(root))
        {
            if (Member(parent, "trace") is { } first)
            {
                string? name = Member(parent, "name")?.GetString();
                var all = Elements(parent, "furtherTraces").Prepend(first);
                traces.AddRange(all.Select(trace => (name, ReadTrace(source, trace))));
            }
        }

        if (traces.Count == 0)
        {
            throw NotEvidence(source, "it has no \"trace\"");
        }

        return traces;
    }

    private static Trace ReadTrace(SourceText source, JsonElement trace)
    {
        var steps = Elements(trace, "steps").ConvertAll(ReadStep);
        int? loop = Member(trace, "loop")?.GetInt32();
        if (steps.Count == 0 || loop < 0 || loop >= steps.Count)
        {
            throw NotEvidence(source, "it has no steps, or its \"loop\" is not one of them");
        }

        return new Trace(steps)
        {
            Loop = loop,
            LoopAction = Member(trace, "loopAction")?.GetString(),
            Note = Member(trace, "note")?.GetString(),
        };
    }

    private static TraceStep ReadStep(JsonElement step)
    {
        Dictionary<string, string> values = [];
        if (Member(step, "values") is { } variables)
        {
            foreach (var variable in variables.EnumerateObject())
            {
                values[variable.Name] = variable.Value.GetString() ?? "";
            }
        }

        return new TraceStep(Member(step, "action")?.GetString(), () => values)
        {
            Statement = Member(step, "statement")?.GetString(),
        };
    }

    /// <summary>Null both if the member is missing and if its value is null.</summary>
    private static JsonElement? Member(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static List<JsonElement> Elements(JsonElement parent, string name) =>
        Member(parent, name)?.EnumerateArray().ToList() ?? [];

    private static InputException NotEvidence(SourceText source, string problem, int offset = 0) =>
        new(
            DiagnosticCode.UnreadableFile,
            new SourceSpan(source, offset, 1),
            $"this is not a saved trace or certificate: {problem}",
            "--traces DIR and --certificate write them"
        );
}
