using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Writes one step in C#, in two parts: the alternative that the process offers to the scheduler, and the effects that
/// follow once that has been chosen.
/// </summary>
/// <param name="context">The project.</param>
/// <param name="place">The step's place, for errors and for the text of an assertion.</param>
/// <param name="globalPrefix">What stands before the name of a global variable.</param>
internal sealed class StatementWriter(
    GenerationContext context,
    SourceSpan place,
    string globalPrefix = ExpressionWriter.SharedPrefix
)
{
    private readonly ExpressionWriter _terms = new(context, place, globalPrefix);

    public static bool MayBlock(Command command) =>
        command is Transfer or Guard { Condition: not Constant { Value: not 0 } };

    public string WriteAlternative(Command command) =>
        command switch
        {
            ElseGuard => "Else",
            Transfer transfer when MayChangeWhileWaiting(transfer) => $"Afresh(() => {WriteTransfer(transfer)})",
            Transfer transfer => WriteTransfer(transfer),
            Guard guard when MayBlock(guard) => $"When(() => {_terms.WriteBoolean(guard.Condition).Text})",
            _ => "Always",
        };

    public List<string> WriteEffects(Command command) =>
        command switch
        {
            Assert assertion => [WriteAssertion(assertion)],
            Store store => [WriteAssignment(store)],
            Initialize declaration => [.. declaration.Stores.Select(WriteAssignment)],
            Evaluate { Format: not null } print => [WritePrint(print)],
            Evaluate { Values: [Spawn spawn] } => [WriteRun(spawn)],
            Evaluate evaluate => [.. evaluate.Values.Select(value => $"_ = {_terms.Write(value).Text};")],
            Receive receive => WriteUnpacking(receive),
            _ => [],
        };

    /// <summary>The expression that creates a process. A parameter with no argument is 0.</summary>
    public string WriteNewProcess(ProcessType type, IReadOnlyList<PromelaTerm> arguments, int pid)
    {
        List<string> values = ["scheduler", "shared"];
        if (ProcessWriter.NeedsPid(type))
        {
            values.Add($"{pid}");
        }

        foreach (var (position, parameter) in type.Parameters.Index())
        {
            var argument = arguments.ElementAtOrDefault(position) ?? new Constant(0);
            values.Add(_terms.WriteAs(parameter.Type, argument, _terms.WritePath(parameter).ChannelType));
        }

        return $"new {context.Names[type]}({CommaSeparated(values)})";
    }

    public string WriteAssignment(Store store)
    {
        var target = _terms.WritePath(store.Target);
        string value = context.Topology.PointsTo.ChannelCreatedBy(store) is { } channel
            ? $"new(scheduler, {Literal(channel.Name)}, {channel.Capacity})"
            : _terms.WriteAs(target.Type, store.Value, target.ChannelType);
        if (store.Count == 1)
        {
            return $"{target.Text} = {value};";
        }

        string elementType = target.ChannelType ?? context.Types.TypeOf(target.Type);
        return $"Array.Fill<{elementType}>({_terms.WritePath(store.Target, wholeArray: true).Text}, {value});";
    }

    private string WriteAssertion(Assert assertion)
    {
        string description = $"{place.Quoted} at {FileAndLine(place)}";
        return $"Assert({_terms.WriteBoolean(assertion.Condition).Text}, {Literal(description)});";
    }

    private string WriteRun(Spawn spawn)
    {
        if (!context.Topology.IsInController(spawn.Type))
        {
            return $"// The plant takes the place of {EscapeForComment(spawn.Type.Name)}.";
        }

        // A process that 'run' starts is refused if it reads its pid, so any will do.
        return $"Start({WriteNewProcess(spawn.Type, spawn.Arguments, pid: 0)});";
    }

    /// <summary>Whether other processes can change a transfer's channel or message while it is blocked.</summary>
    private bool MayChangeWhileWaiting(Transfer transfer)
    {
        bool OthersMayChange(PromelaTerm term) =>
            term
                is PollTerm
                    or OperatorTerm { Op: PromelaOperator.Length or PromelaOperator.IsFull or PromelaOperator.Timeout }
            || (
                term is Load { Variable.IsGlobal: true } load
                && context.Program.AssignedVariables.Contains(load.Variable)
            );

        var values = transfer is Send send ? send.Values : [];
        return values.Append(transfer.Channel).SelectMany(term => term.Parts()).Any(OthersMayChange);
    }

    private string WriteTransfer(Transfer transfer)
    {
        string channel = _terms.WritePath(transfer.Channel).Text;
        return transfer is Receive receive
            ? $"{channel}.Receive({WriteReceiveArguments(receive)})"
            : $"{channel}.Send({WriteSendArguments((Send)transfer)})";
    }

    private string WriteReceiveArguments(Receive receive)
    {
        var arguments = _terms.WritePatternArguments(receive.Channel, receive.Pattern);
        if (receive.KeepsMessage)
        {
            arguments.Add("keep: true");
        }

        return CommaSeparated(arguments);
    }

    private string WriteSendArguments(Send send)
    {
        var fields = _terms.WriteMessageFields(send.Channel, message: "", send.Values.Count);
        string values = CommaSeparated(
            fields.Zip(send.Values, (field, value) => _terms.WriteAs(field.Type, value, field.ChannelType))
        );
        if (send.IsSorted && fields.Exists(field => field.ChannelType is not null))
        {
            const string Message = "channels have no numbers in the program, so they cannot be sorted";
            throw GenerationContext.NotImplementable(place, Message);
        }

        string message = fields.Count == 1 ? values : $"({values})";
        return send.IsSorted ? $"{message}, sorted: true" : message;
    }

    /// <summary>Stores the fields of the message that has just been received in their variables.</summary>
    private List<string> WriteUnpacking(Receive receive)
    {
        string received = $"{_terms.WritePath(receive.Channel).Text}.Received";
        var targets = receive.Pattern.Targets;
        if (targets.Count(target => target is not null) < 2)
        {
            return WriteFieldAssignments(receive, received);
        }

        // A deconstruction converts no value, and it evaluates all indices before it stores the first field.
        static bool CanDeconstruct(Load? target, CSharpExpression field) =>
            target is null || (target.Indices.Count == 0 && target.Type == field.Type && target.Type != Scalar.Channel);

        var fields = _terms.WriteMessageFields(receive.Channel, received, targets.Count);
        if (targets.Zip(fields, CanDeconstruct).All(can => can))
        {
            var paths = targets.Select(target => target is null ? "_" : _terms.WritePath(target).Text);
            return [$"({CommaSeparated(paths)}) = {received};"];
        }

        // The message is copied, as the first assignment may change which channel the path names.
        var assignments = WriteFieldAssignments(receive, ExpressionWriter.MessageName);
        return [$"{{ var {ExpressionWriter.MessageName} = {received}; {string.Join(' ', assignments)} }}"];
    }

    private List<string> WriteFieldAssignments(Receive receive, string message)
    {
        var targets = receive.Pattern.Targets;
        List<string> assignments = [];
        foreach (var (target, field) in targets.Zip(_terms.WriteMessageFields(receive.Channel, message, targets.Count)))
        {
            if (target is not null)
            {
                assignments.Add(WriteAssignment(new Store(target, field)));
            }
        }

        return assignments;
    }

    /// <summary>A <c>printf</c> becomes an interpolated string.</summary>
    private string WritePrint(Evaluate print) =>
        $"Print($\"{string.Concat(PrintFormat.Pieces(print).Select(WritePrintPiece))}\");";

    private string WritePrintPiece(PrintPiece piece)
    {
        if (piece.Value is null)
        {
            return EscapeForLiteral(piece.Text)
                .Replace("{", "{{", StringComparison.Ordinal)
                .Replace("}", "}}", StringComparison.Ordinal);
        }

        string shown = WriteConversion(piece.Text, piece.Value);
        if (piece.Padding == '0' && piece.Width > 0)
        {
            return $"{{({shown}).ToString().PadLeft({piece.Width}, '0')}}";
        }

        return piece.Width == 0 ? $"{{({shown})}}" : $"{{({shown}),{piece.Width}}}";
    }

    /// <summary>A value as the conversion with some letter shows it.</summary>
    private string WriteConversion(string letter, PromelaTerm value)
    {
        string number = _terms.WriteNumber(value).Text;
        var mtype = context.Program.MessageType;
        return letter switch
        {
            "u" => $"unchecked((uint)({number}))",
            "x" => $"Convert.ToString((int)({number}), 16)",
            "o" => $"Convert.ToString((int)({number}), 8)",
            "c" => $"(char)(({number}) & 255)",
            "e" when value is Load { Type.Names: not null } => _terms.Write(value).Text,
            "e" when mtype.Names!.Count > 0 => _terms.WriteAs(mtype, value),
            _ => number,
        };
    }
}
