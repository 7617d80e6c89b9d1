using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Turns a simple statement into a command, if the kind of process that it is in may have it.</summary>
internal sealed class CommandBinder(ProgramBinder binder, BlockScope scope)
{
    private readonly TermBinder _terms = new(binder, scope);

    /// <summary>For the places where <c>run</c> may stand, which are those that cannot block.</summary>
    private readonly TermBinder _termsWithRun = new(binder, scope, mayRun: scope.Process!.Kind == ProctypeKind.Process);

    public Command Bind(Statement statement)
    {
        var kind = scope.Process!.Kind;
        if (kind is ProctypeKind.Trace or ProctypeKind.NoTrace)
        {
            return BindTraceEvent(statement);
        }

        var command = Translate(statement);
        binder.Program.UsesPriorities |= command is SetPriority;
        if (command is Transfer transfer)
        {
            binder.Defer(() => WarnIfOverlong(transfer, statement));
        }

        if (kind == ProctypeKind.Never && ChangesSystem(command))
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                statement.Place,
                "a never claim may watch the system, but not change it",
                command is Receive ? "to look at a message, write channel?[...]" : null
            );
        }

        return command;
    }

    private static bool ChangesSystem(Command command) =>
        command is Transfer or SetPriority || command.Writes.Any(target => target.Variable.IsGlobal);

    private Command Translate(Statement statement) =>
        statement switch
        {
            Else => new ElseGuard(),
            ConditionStatement condition => BindCondition(condition.Expression),
            Assertion assertion => new Assert(_termsWithRun.Bind(assertion.Expression)),
            Print print => new Evaluate([.. print.Arguments.Select(_termsWithRun.Bind)], print.Format),
            Assignment assignment => BindAssignment(assignment),
            SendStatement send => BindSend(send),
            ReceiveStatement receive => BindReceive(receive),
            _ => throw new InvalidOperationException(statement.GetType().Name),
        };

    private Command BindCondition(Expression expression)
    {
        switch (expression)
        {
            case Run run:
                return new Evaluate([_termsWithRun.Bind(run)]);
            case Call { Function: "set_priority", Arguments: [var pid, var priority] }:
                return new SetPriority(_terms.Bind(pid), _terms.Bind(priority));
            default:
                return new Guard(_terms.Bind(expression));
        }
    }

    private Command BindAssignment(Assignment assignment) =>
        assignment.Target.Name.Text switch
        {
            "_" => new Evaluate([_termsWithRun.Bind(assignment.Value)]),
            "_priority" => new SetPriority(new OperatorTerm(PromelaOperator.Pid), _terms.Bind(assignment.Value)),
            _ => new Store(_terms.BindTarget(assignment.Target), _termsWithRun.Bind(assignment.Value)),
        };

    private Send BindSend(SendStatement send) =>
        new(_terms.BindChannel(send.Channel), _terms.BindArguments(send.Arguments), send.IsSorted);

    private Receive BindReceive(ReceiveStatement receive)
    {
        var channel = _terms.BindChannel(receive.Channel);
        var pattern = _terms.BindPattern(receive.Arguments, receive.IsRandom);
        return new Receive(channel, pattern, receive.KeepsMessage);
    }

    /// <summary>It is only a warning: the search reports a message that does not fit if it is ever used.</summary>
    private void WarnIfOverlong(Transfer transfer, Statement statement)
    {
        int given = transfer is Send send ? send.Values.Count : ((Receive)transfer).Pattern.Matches.Count;
        var channels = binder.Program.PossibleChannelsOf(transfer.Channel);
        bool areKnown = channels == transfer.Channel.Variable.Channels;
        if (areKnown && channels is [var first, ..] && channels.TrueForAll(channel => channel.Fields.Length < given))
        {
            string message = $"the messages of '{first.Name}' have {first.Fields.Length} field(s), not {given}";
            string hint = "'assertions' fails if this is ever carried out";
            binder.Diagnostics.Warn(DiagnosticCode.TypeMismatch, statement.Place, message, hint);
            binder.Program.OverlongMessages.Add((statement.Place, message));
        }
    }

    /// <summary>A statement of a trace assertion, which describes a send or a receive of the system.</summary>
    private Transfer BindTraceEvent(Statement statement)
    {
        var (reference, fields) = statement switch
        {
            SendStatement { IsSorted: false } send => (send.Channel, send.Arguments),
            ReceiveStatement { IsRandom: false, KeepsMessage: false } receive => (receive.Channel, receive.Arguments),
            _ => throw new InputException(
                DiagnosticCode.Misplaced,
                statement.Place,
                "a trace assertion has only plain sends and receives"
            ),
        };
        var channel = _terms.BindChannel(reference);
        var pattern = _terms.BindPattern(fields, isRandom: false);
        bool isOneGlobalChannel = channel.Variable.IsGlobal && channel.Indices.Count == 0;
        bool hasOnlyConstants =
            pattern.Targets.All(target => target is null) && pattern.Values.All(value => value is Constant);
        if (!isOneGlobalChannel || !hasOnlyConstants)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                statement.Place,
                "a trace assertion names one global channel, and constants or '_' for the fields"
            );
        }

        if (statement is ReceiveStatement)
        {
            return new Receive(channel, pattern, KeepsMessage: false);
        }

        // In a trace assertion anything but a constant stands for any value, so the channel can fill in for '_'.
        return new Send(channel, [.. pattern.Matches.Select(match => match ?? channel)], IsSorted: false);
    }
}
