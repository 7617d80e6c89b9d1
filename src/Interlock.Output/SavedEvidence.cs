using System.Text.Json;
using System.Text.Json.Serialization;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;

namespace Interlock.Output;

/// <summary>Reads traces back from trace files and whole JSON reports, and writes and reads schedules' certificates.</summary>
internal static class SavedEvidence
{
    public static Trace FirstTrace(SourceText source) => Traces(source)[0].Trace;

    /// <summary>At least one, each with its property's name if it has that.</summary>
    public static List<(string? Name, Trace Trace)> Traces(SourceText source) => Read(source, root =>
        {
            List<(string?, Trace)> traces = [];
            foreach (var holder in Elements(root, "results").Prepend(root))
            {
                if (Member(holder, "trace") is { } first)
                {
                    string? name = Member(holder, "name")?.GetString();
                    var all = Elements(holder, "furtherTraces").Prepend(first);
                    traces.AddRange(all.Select(trace => (name, TraceOf(source, trace))));
                }
            }

            if (traces.Count == 0)
            {
                throw Wrong(source, "it has no \"trace\"");
            }

            return traces;
        });

    /// <summary>Null if the file holds something else.</summary>
    public static ScheduleCertificate? Certificate(SourceText source) =>
        Read(source, root =>
            Member(root, "certificate")?.GetString() == ScheduleCertificate.Kind
                ? root.Deserialize(CertificateJson.Default.ScheduleCertificate)
                : null
        );

    public static void Write(string path, ScheduleCertificate certificate) =>
        AtomicFile.Write(path, stream =>
            JsonSerializer.Serialize(stream, certificate, CertificateJson.Default.ScheduleCertificate)
        );

    private static InputException Wrong(SourceText source, string problem, int offset = 0) =>
        new(
            DiagnosticCode.UnreadableFile,
            new SourceSpan(source, offset, 1),
            $"this is not a saved trace or certificate: {problem}",
            "--traces DIR and --certificate write them"
        );

    private static T Read<T>(SourceText source, Func<JsonElement, T> read)
    {
        JsonDocument? document = null;
        try
        {
            document = JsonDocument.Parse(source.Content);
            return Member(document.RootElement, "schema")?.GetInt32() == JsonReport.Schema
                ? read(document.RootElement)
                : throw Wrong(source, $"its \"schema\" is not {JsonReport.Schema}");
        }
        catch (JsonException error) when (document is null)
        {
            int line = source.Content.Split('\n').Take((int)(error.LineNumber ?? 0)).Sum(text => text.Length + 1);
            throw Wrong(
                source,
                "it is not valid JSON",
                Math.Min(source.Content.Length, line + (int)(error.BytePositionInLine ?? 0))
            );
        }
        catch (Exception error)
            when (error is InvalidOperationException or FormatException or JsonException or ArgumentException)
        {
            throw Wrong(source, "one of its fields is missing, or has the wrong type");
        }
        finally
        {
            document?.Dispose();
        }
    }

    private static Trace TraceOf(SourceText source, JsonElement trace)
    {
        List<TraceStep> steps = [.. Member(trace, "steps")?.EnumerateArray().Select(Step) ?? []];
        int? loop = Member(trace, "loop")?.GetInt32();
        return steps.Count > 0 && (loop is null || (uint)loop < steps.Count)
            ? new Trace(steps)
            {
                Loop = loop,
                LoopAction = Member(trace, "loopAction")?.GetString(),
                Note = Member(trace, "note")?.GetString(),
            }
            : throw Wrong(source, "it has no steps, or its \"loop\" is not one of them");
    }

    private static JsonElement? Member(JsonElement holder, string name) =>
        holder.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static List<JsonElement> Elements(JsonElement holder, string name) =>
        Member(holder, name)?.EnumerateArray().ToList() ?? [];

    private static TraceStep Step(JsonElement step)
    {
        Dictionary<string, string> values = [];
        foreach (var value in Member(step, "values")?.EnumerateObject().ToList() ?? [])
        {
            values[value.Name] = value.Value.GetString() ?? "";
        }

        return new TraceStep(Member(step, "action")?.GetString(), () => values)
        {
            Statement = Member(step, "statement")?.GetString(),
        };
    }
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(ScheduleCertificate))]
internal sealed partial class CertificateJson : JsonSerializerContext;
