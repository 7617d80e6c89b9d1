using System.Globalization;

namespace Interlock.Output.Text;

/// <summary>A schedule as text: its timetable, the cost of each fault, and the costliest recovery.</summary>
internal static class ScheduleText
{
    // These keep the tables readable on a screen. The JSON report has everything.
    private const int MaxRows = 400;
    private const int MaxFaults = 60;

    public static List<string> Lines(Schedule schedule)
    {
        List<string> lines = [.. Timetable(schedule.Columns, schedule.Rows, schedule.CycleStart), ""];
        if (schedule.Recoveries is not { Count: > 0 } recoveries)
        {
            return lines;
        }

        lines.AddRange(FaultTable(recoveries));
        lines.Add("");
        if (recoveries.MaxBy(recovery => recovery.Cost) is { Cost: not null } costliest)
        {
            lines.Add($"The costliest recovery, from the fault at time {Format(costliest.Time)}:");
            lines.AddRange(Timetable(schedule.Columns, costliest.Rows, cycleStart: null));
            lines.Add("");
        }

        return lines;
    }

    private static List<string> FaultTable(IReadOnlyList<Recovery> recoveries)
    {
        // Where there is no room for all, the worst are kept, in their order. No recovery at all is the worst.
        var listed = recoveries
            .Index()
            .OrderByDescending(entry => entry.Item.Cost ?? long.MaxValue)
            .Take(MaxFaults)
            .OrderBy(entry => entry.Index);
        List<string[]> cells =
        [
            ["time", "step", "cost", "fault"],
        ];
        foreach (var (_, recovery) in listed)
        {
            string cost = recovery.Cost is long amount ? Format(amount) : "none";
            cells.Add([Format(recovery.Time), Format(recovery.Step), cost, recovery.Fault]);
        }

        var lines = Align(cells);
        if (recoveries.Count > MaxFaults)
        {
            lines.Add($"and {recoveries.Count - MaxFaults} faults that are no worse; --json lists all");
        }

        return lines;
    }

    private static List<string> Timetable(
        IReadOnlyList<string> columns,
        IReadOnlyList<ScheduleRow> rows,
        int? cycleStart
    )
    {
        string actionsHeading = rows.Any(row => row.Actions.Count > 0) ? "steps" : "";
        string[] headings = ["time", .. columns, "reward", actionsHeading];
        var lines = Align([headings, .. rows.Select(CellsOf)]);
        if (cycleStart is int firstRow)
        {
            // Line 0 has the headings.
            lines.Insert(firstRow + 1, "-- the cycle --");
        }

        if (lines.Count <= MaxRows)
        {
            return lines;
        }

        string gap = $"... {lines.Count - MaxRows} more rows; --json lists all";
        return [.. lines[..(MaxRows / 2)], gap, .. lines[^(MaxRows / 2)..]];
    }

    private static string[] CellsOf(ScheduleRow row)
    {
        string time =
            row.Duration > 1 ? $"{Format(row.Time)}..{Format(row.Time + row.Duration - 1)}" : Format(row.Time);
        string reward = row.Reward == 0 ? "" : Format(row.Reward);
        return [time, .. row.Values, reward, string.Join(", ", row.Actions)];
    }

    /// <summary>All but the last column are set flush right.</summary>
    private static List<string> Align(List<string[]> rows)
    {
        int[] widths = new int[rows[0].Length];
        for (int column = 0; column < widths.Length - 1; column++)
        {
            widths[column] = rows.Max(row => row[column].Length);
        }

        string Join(string[] row) => string.Join("  ", row.Select((cell, column) => cell.PadLeft(widths[column])));
        return rows.ConvertAll(row => Phrases.Printable(Join(row).TrimEnd()));
    }

    private static string Format(long number) => number.ToString(CultureInfo.InvariantCulture);
}
