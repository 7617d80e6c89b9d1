using System.Text.Json;
using Interlock.Core.Text;

namespace Interlock.Output;

/// <summary>Reads a trace back from a trace file, or from a whole JSON report that has one.</summary>
internal static class SavedTrace
{
    public static Trace Read(SourceText source)
    {
        InputException Wrong(string problem, int offset = 0) => new(DiagnosticCode.UnreadableFile, new SourceSpan(source, offset, 1), $"this is not a saved trace: {problem}", "'check' and 'simulate' write one with --traces DIR");
        try
        {
            using var document = JsonDocument.Parse(source.Content);
            var root = document.RootElement;
            if (Member(root, "schema")?.GetInt32() != JsonReport.Schema)
            {
                throw Wrong($"its \"schema\" is not {JsonReport.Schema}");
            }

            var trace = Member(root, "trace") ?? Member(root, "results")?.EnumerateArray().Select(result => Member(result, "trace")).FirstOrDefault(own => own is not null) ?? throw Wrong("it has no \"trace\"");
            List<TraceStep> steps = [.. Member(trace, "steps")?.EnumerateArray().Select(Step) ?? []];
            int? loop = Member(trace, "loop")?.GetInt32();
            return steps.Count > 0 && (loop is null || (uint)loop < steps.Count)
                ? new Trace(steps) { Loop = loop, LoopAction = Member(trace, "loopAction")?.GetString(), Note = Member(trace, "note")?.GetString() }
                : throw Wrong("it has no steps, or its \"loop\" is not one of them");
        }
        catch (JsonException error)
        {
            int line = source.Content.Split('\n').Take((int)(error.LineNumber ?? 0)).Sum(text => text.Length + 1);
            throw Wrong("it is not valid JSON", Math.Min(source.Content.Length, line + (int)(error.BytePositionInLine ?? 0)));
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException)
        {
            throw Wrong("one of its fields has the wrong type");
        }
    }

    private static JsonElement? Member(JsonElement holder, string name) => holder.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static TraceStep Step(JsonElement step)
    {
        Dictionary<string, string> values = [];
        foreach (var value in Member(step, "values")?.EnumerateObject().ToList() ?? [])
        {
            values[value.Name] = value.Value.GetString() ?? "";
        }

        return new TraceStep(Member(step, "action")?.GetString(), () => values) { Statement = Member(step, "statement")?.GetString() };
    }
}
