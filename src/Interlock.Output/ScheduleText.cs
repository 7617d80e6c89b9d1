using System.Globalization;

namespace Interlock.Output;

/// <summary>A schedule and its recoveries as tables of text.</summary>
internal static class ScheduleText
{
    private const int MostRows = 400,
        MostFaults = 60;

    public static List<string> Lines(Schedule schedule)
    {
        List<string> lines = [.. Timetable(schedule.Columns, schedule.Rows, schedule.CycleStart), ""];
        if (schedule.Recoveries is not [_, ..] recoveries)
        {
            return lines;
        }

        // Where there is no room for all, the worst are kept.
        var listed = recoveries
            .Index()
            .OrderByDescending(own => own.Item.Cost ?? long.MaxValue)
            .Take(MostFaults)
            .OrderBy(own => own.Index)
            .Select(own => own.Item);
        lines.AddRange(
            Aligned([
                ["time", "step", "cost", "fault"],
                .. listed.Select(own =>
                    (string[])
                        [Number(own.Time), Number(own.Step), own.Cost is long cost ? Number(cost) : "none", own.Fault]
                ),
            ])
        );
        lines.AddRange(
            recoveries.Count > MostFaults
                ? [$"and {recoveries.Count - MostFaults} faults that are no worse; --json lists all", ""]
                : [""]
        );
        if (recoveries.MaxBy(own => own.Cost) is { Cost: not null } worst)
        {
            lines.AddRange([
                $"The dearest recovery, from the fault at time {Number(worst.Time)}:",
                .. Timetable(schedule.Columns, worst.Rows, null),
                "",
            ]);
        }

        return lines;
    }

    private static string Number(long number) => number.ToString(CultureInfo.InvariantCulture);

    private static List<string> Timetable(
        IReadOnlyList<string> columns,
        IReadOnlyList<ScheduleRow> rows,
        int? cycleStart
    )
    {
        static string Span(ScheduleRow row) =>
            Number(row.Time) + (row.Duration > 1 ? $"..{Number(row.Time + row.Duration - 1)}" : "");
        var lines = Aligned([
            ["time", .. columns, "reward", rows.Any(row => row.Actions.Count > 0) ? "steps" : ""],
            .. rows.Select(row =>
                (string[])
                    [
                        Span(row),
                        .. row.Values,
                        row.Reward == 0 ? "" : Number(row.Reward),
                        string.Join(", ", row.Actions),
                    ]
            ),
        ]);
        lines.InsertRange((cycleStart ?? 0) + 1, cycleStart is null ? [] : ["-- the cycle --"]);
        return lines.Count <= MostRows
            ? lines
            :
            [
                .. lines[..(MostRows / 2)],
                $"... {lines.Count - MostRows} more rows; --json lists all",
                .. lines[^(MostRows / 2)..],
            ];
    }

    /// <summary>All but the last column are set flush right.</summary>
    private static List<string> Aligned(List<string[]> rows)
    {
        int[] widths =
        [
            .. rows[0].Select((_, column) => column + 1 == rows[0].Length ? 0 : rows.Max(row => row[column].Length)),
        ];
        return rows.ConvertAll(row =>
            Phrases.Printable(string.Join("  ", row.Select((cell, column) => cell.PadLeft(widths[column]))).TrimEnd())
        );
    }
}
