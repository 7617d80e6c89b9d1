using System.Text.Json;

namespace Interlock.Output.Json;

/// <summary>A trace in JSON, with every variable's value at every step. A web page reuses the other parts.</summary>
internal static class TraceJson
{
    public static void WriteMembers(Utf8JsonWriter json, Trace trace)
    {
        json.WriteObjects("steps", trace.Steps, WriteStep);
        WriteAllButSteps(json, trace, WriteStep);
    }

    public static void WriteAllButSteps(
        Utf8JsonWriter json,
        Trace trace,
        Action<Utf8JsonWriter, TraceStep> writeLoopStep
    )
    {
        json.WriteNumberOrNull("loop", trace.Loop);
        json.WriteIfPresent("loopAction", trace.LoopAction);
        if (trace.LoopStep is not null)
        {
            json.WriteStartObject("loopStep");
            writeLoopStep(json, trace.LoopStep);
            json.WriteEndObject();
        }

        if (trace.Messages.Count > 0)
        {
            json.WriteObjects("messages", trace.Messages, WriteMessage);
        }

        if (trace.Graph.Count > 0)
        {
            json.WriteObjects("graph", trace.Graph, WriteEdge);
        }

        json.WriteIfPresent("note", trace.Note);
    }

    public static void WriteStepWithoutValues(Utf8JsonWriter json, TraceStep step)
    {
        json.WriteString("action", step.Action);
        json.WriteIfPresent("statement", step.Statement);
        if (step.Location is not null)
        {
            json.WriteLocation(step.Location);
        }

        json.WriteIfPresent("output", step.Output);
    }

    public static void WriteEdge(Utf8JsonWriter json, TraceEdge edge)
    {
        json.WriteNumber("from", edge.From);
        json.WriteString("action", edge.Action);
        json.WriteNumber("to", edge.To);
    }

    private static void WriteStep(Utf8JsonWriter json, TraceStep step)
    {
        WriteStepWithoutValues(json, step);
        json.WriteStartObject("values");
        foreach (var (name, value) in step.Values)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();

        // The writer would otherwise keep the whole of a long trace in memory.
        json.Flush();
    }

    private static void WriteMessage(Utf8JsonWriter json, TraceMessage message)
    {
        json.WriteString("channel", message.Channel);
        json.WriteString("text", message.Text);
        json.WriteString("sender", message.Sender);
        json.WriteNumber("sentAt", message.SentAt);
        json.WriteIfPresent("receiver", message.Receiver);
        json.WriteIfPresent("receivedAt", message.ReceivedAt);
    }
}
