using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Carries out steps that are known to be possible, in the world of a deed.</summary>
internal sealed class Effects(Interpreter interpreter, Execution deed, bool timeout)
{
    private readonly TermEvaluator _evaluator = new(interpreter, deed.After, deed.Actor.Pid, timeout);

    /// <summary>Does a step. A receive takes the offered message if there is one.</summary>
    public void Perform(LocationEdge step, int[]? offered)
    {
        var actor = deed.After[deed.Actor.Pid];
        _evaluator.Reads = step.Command is Assert or Store ? [] : null;
        switch (step.Command)
        {
            case Assert require when !_evaluator.IsTrue(require.Condition):
                // A trace shows a d_step as one statement, so the message must say which of its assertions fails.
                var assertion = step.Statement;
                _evaluator.Fail(
                    assertion.Text == deed.Step.Text
                        ? "the assertion fails"
                        : $"{assertion.Text} fails, at line {assertion.Place.Location.Line}"
                );
                break;
            case Store store:
                _evaluator.Assign(store);
                break;
            case Initialize block:
                block.Stores.ToList().ForEach(_evaluator.Assign);
                break;
            case Evaluate evaluate:
                List<int> values = [.. evaluate.Values.Select(_evaluator.Value)];
                deed.Output = evaluate.Format is null ? deed.Output : deed.Output + Format(evaluate, values);
                break;
            case Send put:
                Send(put);
                break;
            case Receive take:
                Receive(take, offered);
                break;
            case SetPriority change:
                var (process, priority) = (
                    _evaluator.Process(_evaluator.Value(change.Pid)),
                    _evaluator.Value(change.Priority)
                );
                process?.Priority = (byte)priority;
                break;
            case Exit:
                deed.After.Processes.RemoveAt(actor.Pid);
                deed.After.Globals[interpreter.Program.ProcessCount.Offset]--;
                break;
            default:
                break;
        }

        actor.At = step.Target;
        if (_evaluator.Fault is not null)
        {
            deed.Fail(RuntimeFault.Of(step, _evaluator.Fault, _evaluator.NamesRead));
        }
    }

    public void Record(ChannelState mailbox, int[] message, bool isSend, int position, bool isKept = false)
    {
        string? action = mailbox.Owner is null ? mailbox.Channel.ActionOf(message, isSend) : null;
        deed.Traffic.Add(
            new MessageTransfer(
                mailbox.Name,
                mailbox.Format(message),
                isSend,
                position,
                isKept,
                action,
                mailbox.Channel
            )
        );
        deed.After.Monitor = interpreter.Monitor?.After(deed.After.Monitor, mailbox.Number, isSend, message);
    }

    private void Send(Send put)
    {
        var mailbox = _evaluator.Open(_evaluator.Value(put.Channel))!;
        var (message, messages) = (mailbox.Fit([.. put.Values.Select(_evaluator.Value)]), mailbox.Messages);
        int position =
            put.IsSorted
            && messages.FindIndex(other => other.AsSpan().SequenceCompareTo(message) > 0) is var later and >= 0
                ? later
                : messages.Count;
        messages.Insert(position, message);
        mailbox.Messages = messages;
        Record(mailbox, message, isSend: true, position);
    }

    private void Receive(Receive take, int[]? offered)
    {
        var mailbox = _evaluator.Open(_evaluator.Value(take.Channel), take.Pattern.Matches.Count)!;
        List<int[]> messages = offered is null ? mailbox.Messages : [offered];
        int position = offered is null
            ? TermEvaluator.Find(messages, _evaluator.Wanted(take.Pattern), take.Pattern.IsRandom)
            : 0;
        int[] message = messages[position];
        if (offered is null && !take.Keeps)
        {
            messages.RemoveAt(position);
            mailbox.Messages = messages;
        }

        Record(mailbox, message, isSend: false, position, offered is null && take.Keeps);
        foreach (var (index, target) in take.Pattern.Targets.Index().Where(field => field.Item is not null))
        {
            _evaluator.Assign(new Store(target!, new Constant(message.ElementAtOrDefault(index))));
        }
    }

    private string Format(Evaluate print, List<int> values)
    {
        Queue<int> unshown = new(values);
        return string.Concat(
            PrintFormat
                .Pieces(print)
                .Select(piece =>
                {
                    int value = piece.Value is null ? 0 : unshown.Dequeue();
                    string text = piece.Value is null
                        ? piece.Text
                        : piece.Text switch
                        {
                            "u" => $"{(uint)value}",
                            "x" => $"{value:x}",
                            "o" => Convert.ToString(value, 8),
                            "c" => $"{(char)(byte)value}",
                            "e" => (
                                piece.Value is Load { Type.Names: not null } load
                                    ? load.Type
                                    : interpreter.Program.MessageType
                            ).Format(value),
                            _ => $"{value}",
                        };
                    return piece.Width < 0 ? text.PadRight(-piece.Width) : text.PadLeft(piece.Width, piece.Padding);
                })
        );
    }
}
