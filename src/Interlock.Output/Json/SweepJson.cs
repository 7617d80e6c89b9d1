using System.Text.Json;
using Interlock.Core.Sweeps;

namespace Interlock.Output.Json;

/// <summary>The members that a sweep adds to a JSON report: its instances, and where a verdict changes.</summary>
internal static class SweepJson
{
    public static void WriteMembers(Utf8JsonWriter json, SweepTable table, Action<Utf8JsonWriter, Report> writeReport)
    {
        json.WriteObjects("instances", table.Instances, (_, instance) =>
        {
            WriteDefinitions(json, "definitions", table, instance);
            json.WriteBoolean("fromJournal", instance.IsFromJournal);
            writeReport(json, instance.Report);
        });
        json.WriteObjects("changes", table.Changes, (_, change) =>
        {
            json.WriteString("property", change.Property);
            json.WriteString("parameter", table.Parameters[change.Parameter].Name);
            WriteDefinitions(json, "before", table, change.Before);
            WriteDefinitions(json, "after", table, change.After);
            json.WriteString("verdict", Phrases.Of(change.After.VerdictOf(change.Property)!.Value));
        });
    }

    private static void WriteDefinitions(Utf8JsonWriter json, string name, SweepTable table, SweepInstance instance)
    {
        json.WriteStartObject(name);
        foreach (var (parameter, value) in table.Parameters.Zip(instance.Values))
        {
            json.WriteString(parameter.Name, value);
        }

        json.WriteEndObject();
    }
}
