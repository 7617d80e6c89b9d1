using System.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Carries out a statement that is known to be executable. It changes the state of an <see cref="Execution"/>, and
/// records there the output, the messages and the faults.
/// </summary>
internal sealed class StepExecutor(Interpreter interpreter, Execution execution, bool timeout)
{
    private readonly TermEvaluator _evaluator = new(interpreter, execution.After, execution.Actor.Pid, timeout);

    /// <summary>Does a step. A receive takes the offered message of a rendezvous if there is one.</summary>
    public void Execute(LocationEdge step, int[]? offeredMessage)
    {
        var actor = execution.After[execution.Actor.Pid];

        // Only these faults are explained by the variables that were read.
        _evaluator.Reads = step.Command is Assert or Store ? [] : null;
        ApplyCommand(step, offeredMessage);
        actor.At = step.Target;
        if (_evaluator.Fault is not null)
        {
            execution.Fail(RuntimeFault.Of(step, _evaluator.Fault, _evaluator.NamesRead));
        }
    }

    /// <summary>Records a send or a receive, and lets the trace assertion follow it.</summary>
    public void RecordTransfer(ChannelState channel, int[] message, bool isSend, int position, bool isKept = false)
    {
        string? action = channel.Owner is null ? channel.Declared.ActionOf(message, isSend) : null;
        string text = channel.Format(message);
        MessageTransfer transfer = new(channel.Name, text, isSend, position, isKept, action, channel.Declared);
        execution.Transfers.Add(transfer);

        var state = execution.After;
        state.Monitor = interpreter.Monitor?.After(state.Monitor, channel.Number, isSend, message);
    }

    /// <summary>Where a sorted send puts a message: before the first one that is greater.</summary>
    private static int SortedPosition(List<int[]> messages, int[] message)
    {
        int firstGreater = messages.FindIndex(other => other.AsSpan().SequenceCompareTo(message) > 0);
        return firstGreater >= 0 ? firstGreater : messages.Count;
    }

    private void ApplyCommand(LocationEdge step, int[]? offeredMessage)
    {
        switch (step.Command)
        {
            case Assert assertion:
                CheckAssertion(assertion, step.Statement);
                break;
            case Store store:
                _evaluator.Assign(store);
                break;
            case Initialize declaration:
                _evaluator.AssignAll(declaration.Stores);
                break;
            case Evaluate evaluate:
                EvaluateAndPrint(evaluate);
                break;
            case Send send:
                SendToBuffer(send);
                break;
            case Receive receive:
                ReceiveMessage(receive, offeredMessage);
                break;
            case SetPriority change:
                ChangePriority(change);
                break;
            case Exit:
                execution.After.Processes.RemoveAt(execution.Actor.Pid);
                execution.After.Globals[interpreter.Program.ProcessCount.Offset]--;
                break;
            default:
                break;
        }
    }

    private void CheckAssertion(Assert assertion, SourceStatement statement)
    {
        if (_evaluator.IsTrue(assertion.Condition))
        {
            return;
        }

        // A trace shows a d_step as one statement, so the message must say which of its assertions fails.
        bool isShownAlone = statement.Text == execution.Step.Text;
        _evaluator.Fail(
            isShownAlone ? "the assertion fails" : $"{statement.Text} fails, at line {statement.Place.Location.Line}"
        );
    }

    private void ChangePriority(SetPriority change)
    {
        var process = _evaluator.FindProcess(change.Pid);
        int priority = _evaluator.Evaluate(change.Priority);
        process?.Priority = (byte)priority;
    }

    private void SendToBuffer(Send send)
    {
        var channel = _evaluator.OpenChannel(send.Channel)!;
        int[] message = channel.ToMessage(_evaluator.EvaluateAll(send.Values));
        var messages = channel.ReadMessages();
        int position = send.IsSorted ? SortedPosition(messages, message) : messages.Count;
        messages.Insert(position, message);
        channel.WriteMessages(messages);
        RecordTransfer(channel, message, isSend: true, position);
    }

    private void ReceiveMessage(Receive receive, int[]? offeredMessage)
    {
        var channel = _evaluator.OpenChannel(receive.Channel, receive.Pattern.Matches.Count)!;
        if (offeredMessage is not null)
        {
            RecordTransfer(channel, offeredMessage, isSend: false, position: 0);
            AssignFields(receive.Pattern, offeredMessage);
            return;
        }

        var messages = channel.ReadMessages();
        var wanted = _evaluator.EvaluatePattern(receive.Pattern);
        int position = TermEvaluator.FindMessage(messages, wanted, receive.Pattern.IsRandom);
        int[] message = messages[position];
        if (!receive.KeepsMessage)
        {
            messages.RemoveAt(position);
            channel.WriteMessages(messages);
        }

        RecordTransfer(channel, message, isSend: false, position, isKept: receive.KeepsMessage);
        AssignFields(receive.Pattern, message);
    }

    private void AssignFields(ReceivePattern pattern, int[] message)
    {
        foreach (var (field, target) in pattern.Targets.Index())
        {
            if (target is not null)
            {
                _evaluator.Assign(new Store(target, new Constant(message.ElementAtOrDefault(field))));
            }
        }
    }

    private void EvaluateAndPrint(Evaluate evaluate)
    {
        // All values are evaluated, whether or not the format shows them.
        Queue<int> values = new(_evaluator.EvaluateAll(evaluate.Values));
        if (evaluate.Format is null)
        {
            return;
        }

        StringBuilder output = new(execution.Output);
        foreach (var piece in PrintFormat.Pieces(evaluate))
        {
            string text = piece.Value is null ? piece.Text : FormatValue(piece, values.Dequeue());
            output.Append(piece.Width < 0 ? text.PadRight(-piece.Width) : text.PadLeft(piece.Width, piece.Padding));
        }

        execution.Output = output.ToString();
    }

    private string FormatValue(PrintPiece conversion, int value) =>
        conversion.Text switch
        {
            "u" => $"{(uint)value}",
            "x" => $"{value:x}",
            "o" => Convert.ToString(value, 8),
            "c" => $"{(char)(byte)value}",
            "e" => MessageTypeOf(conversion.Value).Format(value),
            _ => $"{value}",
        };

    /// <summary>The <c>mtype</c> whose names <c>%e</c> uses: that of the variable, or else the plain one.</summary>
    private Scalar MessageTypeOf(PromelaTerm? value) =>
        value is Load { Type.Names: not null } load ? load.Type : interpreter.Program.MessageType;
}
