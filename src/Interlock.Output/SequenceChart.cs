namespace Interlock.Output;

/// <summary>Messages as arrows between the processes' lifelines, in the order in which they arrive.</summary>
internal static class SequenceChart
{
    public static IEnumerable<string> Lines(IReadOnlyList<TraceMessage> messages)
    {
        if (messages.Count == 0)
        {
            yield break;
        }

        List<string> processes =
        [
            .. messages
                .SelectMany(message => (string?[])[message.Sender, message.Receiver])
                .OfType<string>()
                .Distinct(),
        ];
        List<int> columns = [0];
        processes.ForEach(name => columns.Add(columns[^1] + Math.Max(6, name.Length + 2)));
        static string Steps(TraceMessage message) =>
            message.ReceivedAt is int received ? $"{message.SentAt}-{received}" : $"{message.SentAt}";
        int margin = Math.Max("steps".Length, messages.Max(message => Steps(message).Length));
        yield return "";
        yield return $"  {"steps".PadLeft(margin)}  {string.Concat(processes.Select((name, i) => name.PadRight(columns[i + 1] - columns[i])))}".TrimEnd();
        foreach (var message in messages.OrderBy(message => message.ReceivedAt ?? message.SentAt))
        {
            char[] row = [.. new string(' ', columns[^2] + 5)];
            columns.SkipLast(1).ToList().ForEach(column => row[column] = '|');
            int from = columns[processes.IndexOf(message.Sender)],
                to = message.Receiver is null ? from : columns[processes.IndexOf(message.Receiver)];
            if (from == to)
            {
                (message.Receiver is null ? "--o" : "<-'").CopyTo(row.AsSpan(from + 1));
            }
            else
            {
                row.AsSpan((Math.Min(from, to) + 1)..Math.Max(from, to)).Fill('-');
                row[from < to ? to - 1 : to + 1] = from < to ? '>' : '<';
            }

            yield return $"  {Steps(message).PadLeft(margin)}  {new string(row)} {message.Channel}: {message.Text}{(message.Receiver is null ? " (not received)" : "")}";
        }
    }
}
