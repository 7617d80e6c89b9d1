using System.Text;

namespace Interlock.Output;

/// <summary>A trace for people: the first state in full, and then who acts and what changes.</summary>
internal static class TraceText
{
    public static List<string> Lines(Trace trace, int width)
    {
        List<Row> rows = [];
        for (int i = 0; i < trace.Steps.Count; i++)
        {
            var step = trace.Steps[i];
            var changes = Changes(i == 0 ? null : trace.Steps[i - 1], step);
            if (i == trace.Loop)
            {
                rows.Add(new Row($"{i}", i == 0 ? "start" : step.Action ?? "", changes));
                rows.Add(new Row("", "", ["-- the loop starts here --"]));
            }
            else if (i > 0 && changes.Count == 0)
            {
                // Processes that only take their turn, as fairness makes them, share one row.
                int first = i;
                while (i + 1 < trace.Steps.Count && i + 1 != trace.Loop && Changes(trace.Steps[i], trace.Steps[i + 1]).Count == 0)
                {
                    i++;
                }

                List<string> actors = [.. trace.Steps.Take(first..(i + 1)).Select(idle => idle.Action).OfType<string>()];
                rows.Add(first == i ? new Row($"{i}", step.Action ?? "", ["no change"])
                    : new Row($"{first}-{i}", "", actors.Count == 0 ? ["no change"] : [$"no change by {actors[0]}", .. actors[1..]]));
            }
            else
            {
                rows.Add(new Row($"{i}", i == 0 ? "start" : step.Action ?? "", changes));
            }
        }

        if (trace.Loop is int loop)
        {
            rows.Add(new Row("", trace.LoopAction ?? "", [.. Changes(trace.Steps[^1], trace.Steps[loop]), $"back to step {loop}"]));
        }

        int numberWidth = rows.Max(row => row.Step.Length), actorWidth = rows.Max(row => row.Actor.Length);
        List<string> lines = [.. rows.SelectMany(row => Wrap($"  {row.Step.PadLeft(numberWidth)}  {row.Actor.PadRight(actorWidth)}  ", row.Items, width))];
        return trace.Note is null ? lines : [.. lines, $"  {trace.Note}"];
    }

    private static List<string> Changes(TraceStep? before, TraceStep after) =>
        [.. after.Values.Where(value => before?.Values.GetValueOrDefault(value.Key) != value.Value).Select(value => $"{value.Key} = {value.Value}")];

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

    private sealed record Row(string Step, string Actor, List<string> Items);
}
