using System.Text.Json;
using Interlock.Core.Text;
using static Interlock.Output.JsonReport;

namespace Interlock.Output.Pages;

/// <summary>A report, with what a page needs besides.</summary>
/// <param name="Report">The report.</param>
/// <param name="Arguments">The call that gave it.</param>
/// <param name="Sources">The model's files.</param>
/// <param name="Scene">A picture whose elements are bound to expressions, as SVG.</param>
internal sealed record Page(
    Report Report,
    IReadOnlyList<string> Arguments,
    IReadOnlyList<SourceText> Sources,
    string? Scene
)
{
    public const int MostStatesDrawn = 150;
}

/// <summary>The data of a page: the JSON report, with traces that list only what changes. It is read by the script that goes with it, and by nothing else.</summary>
internal static class PageJson
{
    private const int LongestSource = 2_000_000;

    public static void WriteMembers(Utf8JsonWriter json, Page page)
    {
        new JsonReport(WriteTrace).WriteReport(json, page.Arguments.ElementAtOrDefault(0), page.Report);
        json.WriteString("version", Core.Product.Version);
        WriteIfPresent(json, "arguments", page.Arguments);
        WriteIfPresent(json, "scene", page.Scene);
        WriteArray(json, "sources", page.Sources, (_, source) =>
        {
            json.WriteString("path", source.Path);
            json.WriteString("sha256", source.Digest);
            WriteIfPresent(
                json,
                "text",
                source.IsBinary || source.Content.Length > LongestSource ? null : source.Content
            );
        });
        if (page.Report.System is { States: <= Page.MostStatesDrawn } system)
        {
            WriteArray(json, "system", system.Transitions, WriteEdge);
        }
    }

    private static void WriteTrace(Utf8JsonWriter json, Trace trace)
    {
        OrderedDictionary<string, string?> known = [];
        json.WriteString(
            "shape",
            trace.IsOfActions ? "actions"
                : trace.Places is null ? "statements"
                : "signals"
        );
        WriteArray(json, "steps", trace.Steps, (_, step) =>
        {
            var values = step.Values;
            WriteDeed(json, step);
            json.WriteStartArray("changes");
            foreach (string name in values.Keys.Concat(known.Keys.Where(name => !values.ContainsKey(name))).ToList())
            {
                if (values.GetValueOrDefault(name) is var value && known.GetValueOrDefault(name) != value)
                {
                    known[name] = value;
                    json.WriteNumberValue(known.IndexOf(name));
                    json.WriteStringValue(value);
                }
            }

            json.WriteEndArray();
        });
        WriteArray(json, "variables", known.Keys, (_, name) =>
        {
            json.WriteString("name", name);
            WriteLocation(json, trace.Places?.Invoke(name));
        });
        WriteTraceFrame(json, trace, WriteDeed);
        if (trace.Explanation is { } why)
        {
            json.WriteStartObject("explanation");
            json.WriteNumber("step", why.Step);
            json.WriteString("summary", why.Summary);
            WriteLocation(json, why.Place);
            json.WriteNumber("length", why.Place?.Length ?? 0);
            WriteArray(json, "causes", why.Causes, (_, cause) =>
            {
                json.WriteString("name", cause.Name);
                json.WriteNumber("step", cause.Since(trace));
                json.WriteString("text", cause.Describe(trace));
            });
            json.WriteEndObject();
        }
    }
}
