using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Writes moves down in the user's names, and pairs each receive with its send.</summary>
internal sealed class TraceBuilder
{
    private readonly PromelaProgram _program;
    private readonly List<TraceMessage> _messages = [];
    private readonly Dictionary<string, List<int>> _inFlight = [];

    public TraceBuilder(PromelaProgram program, GlobalState start) =>
        (_program, Steps) = (program, [new TraceStep(null, () => Values(program, start))]);

    public List<TraceStep> Steps { get; }

    public static bool IsShown(Execution deed) => deed.Step.Text.Length > 0 || deed.Fault is not null;

    public static TraceStep StepOf(PromelaProgram program, Execution deed) =>
        new(deed.Actor.Name, () => Values(program, deed.After))
        {
            Statement = deed.Step.Text,
            Location = deed.Step.Place.Location,
            Output = deed.Output,
        };

    /// <summary>How a step differs from a saved one, if it does.</summary>
    public static string? Difference(TraceStep taken, TraceStep wanted) =>
        taken.Action != wanted.Action ? $"{taken.Action} moves, not {wanted.Action}"
        : wanted.Statement is not null && taken.Statement != wanted.Statement
            ? $"{taken.Action} does '{taken.Statement}', not '{wanted.Statement}'"
        : taken.Values is var values
            ? wanted
                .Values.Where(value => values.GetValueOrDefault(value.Key) != value.Value)
                .Select(value =>
                    $"{value.Key} is {values.GetValueOrDefault(value.Key) ?? "no variable"}, not {value.Value}"
                )
                .FirstOrDefault()
        : null;

    /// <summary>Says who is stuck where.</summary>
    public static string Deadlock(GlobalState world) =>
        "Nothing can move: "
        + string.Join(
            ", ",
            world
                .Processes.Where(process => (process.At.Roles & LocationRoles.End) == 0)
                .Select(process => $"{process.Name} waits at line {process.At.Place.Location.Line}")
        )
        + ".";

    public static string Fault(Move move) => Fault(move.Deeds.SelectMany(deed => deed.Faults).First());

    public static string Fault(RuntimeFault fault) => $"At the last step, {fault.Message}.";

    public void Add(IEnumerable<Move> moves)
    {
        foreach (var deed in moves.SelectMany(move => move.Deeds).Where(IsShown))
        {
            deed.Traffic.ForEach(traffic => Note(traffic, deed.Actor.Name));
            Steps.Add(StepOf(_program, deed));
        }
    }

    /// <summary>The trace. In a lasso, the last step added is the one that closes the loop, unless the loop is that one state.</summary>
    public Trace ToTrace(string? note, int? loop = null)
    {
        bool closes = loop < Steps.Count - 1;
        return new Trace(closes ? Steps[..^1] : [.. Steps])
        {
            Loop = loop,
            LoopAction = closes ? Steps[^1].Action : null,
            LoopStep = closes ? Steps[^1] : null,
            Note = note,
            Messages = [.. _messages],
        };
    }

    private static OrderedDictionary<string, string> Values(PromelaProgram program, GlobalState world)
    {
        OrderedDictionary<string, string> values = [];
        List<ChannelState> mailboxes =
        [
            .. world
                .Channels(program)
                .Select((channel, i) => new ChannelState(i + 1, channel.Channel, channel.Memory, channel.Owner)),
        ];
        void Add(Memory memory, byte[] bytes, string prefix)
        {
            foreach (
                var cell in memory
                    .Variables.Except(program.Scratch)
                    .SelectMany(variable => variable.Type.Cells(prefix + variable.Name, variable.Offset))
            )
            {
                int value = cell.Type.Load(ref bytes[cell.Offset]);
                var mailbox = cell.Type == Scalar.Channel ? mailboxes.ElementAtOrDefault(value - 1) : null;
                values[cell.Path] =
                    mailbox is null ? cell.Type.Format(value)
                    : mailbox.Name != cell.Path ? $"-> {mailbox.Name}"
                    : $"[{string.Join(' ', mailbox.Messages.Select(mailbox.Format))}]";
            }
        }

        Add(program.Globals, world.Globals, "");
        world.Processes.ForEach(process => Add(process.Type.Memory, process.Locals, process.Name + "."));
        return values;
    }

    private void Note(MessageTransfer traffic, string actor)
    {
        _inFlight.TryAdd(traffic.Channel, []);
        var waiting = _inFlight[traffic.Channel];
        if (traffic.IsSend)
        {
            waiting.Insert(traffic.Position, _messages.Count);
            _messages.Add(new TraceMessage(traffic.Channel, traffic.Message, actor, Steps.Count));
        }
        else if (!traffic.IsKept)
        {
            _messages[waiting[traffic.Position]] = _messages[waiting[traffic.Position]] with
            {
                Receiver = actor,
                ReceivedAt = Steps.Count,
            };
            waiting.RemoveAt(traffic.Position);
        }
    }
}
