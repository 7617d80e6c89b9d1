using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Turns moves into a <see cref="Trace"/> in the user's names, and pairs each receive with its send.</summary>
internal sealed class TraceBuilder(PromelaProgram program, GlobalState start)
{
    private readonly List<TraceMessage> _messages = [];

    /// <summary>For each channel, the messages in its buffer, as indices into <see cref="_messages"/>.</summary>
    private readonly Dictionary<string, List<int>> _inFlight = [];

    /// <summary>The first is the initial state.</summary>
    public List<TraceStep> Steps { get; } = [new TraceStep(null, () => ValuesOf(program, start))];

    public int LastStep => Steps.Count - 1;

    public static TraceStep StepOf(PromelaProgram program, Execution execution) =>
        new(execution.Actor.Name, () => ValuesOf(program, execution.After))
        {
            Statement = execution.Step.Text,
            Location = execution.Step.Place.Location,
            Output = execution.Output,
        };

    /// <summary>How a step differs from a saved one; null if it agrees with all that was saved.</summary>
    public static string? DescribeDifference(TraceStep taken, TraceStep wanted)
    {
        if (taken.Action != wanted.Action)
        {
            return $"{taken.Action} moves, not {wanted.Action}";
        }

        if (wanted.Statement is not null && taken.Statement != wanted.Statement)
        {
            return $"{taken.Action} does '{taken.Statement}', not '{wanted.Statement}'";
        }

        var takenValues = taken.Values;
        foreach (var (name, wantedValue) in wanted.Values)
        {
            string? takenValue = takenValues.GetValueOrDefault(name);
            if (takenValue != wantedValue)
            {
                return $"{name} is {takenValue ?? "no variable"}, not {wantedValue}";
            }
        }

        return null;
    }

    /// <summary>Says who is stuck where.</summary>
    public static string DescribeDeadlock(GlobalState state)
    {
        var blocked = state.Processes.Where(process => !process.IsAtValidEnd);
        var waits = blocked.Select(process => $"{process.Name} waits at line {process.At.Place.Location.Line}");
        return $"Nothing can move: {string.Join(", ", waits)}.";
    }

    public static string DescribeFault(RuntimeFault fault) => $"At the last step, {fault.Message}.";

    public void Add(IEnumerable<Move> moves)
    {
        foreach (var execution in moves.SelectMany(move => move.ShownExecutions))
        {
            foreach (var transfer in execution.Transfers)
            {
                AddTransfer(transfer, execution.Actor.Name);
            }

            Steps.Add(StepOf(program, execution));
        }
    }

    /// <summary>
    /// The trace so far. In a lasso, the last step added is the one that closes the loop, unless the loop starts at
    /// that very step: then its state repeats with nothing moving.
    /// </summary>
    public Trace ToTrace(string? note, int? loop = null)
    {
        var closingStep = loop < LastStep ? Steps[^1] : null;
        return new Trace(closingStep is null ? [.. Steps] : Steps[..^1])
        {
            Loop = loop,
            LoopAction = closingStep?.Action,
            LoopStep = closingStep,
            Note = note,
            Messages = [.. _messages],
        };
    }

    private static OrderedDictionary<string, string> ValuesOf(PromelaProgram program, GlobalState state)
    {
        OrderedDictionary<string, string> values = [];
        var channels = state.Channels(program).ToList();
        AddValues(program.Globals, state.Globals, prefix: "");
        foreach (var process in state.Processes)
        {
            AddValues(process.Type.Memory, process.Locals, process.Name + ".");
        }

        return values;

        void AddValues(MemoryBlock memory, byte[] bytes, string prefix)
        {
            var variables = memory.Variables.Except(program.ScratchVariables);
            var cells = variables.SelectMany(variable => variable.Type.Cells(prefix + variable.Name, variable.Offset));
            foreach (var cell in cells)
            {
                values[cell.Path] = FormatCell(cell, bytes, channels);
            }
        }
    }

    /// <summary>A channel's messages are shown where it is declared. Any other variable shows an arrow to it.</summary>
    private static string FormatCell(StateCell cell, byte[] bytes, List<ChannelState> channels)
    {
        int value = cell.Type.Load(ref bytes[cell.Offset]);
        var channel = cell.Type == Scalar.Channel ? channels.ElementAtOrDefault(value - 1) : null;
        if (channel is null)
        {
            return cell.Type.Format(value);
        }

        if (channel.Name != cell.Path)
        {
            return $"-> {channel.Name}";
        }

        return $"[{string.Join(' ', channel.ReadMessages().Select(channel.Format))}]";
    }

    /// <summary>Records a send or a receive of the step that is about to be added.</summary>
    private void AddTransfer(MessageTransfer transfer, string actor)
    {
        _inFlight.TryAdd(transfer.Channel, []);
        var buffer = _inFlight[transfer.Channel];
        if (transfer.IsSend)
        {
            buffer.Insert(transfer.Position, _messages.Count);
            _messages.Add(new TraceMessage(transfer.Channel, transfer.Message, actor, Steps.Count));
        }
        else if (!transfer.IsKept)
        {
            int received = buffer[transfer.Position];
            _messages[received] = _messages[received] with { Receiver = actor, ReceivedAt = Steps.Count };
            buffer.RemoveAt(transfer.Position);
        }
    }
}
