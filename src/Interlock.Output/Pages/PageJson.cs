using System.Text.Json;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output.Json;

namespace Interlock.Output.Pages;

/// <summary>
/// The data of a web page: the JSON report with the model's sources, and with traces that list only what changes. Only
/// the scripts in <c>web/</c> read it, so it is no published format.
/// </summary>
internal static class PageJson
{
    /// <summary>The text of a longer file is left out, to keep the page quick to open.</summary>
    private const int MaxSourceLength = 2_000_000;

    public static void WriteMembers(Utf8JsonWriter json, Page page)
    {
        new JsonReport(WriteTrace).WriteReport(json, command: page.Arguments.ElementAtOrDefault(0), page.Report);
        json.WriteString("version", Product.Version);
        json.WriteIfPresent("arguments", page.Arguments);
        json.WriteBoolean("isUncontrolled", SynthesisReports.ValidatesUncontrolledDesign(page.Report));
        json.WriteIfPresent("scene", page.Scene);
        json.WriteObjects("sources", page.Sources, WriteSource);
        if (page.Report.System is { States: <= Page.MaxStatesDrawn } system)
        {
            json.WriteObjects("system", system.Transitions, TraceJson.WriteEdge);
        }
    }

    private static void WriteSource(Utf8JsonWriter json, SourceText source)
    {
        json.WriteString("path", source.Path);
        json.WriteString("sha256", source.Digest);
        if (!source.IsBinary && source.Content.Length <= MaxSourceLength)
        {
            json.WriteString("text", source.Content);
        }
    }

    private static void WriteTrace(Utf8JsonWriter json, Trace trace)
    {
        // A variable's position here is its index in "variables", by which the changes name it.
        OrderedDictionary<string, string?> latestValues = [];
        json.WriteString("shape", ShapeOf(trace));
        json.WriteObjects("steps", trace.Steps, (_, step) =>
        {
            TraceJson.WriteStepWithoutValues(json, step);
            WriteChanges(json, step.Values, latestValues);
        });
        json.WriteObjects("variables", latestValues.Keys, (_, name) =>
        {
            json.WriteString("name", name);
            json.WriteLocation(trace.Places?.Invoke(name));
        });
        TraceJson.WriteAllButSteps(json, trace, TraceJson.WriteStepWithoutValues);
        WriteExplanation(json, trace);
    }

    /// <summary>Tells the page which view suits the trace.</summary>
    private static string ShapeOf(Trace trace) =>
        trace switch
        {
            { IsOfActions: true } => "actions",
            { Places: null } => "statements",
            _ => "signals",
        };

    /// <summary>
    /// Writes one flat array of indices and new values in turn, and updates the latest values. A variable that no
    /// longer exists changes to null.
    /// </summary>
    private static void WriteChanges(
        Utf8JsonWriter json,
        IReadOnlyDictionary<string, string> values,
        OrderedDictionary<string, string?> latestValues
    )
    {
        List<string> names = [.. values.Keys, .. latestValues.Keys.Where(name => !values.ContainsKey(name))];
        json.WriteStartArray("changes");
        foreach (string name in names)
        {
            string? value = values.GetValueOrDefault(name);
            if (value != latestValues.GetValueOrDefault(name))
            {
                latestValues[name] = value;
                json.WriteNumberValue(latestValues.IndexOf(name));
                json.WriteStringValue(value);
            }
        }

        json.WriteEndArray();
    }

    private static void WriteExplanation(Utf8JsonWriter json, Trace trace)
    {
        if (trace.Explanation is not { } explanation)
        {
            return;
        }

        json.WriteStartObject("explanation");
        json.WriteNumber("step", explanation.Step);
        json.WriteString("summary", explanation.Summary);
        json.WriteLocation(explanation.Place);
        json.WriteNumber("length", explanation.Place?.Length ?? 0);
        json.WriteObjects("causes", explanation.Causes, (_, cause) =>
        {
            json.WriteString("name", cause.Name);
            json.WriteNumber("step", cause.StepOfLastChange(trace));
            json.WriteString("text", cause.Describe(trace));
        });
        json.WriteEndObject();
    }
}
