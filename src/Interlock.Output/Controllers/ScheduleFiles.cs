using System.Text.Json;
using Interlock.Core.Text;
using Interlock.Output.Files;
using Interlock.Output.Json;

namespace Interlock.Output.Controllers;

/// <summary>Writes a schedule as a rule for each state: as a decision table in JSON or CSV.</summary>
internal static class ScheduleFiles
{
    /// <summary>The first cell of each row of the CSV table, which has no other place for a version.</summary>
    private const int CsvFormatVersion = 1;

    public static IReadOnlyList<string> Extensions { get; } =
    [".json", ".csv", .. ControllerFiles.Extensions.Except([".aag", ".aig"])];

    /// <summary>Whether a path asks for code, and not for a table.</summary>
    /// <exception cref="InputException">The schedule can be written as neither.</exception>
    public static bool IsCode(string path, Schedule schedule)
    {
        if (schedule.Table is null)
        {
            throw CannotWrite(path, "a limit stopped the work on it");
        }

        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (!Extensions.Contains(extension))
        {
            throw CannotWrite(path, $"let its name end in one of {string.Join(", ", Extensions)}");
        }

        return extension is not (".json" or ".csv");
    }

    public static void WriteTable(string path, Schedule schedule)
    {
        var table = schedule.Table!.Value;
        if (Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase))
        {
            AtomicFile.Write(path, stream => WriteJson(stream, schedule.Throughput, table));
        }
        else
        {
            AtomicFile.WriteText(path, output => WriteCsv(output, table));
        }
    }

    private static InputException CannotWrite(string path, string hint) =>
        new(DiagnosticCode.BadCall, null, $"this schedule cannot be written to '{path}'", hint);

    private static void WriteJson(Stream output, string? throughput, DecisionTable table)
    {
        JsonReport.WriteDocument(output, json =>
        {
            json.WriteIfPresent("throughput", throughput);
            json.WriteIfPresent("variables", table.Variables);
            json.WriteIfPresent("choices", table.Choices);
            json.WriteObjects("rules", table.Rows, WriteRule);
        });
    }

    private static void WriteRule(Utf8JsonWriter json, Decision rule)
    {
        json.WriteString("phase", rule.Phase);
        json.WriteNumber("furtherFaults", rule.FurtherFaults);
        json.WriteIfPresent("state", rule.State);
        json.WriteString("action", rule.Action);
        json.WriteIfPresent("choices", rule.Choices);
        json.WriteNumber("time", rule.Price.Time);
        json.WriteNumber("reward", rule.Price.Reward);
        json.WriteNumberOrNull("costLeft", rule.CostLeft);
        json.WriteNumberOrNull("next", rule.Next);
    }

    private static void WriteCsv(TextWriter output, DecisionTable table)
    {
        string[] situationHeadings = ["format", "rule", "phase", "further faults", .. table.Variables];
        string[] decisionHeadings = ["action", .. table.Choices, "time", "reward", "cost left", "next rule"];
        Csv.WriteRow(output, [.. situationHeadings, .. decisionHeadings]);
        foreach (var (index, rule) in table.Rows.Index())
        {
            object?[] situation = [CsvFormatVersion, index, rule.Phase, rule.FurtherFaults, .. rule.State];
            object?[] decision =
            [
                rule.Action,
                .. rule.Choices,
                rule.Price.Time,
                rule.Price.Reward,
                rule.CostLeft,
                rule.Next,
            ];
            Csv.WriteRow(output, [.. situation, .. decision]);
        }
    }
}
