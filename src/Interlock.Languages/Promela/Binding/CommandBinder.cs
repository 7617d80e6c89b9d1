using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Turns a simple statement into a command, if the kind of process that it is in may have it.</summary>
internal sealed class CommandBinder(ProgramBinder binder, BlockScope scope)
{
    private readonly TermBinder _terms = new(binder, scope);

    public Command Bind(Statement statement)
    {
        if (scope.Process!.Kind is ProctypeKind.Trace or ProctypeKind.NoTrace)
        {
            return Event(statement);
        }

        var command = Translate(
            statement,
            new TermBinder(binder, scope, mayRun: scope.Process.Kind == ProctypeKind.Process)
        );
        binder.Program.UsesPriorities |= command is SetPriority;
        if (command is Transfer transfer)
        {
            binder.Afterwards(() => CheckLength(transfer, statement));
        }

        return
            scope.Process.Kind == ProctypeKind.Never
            && (command is Transfer or SetPriority || command.Writes.Any(target => target.Variable.IsGlobal))
            ? throw new InputException(
                DiagnosticCode.Misplaced,
                statement.Place,
                "a never claim may watch the system, but not change it",
                command is Receive ? "to look at a message, write channel?[...]" : null
            )
            : command;
    }

    private Command Translate(Statement statement, TermBinder effects) =>
        statement switch
        {
            Else => new ElseGuard(),
            Condition { Expression: Run run } => new Evaluate([effects.Bind(run)]),
            Condition { Expression: Call { Function: "set_priority" } call } => new SetPriority(
                _terms.Bind(call.Arguments[0]),
                _terms.Bind(call.Arguments[1])
            ),
            Condition condition => new Guard(_terms.Bind(condition.Expression)),
            Assertion assertion => new Assert(effects.Bind(assertion.Expression)),
            Print print => new Evaluate([.. print.Arguments.Select(effects.Bind)], print.Format),
            Assignment { Target.Name.Text: "_" } discard => new Evaluate([effects.Bind(discard.Value)]),
            Assignment { Target.Name.Text: "_priority" } change => new SetPriority(
                new Operation(TermOperator.Pid),
                _terms.Bind(change.Value)
            ),
            Assignment assignment => new Store(_terms.Target(assignment.Target), effects.Bind(assignment.Value)),
            SendStatement send => new Send(_terms.Channel(send.Channel), _terms.Spread(send.Arguments), send.IsSorted),
            ReceiveStatement receive => new Receive(
                _terms.Channel(receive.Channel),
                _terms.Pattern(receive.Arguments, receive.IsRandom),
                receive.Keeps
            ),
            _ => throw new InvalidOperationException(statement.GetType().Name),
        };

    /// <summary>The search reports a message that does not fit if it is ever sent or received.</summary>
    private void CheckLength(Transfer transfer, Statement statement)
    {
        int given = transfer is Send put ? put.Values.Count : ((Receive)transfer).Pattern.Matches.Count;
        if (
            binder.Program.ChannelsIn(transfer.Channel) is [var channel, ..] all
            && all == transfer.Channel.Variable.Channels
            && all.TrueForAll(other => other.Fields.Length < given)
        )
        {
            string message = $"the messages of '{channel.Name}' have {channel.Fields.Length} field(s), not {given}";
            string hint = "'assertions' fails if this is ever carried out";
            binder.Diagnostics.Warn(DiagnosticCode.TypeMismatch, statement.Place, message, hint);
            binder.Program.OverlongMessages.Add((statement.Place, message));
        }
    }

    private Transfer Event(Statement statement)
    {
        var (channel, fields) = statement switch
        {
            SendStatement { IsSorted: false } send => (send.Channel, send.Arguments),
            ReceiveStatement { IsRandom: false, Keeps: false } receive => (receive.Channel, receive.Arguments),
            _ => throw new InputException(
                DiagnosticCode.Misplaced,
                statement.Place,
                "a trace assertion has only plain sends and receives"
            ),
        };
        var (load, pattern) = (_terms.Channel(channel), _terms.Pattern(fields, isRandom: false));
        if (
            !load.Variable.IsGlobal
            || load.Indices.Count > 0
            || pattern.Targets.Any(target => target is not null)
            || pattern.Values.Any(value => value is not Constant)
        )
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                statement.Place,
                "a trace assertion names one global channel, and constants or '_' for the fields"
            );
        }

        // Anything but a constant stands for any value.
        return statement is SendStatement
            ? new Send(load, [.. pattern.Matches.Select(match => match ?? load)], IsSorted: false)
            : new Receive(load, pattern, Keeps: false);
    }
}
