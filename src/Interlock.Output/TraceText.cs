using System.Text;

namespace Interlock.Output;

/// <summary>A trace for people: the first state in full, and then who acts and what changes.</summary>
internal static class TraceText
{
    /// <summary>Of a longer counterexample, only the start and the end are shown.</summary>
    private const int MostSteps = 400;
    private const int StepsAtStart = 40;
    private const int LongestStatement = 40;

    /// <summary>The lines of a trace, with its messages as a chart.</summary>
    public static List<string> Lines(Trace trace, int width, bool whole = false, Focus? focus = null)
    {
        int resume =
            whole || focus is not null || trace.Steps.Count <= MostSteps
                ? 0
                : trace.Steps.Count - MostSteps + StepsAtStart;
        List<Row> rows =
            focus is not null ? Folded(trace, focus)
            : resume == 0 ? Rows(trace, 0, trace.Steps.Count)
            :
            [
                .. Rows(trace, 0, StepsAtStart),
                new Row("", "", "", [$"... {resume - StepsAtStart} steps are left out; --json and --traces have them"]),
                .. Rows(trace, resume, trace.Steps.Count),
            ];
        if (trace.Loop is int loop)
        {
            var closing = trace.LoopStep ?? new TraceStep(trace.LoopAction, () => trace.Steps[loop].Values);
            rows.AddRange(RowsOf("", closing, [.. Changes(trace.Steps[^1], closing, focus), $"back to step {loop}"]));
        }

        return
        [
            .. Layout(rows, width),
            .. trace.Note is null ? [] : (string[])[$"  {Phrases.Printable(trace.Note)}"],
            .. trace.Graph.Select(edge => Phrases.Printable($"    {edge.From} --{edge.Action}--> {edge.To}")),
            .. SequenceChart.Lines([
                .. trace.Messages.Where(message =>
                    (message.ReceivedAt ?? message.SentAt)
                    >= (focus is null ? resume : trace.Steps.Count - StepsAtStart)
                ),
            ]),
        ];
    }

    /// <summary>The lines of the steps from one on.</summary>
    public static List<string> LinesFrom(Trace trace, int first, int width) =>
        Layout(Rows(trace, first, trace.Steps.Count), width);

    private static List<Row> Rows(Trace trace, int start, int end)
    {
        List<Row> rows = [];
        bool IsIdle(int i) =>
            i > 0
            && i != trace.Loop
            && !trace.IsOfActions
            && trace.Steps[i].Statement is null
            && Changes(trace.Steps[i - 1], trace.Steps[i]).Count == 0;
        for (int i = start; i < end; i++)
        {
            var step = trace.Steps[i];
            if (IsIdle(i))
            {
                // Processes that only take their turn, as fairness makes them, share one row.
                int first = i;
                while (i + 1 < end && IsIdle(i + 1))
                {
                    i++;
                }

                List<string> actors =
                [
                    .. trace.Steps.Take(first..(i + 1)).Select(idle => idle.Action).OfType<string>(),
                ];
                rows.Add(
                    first == i
                        ? new Row($"{i}", step.Action ?? "", "", ["no change"])
                        : new Row(
                            $"{first}-{i}",
                            "",
                            "",
                            actors.Count == 0 ? ["no change"] : [$"no change by {actors[0]}", .. actors[1..]]
                        )
                );
                continue;
            }

            rows.AddRange(RowsOf($"{i}", step, Changes(i == 0 ? null : trace.Steps[i - 1], step)));
            rows.AddRange(i == trace.Loop ? [new Row("", "", "", ["-- the loop starts here --"])] : []);
        }

        return rows;
    }

    /// <summary>The steps at which something that matters changes: of many, the last few.</summary>
    private static List<Row> Folded(Trace trace, Focus focus)
    {
        var changes = trace
            .Steps.Select((step, i) => Changes(i == 0 ? null : trace.Steps[i - 1], step, focus))
            .ToList();
        List<int> kept =
        [
            .. Enumerable
                .Range(0, changes.Count)
                .Where(i => changes[i].Count > 0)
                .TakeLast(StepsAtStart / 2)
                .Union([0, focus.Step, trace.Loop ?? 0, changes.Count - 1])
                .Order(),
        ];
        return
        [
            .. kept.SelectMany(
                (step, index) =>
                    (IEnumerable<Row>)
                        [
                            .. index > 0 && step - kept[index - 1] - 1 is > 0 and int hidden
                                ? [new Row("", "", "", [$"... {hidden} step{(hidden == 1 ? "" : "s")}"])]
                                : (Row[])[],
                            .. RowsOf(
                                    $"{step}",
                                    trace.Steps[step],
                                    step == 0
                                        ? changes[0]
                                        : Changes(trace.Steps[kept[index - 1]], trace.Steps[step], focus)
                                )
                                .Select(
                                    (row, line) =>
                                        line == 0 && step == focus.Step ? row with { Step = $"> {step}" } : row
                                ),
                            .. step == trace.Loop ? [new Row("", "", "", ["-- the loop starts here --"])] : (Row[])[],
                        ]
            ),
        ];
    }

    private static IEnumerable<Row> RowsOf(string number, TraceStep step, List<string> changes)
    {
        string statement = step.Statement is { Length: > LongestStatement } text
            ? text[..(LongestStatement - 3)] + "..."
            : step.Statement ?? "";
        return
        [
            new Row(
                number,
                number == "0" ? "start" : step.Action ?? "",
                step.Location is null ? statement : $"line {step.Location.Line, -3} {statement}",
                changes
            ),
            .. (step.Output?.TrimEnd('\n').Split('\n') ?? []).Select(line => new Row("", "", "", [$"prints: {line}"])),
        ];
    }

    private static List<string> Layout(List<Row> rows, int width)
    {
        int Widest(Func<Row, string> column) => rows.Select(row => column(row).Length).DefaultIfEmpty().Max();
        var (numbers, actors, statements) = (
            Widest(row => row.Step),
            Widest(row => row.Actor),
            Widest(row => row.Statement)
        );
        return
        [
            .. rows.SelectMany(row =>
                    Wrap(
                        $"  {row.Step.PadLeft(numbers)}  {row.Actor.PadRight(actors)}  {(row.Statement.Length == 0 ? "" : row.Statement.PadRight(statements + 2))}",
                        row.Items,
                        width
                    )
                )
                .Select(line => Phrases.Printable(line)),
        ];
    }

    private static List<string> Changes(TraceStep? before, TraceStep after, Focus? focus = null)
    {
        var old = before?.Values;
        return
        [
            .. after
                .Values.Where(value =>
                    focus?.Variables.Contains(value.Key) != false && old?.GetValueOrDefault(value.Key) != value.Value
                )
                .Select(value => $"{value.Key} = {value.Value}"),
        ];
    }

    private static IEnumerable<string> Wrap(string head, List<string> items, int width)
    {
        StringBuilder line = new(head);
        for (int i = 0; i < items.Count; i++)
        {
            if (line.Length > head.Length && line.Length + items[i].Length + 1 > width)
            {
                yield return line.ToString().TrimEnd();
                line.Clear().Append(' ', head.Length);
            }

            line.Append(items[i]).Append(i + 1 < items.Count ? ", " : "");
        }

        yield return line.ToString().TrimEnd();
    }

    private sealed record Row(string Step, string Actor, string Statement, List<string> Items);
}
