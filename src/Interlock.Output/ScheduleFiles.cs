using System.Globalization;
using System.Text.Json;
using Interlock.Core.Text;
using Interlock.Output.Controllers;
using static Interlock.Output.JsonReport;

namespace Interlock.Output;

/// <summary>A schedule in a report, and in a file of its own: as a table of rules, or as code.</summary>
internal static class ScheduleFiles
{
    private const int Format = 1;

    public static IReadOnlyList<string> Extensions { get; } =
    [".json", ".csv", .. ControllerFiles.Extensions.Except([".aag", ".aig"])];

    public static void Write(string path, Schedule schedule)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (schedule.Table is null || !Extensions.Contains(extension))
        {
            throw new InputException(
                DiagnosticCode.BadCall,
                null,
                $"this schedule cannot be written to '{path}'",
                schedule.Table is null
                    ? "a limit stopped the work on it"
                    : $"let its name end in one of {string.Join(", ", Extensions)}"
            );
        }

        Action write = extension switch
        {
            ".json" => () =>
                AtomicFile.Write(path, stream =>
                    WriteDocument(stream, json => WriteTable(json, schedule, schedule.Table.Value))
                ),
            ".csv" => () => AtomicFile.WriteText(path, output => WriteCsv(output, schedule.Table.Value)),
            _ => () => ControllerFiles.Write(path, schedule.Logic!.Value),
        };
        write();
    }

    public static void WriteMembers(Utf8JsonWriter json, Schedule schedule)
    {
        static void WriteRow(Utf8JsonWriter json, ScheduleRow row)
        {
            json.WriteNumber("time", row.Time);
            json.WriteNumber("duration", row.Duration);
            json.WriteNumber("reward", row.Reward);
            WriteIfPresent(json, "actions", row.Actions);
            WriteIfPresent(json, "values", row.Values);
        }

        WriteIfPresent(json, "throughput", schedule.Throughput);
        json.WriteStartObject("schedule");
        WriteIfPresent(json, "bound", schedule.Bound);
        json.WriteNumber("leadTime", schedule.LeadTime);
        json.WriteNumber("period", schedule.Period);
        json.WriteNumber("reward", schedule.Reward);
        WriteIfPresent(json, "cycleStart", schedule.CycleStart);
        WriteIfPresent(json, "columns", schedule.Columns);
        WriteArray(json, "rows", schedule.Rows, WriteRow);
        json.WriteEndObject();
        if (schedule.Recoveries is { } recoveries)
        {
            WriteIfPresent(json, "worstCost", recoveries.Max(own => own.Cost));
            WriteArray(json, "recoveries", recoveries, (_, recovery) =>
            {
                json.WriteNumber("step", recovery.Step);
                json.WriteNumber("time", recovery.Time);
                json.WriteString("fault", recovery.Fault);
                WriteOrNull(json, "cost", recovery.Cost);
                WriteArray(json, "rows", recovery.Rows, WriteRow);
            });
        }
    }

    private static void WriteOrNull(Utf8JsonWriter json, string name, long? number)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(number?.ToString(CultureInfo.InvariantCulture) ?? "null");
    }

    private static void WriteTable(Utf8JsonWriter json, Schedule schedule, DecisionTable table)
    {
        WriteIfPresent(json, "throughput", schedule.Throughput);
        WriteIfPresent(json, "variables", table.Variables);
        WriteIfPresent(json, "choices", table.Choices);
        WriteArray(json, "rules", table.Rows, (_, rule) =>
        {
            json.WriteString("phase", rule.Phase);
            json.WriteNumber("furtherFaults", rule.FurtherFaults);
            WriteIfPresent(json, "state", rule.State);
            json.WriteString("action", rule.Action);
            WriteIfPresent(json, "choices", rule.Choices);
            json.WriteNumber("time", rule.Price.Time);
            json.WriteNumber("reward", rule.Price.Reward);
            WriteOrNull(json, "costLeft", rule.CostLeft);
            WriteOrNull(json, "next", rule.Next);
        });
    }

    private static void WriteCsv(TextWriter output, DecisionTable table)
    {
        void Row(IEnumerable<object?> cells) => Csv.WriteRow(output, cells);
        Row([
            "format",
            "rule",
            "phase",
            "further faults",
            .. table.Variables,
            "action",
            .. table.Choices,
            "time",
            "reward",
            "cost left",
            "next rule",
        ]);
        table
            .Rows.Index()
            .ToList()
            .ForEach(own =>
                Row([
                    Format,
                    own.Index,
                    own.Item.Phase,
                    own.Item.FurtherFaults,
                    .. own.Item.State,
                    own.Item.Action,
                    .. own.Item.Choices,
                    own.Item.Price.Time,
                    own.Item.Price.Reward,
                    own.Item.CostLeft,
                    own.Item.Next,
                ])
            );
    }
}
