namespace Interlock.Output.Text;

/// <summary>
/// A message sequence chart as text. Each process has a vertical lifeline, and each message is an arrow between two of
/// them. The messages are listed in the order in which they arrive.
/// </summary>
internal static class SequenceChart
{
    private const string StepsHeading = "steps";

    /// <summary>The least distance between two lifelines, so that an arrow has room.</summary>
    private const int MinLaneWidth = 6;

    /// <summary>The last lifeline needs room only for itself and for a mark beside it.</summary>
    private const int LastLaneWidth = 5;

    public static IEnumerable<string> Lines(IReadOnlyList<TraceMessage> messages)
    {
        if (messages.Count == 0)
        {
            yield break;
        }

        var lifelines = PlaceLifelines(messages);
        int margin = Math.Max(StepsHeading.Length, messages.Max(message => StepsOf(message).Length));
        string names = string.Concat(lifelines.Keys.Select(process => process.PadRight(LaneWidthOf(process))));
        yield return "";
        yield return $"  {StepsHeading.PadLeft(margin)}  {names}".TrimEnd();
        foreach (var message in messages.OrderBy(LastStepOf))
        {
            string steps = StepsOf(message).PadLeft(margin);
            string remark = message.Receiver is null ? " (not received)" : "";
            yield return $"  {steps}  {DrawArrow(message, lifelines)} {message.Channel}: {message.Text}{remark}";
        }
    }

    /// <summary>The step at which a message is received or, if it never is, sent.</summary>
    public static int LastStepOf(TraceMessage message) => message.ReceivedAt ?? message.SentAt;

    /// <summary>Each process's column, in the order in which the processes first appear.</summary>
    private static OrderedDictionary<string, int> PlaceLifelines(IReadOnlyList<TraceMessage> messages)
    {
        OrderedDictionary<string, int> lifelines = [];
        int column = 0;
        var processes = messages.SelectMany(message => new[] { message.Sender, message.Receiver }).OfType<string>();
        foreach (string process in processes.Distinct())
        {
            lifelines[process] = column;
            column += LaneWidthOf(process);
        }

        return lifelines;
    }

    private static int LaneWidthOf(string process) => Math.Max(MinLaneWidth, process.Length + 2);

    private static string StepsOf(TraceMessage message) =>
        message.ReceivedAt is int received ? $"{message.SentAt}-{received}" : $"{message.SentAt}";

    private static string DrawArrow(TraceMessage message, OrderedDictionary<string, int> lifelines)
    {
        Span<char> row = new char[lifelines.Values.Max() + LastLaneWidth];
        row.Fill(' ');
        foreach (int column in lifelines.Values)
        {
            row[column] = '|';
        }

        int from = lifelines[message.Sender];
        int to = lifelines[message.Receiver ?? message.Sender];
        if (from < to)
        {
            row[(from + 1)..to].Fill('-');
            row[to - 1] = '>';
        }
        else if (to < from)
        {
            row[(to + 1)..from].Fill('-');
            row[to + 1] = '<';
        }
        else
        {
            // The message is never received, or the process sends it to itself.
            string mark = message.Receiver is null ? "--o" : "<-'";
            mark.CopyTo(row[(from + 1)..]);
        }

        return new string(row);
    }
}
