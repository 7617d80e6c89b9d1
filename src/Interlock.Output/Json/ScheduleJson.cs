using System.Text.Json;

namespace Interlock.Output.Json;

/// <summary>The members that a schedule adds to a JSON report: its timetable, and the recoveries from faults.</summary>
internal static class ScheduleJson
{
    public static void WriteMembers(Utf8JsonWriter json, Schedule schedule)
    {
        json.WriteIfPresent("throughput", schedule.Throughput);
        json.WriteStartObject("schedule");
        json.WriteIfPresent("bound", schedule.Bound);
        json.WriteNumber("leadTime", schedule.LeadTime);
        json.WriteNumber("period", schedule.Period);
        json.WriteNumber("reward", schedule.Reward);
        json.WriteIfPresent("cycleStart", schedule.CycleStart);
        json.WriteIfPresent("columns", schedule.Columns);
        json.WriteObjects("rows", schedule.Rows, WriteRow);
        json.WriteEndObject();
        if (schedule.Recoveries is { } recoveries)
        {
            json.WriteIfPresent("worstCost", recoveries.Max(recovery => recovery.Cost));
            json.WriteObjects("recoveries", recoveries, WriteRecovery);
        }
    }

    private static void WriteRecovery(Utf8JsonWriter json, Recovery recovery)
    {
        json.WriteNumber("step", recovery.Step);
        json.WriteNumber("time", recovery.Time);
        json.WriteString("fault", recovery.Fault);
        json.WriteNumberOrNull("cost", recovery.Cost);
        json.WriteObjects("rows", recovery.Rows, WriteRow);
    }

    private static void WriteRow(Utf8JsonWriter json, ScheduleRow row)
    {
        json.WriteNumber("time", row.Time);
        json.WriteNumber("duration", row.Duration);
        json.WriteNumber("reward", row.Reward);
        json.WriteIfPresent("actions", row.Actions);
        json.WriteIfPresent("values", row.Values);
    }
}
