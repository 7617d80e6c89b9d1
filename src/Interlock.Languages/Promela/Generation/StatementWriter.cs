using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.CodeText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>Writes a step in C#: what it waits for, and what it then does.</summary>
internal sealed class StatementWriter(
    PromelaProgram program,
    Topology topology,
    Declarations names,
    SourceSpan place,
    string globals = "shared."
)
{
    private readonly ExpressionWriter _terms = new(names, place, globals);

    public static bool MayBlock(Command command) =>
        command is Transfer or Guard { Condition: not Constant { Value: not 0 } };

    public string Condition(Term term) => _terms.Truth(term).Text;

    public string Alternative(Command command) =>
        command switch
        {
            ElseGuard => "Else",
            Transfer transfer when DependsOnOthers(transfer) => $"Afresh(() => {Exchange(transfer)})",
            Transfer transfer => Exchange(transfer),
            Guard wait when MayBlock(wait) => $"When(() => {Condition(wait.Condition)})",
            _ => "Always",
        };

    public IEnumerable<string> Effects(Command command) =>
        command switch
        {
            Assert require =>
            [
                $"Assert({Condition(require.Condition)}, {Literal($"{place.Quoted} at {Where(place)}")});",
            ],
            Store store => [Assignment(store)],
            Initialize block => block.Stores.Select(Assignment),
            Evaluate { Format: not null } print => [$"Print($\"{Interpolated(print)}\");"],
            Evaluate { Values: [Spawn spawn] } => topology.Controls(spawn.Type)
                ? [$"Start({Creation(spawn.Type, spawn.Arguments, 0)});"]
                : [$"// The plant takes the place of {Plain(spawn.Type.Name)}."],
            Evaluate evaluate => evaluate.Values.Select(value => $"_ = {_terms.Write(value).Text};"),
            Receive take => Unpacking(take),
            _ => [],
        };

    public string Creation(ProcessType type, IReadOnlyList<Term> arguments, int pid) =>
        $"new {names[type]}({string.Join(", ", (IEnumerable<string>)
    [
        "scheduler", "shared", .. ProcessWriter.NeedsPid(type) ? [$"{pid}"] : (string[])[],
        .. type.Parameters.Select((parameter, index) => _terms.As(parameter.Type, arguments.ElementAtOrDefault(index) ?? new Constant(0), _terms.Path(parameter).ChannelType)),
    ])})";

    public string Assignment(Store store)
    {
        var target = _terms.Path(store.Target);
        string value = topology.Made(store) is { } channel
            ? $"new(scheduler, {Literal(channel.Name)}, {channel.Capacity})"
            : _terms.As(target.Type, store.Value, target.ChannelType);
        return store.Count == 1
            ? $"{target.Text} = {value};"
            : $"Array.Fill<{target.ChannelType ?? names.TypeOf(target.Type)}>({_terms.Path(store.Target, wholeArray: true).Text}, {value});";
    }

    private bool DependsOnOthers(Transfer transfer) =>
        ((transfer as Send)?.Values ?? [])
            .Append(transfer.Channel)
            .SelectMany(term => term.Parts())
            .Any(term =>
                term is PollTerm or Operation { Op: TermOperator.Length or TermOperator.IsFull or TermOperator.Timeout }
                || (term is Load { Variable.IsGlobal: true } load && program.Assigned.Contains(load.Variable))
            );

    private string Exchange(Transfer transfer)
    {
        string channel = _terms.Path(transfer.Channel).Text;
        if (transfer is Receive take)
        {
            return $"{channel}.Receive({string.Join(", ", _terms.Wanted(take.Channel, take.Pattern).Concat(take.Keeps ? ["keep: true"] : []))})";
        }

        var put = (Send)transfer;
        var fields = _terms.Fields(put.Channel, "", put.Values.Count);
        string values = string.Join(
            ", ",
            fields.Zip(put.Values, (field, value) => _terms.As(field.Type, value, field.ChannelType))
        );
        return put.IsSorted && fields.Exists(field => field.ChannelType is not null)
            ? throw Declarations.Refusal(place, "channels have no numbers in the program, so they cannot be sorted")
            : $"{channel}.Send({(fields.Count == 1 ? values : $"({values})")}{(put.IsSorted ? ", sorted: true" : "")})";
    }

    private IEnumerable<string> Unpacking(Receive take)
    {
        var (message, targets) = ($"{_terms.Path(take.Channel).Text}.Received", take.Pattern.Targets);
        IEnumerable<string> From(string source) =>
            targets
                .Zip(_terms.Fields(take.Channel, source, targets.Count))
                .Where(own => own.First is not null)
                .Select(own => Assignment(new Store(own.First!, own.Second)));
        bool isPlain = targets
            .Zip(_terms.Fields(take.Channel, message, targets.Count))
            .All(own =>
                own.First is null
                || (
                    own.First.Indices.Count == 0
                    && own.First.Type == own.Second.Type
                    && own.First.Type != Scalar.Channel
                )
            );
        return targets.Count(target => target is not null) < 2 ? From(message)
            : isPlain
                ?
                [
                    $"({string.Join(", ", targets.Select(target => target is null ? "_" : _terms.Path(target).Text))}) = {message};",
                ]
            : [$"{{ var {ProcessWriter.Received} = {message}; {string.Join(' ', From(ProcessWriter.Received))} }}"];
    }

    private string Interpolated(Evaluate print) =>
        string.Concat(
            PrintFormat
                .Pieces(print)
                .Select(piece =>
                {
                    if (piece.Value is not { } value)
                    {
                        return Escaped(piece.Text)
                            .Replace("{", "{{", StringComparison.Ordinal)
                            .Replace("}", "}}", StringComparison.Ordinal);
                    }

                    string number = _terms.Number(value).Text,
                        shown = piece.Text switch
                        {
                            "u" => $"unchecked((uint)({number}))",
                            "x" or "o" => $"Convert.ToString((int)({number}), {(piece.Text == "x" ? 16 : 8)})",
                            "c" => $"(char)(({number}) & 255)",
                            "e" when value is Load { Type.Names: not null } || program.MessageType.Names!.Count > 0 =>
                                value is Load { Type.Names: not null }
                                    ? _terms.Write(value).Text
                                    : _terms.As(program.MessageType, value),
                            _ => number,
                        };
                    return piece.Padding == '0' && piece.Width > 0
                        ? $"{{({shown}).ToString().PadLeft({piece.Width}, '0')}}"
                        : $"{{({shown}){(piece.Width == 0 ? "" : $",{piece.Width}")}}}";
                })
        );
}
