using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>How tightly an expression of C# holds together.</summary>
internal enum Precedence
{
    Primary,
    Unary,
    Product,
    Sum,
    Shift,
    Comparison,
    Equality,
    Bitwise,
    And,
    Or,
    Conditional,
}

/// <summary>An expression of C# whose value has one of Promela's types.</summary>
internal sealed record Code(string Text, Precedence Precedence, Scalar Type) : Term
{
    /// <summary>For a channel, its type in C#.</summary>
    public string? ChannelType { get; init; }

    /// <summary>The variable or the field that it names.</summary>
    public object? Holder { get; init; }

    public string Within(Precedence loosest) => Precedence <= loosest ? Text : $"({Text})";
}

/// <summary>Writes the terms of one statement in C#. Promela computes with integers alone, so truth values and names are converted where they meet numbers.</summary>
internal sealed class ExpressionWriter(Declarations names, SourceSpan place, string globals = "shared.")
{
    private static readonly Dictionary<TermOperator, (string Symbol, Precedence Precedence)> Operators = new()
    {
        [TermOperator.Add] = ("+", Precedence.Sum),
        [TermOperator.Subtract] = ("-", Precedence.Sum),
        [TermOperator.Multiply] = ("*", Precedence.Product),
        [TermOperator.Divide] = ("/", Precedence.Product),
        [TermOperator.Remainder] = ("%", Precedence.Product),
        [TermOperator.BitAnd] = ("&", Precedence.Bitwise),
        [TermOperator.BitOr] = ("|", Precedence.Bitwise),
        [TermOperator.BitXor] = ("^", Precedence.Bitwise),
        [TermOperator.ShiftLeft] = ("<<", Precedence.Shift),
        [TermOperator.ShiftRight] = (">>", Precedence.Shift),
    };

    public Code Truth(Term term) =>
        term is Constant constant ? Fixed(Scalar.Bit, constant.Value == 0 ? 0 : 1)
        : Write(term) is var code && code.Type == Scalar.Bit ? code
        : Compare("!=", code, new Constant(0));

    public Code Number(Term term) =>
        Write(term) switch
        {
            var code when code.Type == Scalar.Channel => throw Declarations.Refusal(
                place,
                "a channel has no number in the program"
            ),
            var code when code.Type == Scalar.Bit => new(
                $"{code.Within(Precedence.Or)} ? 1 : 0",
                Precedence.Conditional,
                Scalar.Int
            ),
            { Type.Names: not null } code => new($"(int){code.Within(Precedence.Unary)}", Precedence.Unary, Scalar.Int),
            var code => code,
        };

    /// <summary>A value as it is once it has been stored in a type.</summary>
    public string As(Scalar type, Term term, string? channelType = null)
    {
        if (term is Constant constant && (type != Scalar.Channel || constant.Value == 0))
        {
            return Fixed(type, type.Wrap(constant.Value)).Text;
        }

        var code = Write(term);
        return type == Scalar.Channel
            ? code.ChannelType is not null && code.ChannelType == channelType
                ? code.Text
                : throw Declarations.Refusal(place, "this is no channel of the type that is needed here")
            : code.Type == type
                ? code.Text
                : type.Names is not null
                && term is Operation { Op: TermOperator.Choose, Operands: [var condition, var then, var otherwise] }
                    ? $"({Truth(condition).Within(Precedence.Or)} ? {As(type, then)} : {As(type, otherwise)})"
                    : type == Scalar.Bit
                        ? $"({Number(code).Within(Precedence.Unary)} & 1) != 0"
                        : type == Scalar.Int
                            ? Number(code).Text
                            : names.TypeOf(type) is not "int" and var name
                                ? $"({name})({Number(code).Text})"
                                : $"{Number(code).Within(Precedence.Unary)} & {type.Mask}";
    }

    public Code Write(Term term)
    {
        InputException.ThrowIfTooDeep(place);
        return term switch
        {
            Code code => code,
            Constant constant => Fixed(Scalar.Int, constant.Value),
            Load load => Path(load),
            PollTerm probe => new(
                $"{Path(probe.Channel).Text}.Holds({string.Join(", ", Wanted(probe.Channel, probe.Pattern))})",
                Precedence.Primary,
                Scalar.Bit
            ),
            _ => Apply((Operation)term),
        };
    }

    /// <summary>A variable or a part of it; with <paramref name="wholeArray"/>, the array that the part is in.</summary>
    public Code Path(Load load, bool wholeArray = false)
    {
        var (holder, name, type, offset, next) = (
            (object)load.Variable,
            load.Variable.Name.Split('#')[0],
            load.Variable.Type,
            load.Offset - load.Variable.Offset,
            0
        );
        string text = (load.Variable.IsGlobal ? globals : "") + names[holder];
        while (type is not Scalar && !(wholeArray && type is ArrayType { Element: Scalar }))
        {
            if (type is ArrayType array)
            {
                bool varies =
                    load.Indices.ElementAtOrDefault(next) is { } index
                    && (index.Array, index.Stride, index.Length) == (name, array.Element.Bytes, array.Length);
                (text, type, offset) = (
                    $"{text}[{(varies ? Number(load.Indices[next++].Value).Text : offset / array.Element.Bytes)}]",
                    array.Element,
                    offset % array.Element.Bytes
                );
            }
            else
            {
                var field = ((StructType)type).Fields.FindLast(own => own.Offset <= offset)!;
                (text, holder, name, type, offset) = (
                    $"{text}.{names[field]}",
                    field,
                    field.Name,
                    field.Type,
                    offset - field.Offset
                );
            }
        }

        return new Code(text, Precedence.Primary, load.Type)
        {
            Holder = holder,
            ChannelType = load.Type == Scalar.Channel ? names.TypeOf(holder, load.Type, load.Variable.Place) : null,
        };
    }

    /// <summary>The fields of a message that is sent or received with some arguments.</summary>
    public List<Code> Fields(Load channel, string message, int arguments)
    {
        var known = names.ChannelIn(Path(channel).Holder!)
            ?? throw Declarations.Refusal(place, $"'{channel.Variable.Name}' is never given a channel");
        return known.Fields.Length != arguments
            ? throw Declarations.Refusal(
                place,
                $"the messages of '{known.Name}' have {known.Fields.Length} field(s), not {arguments}"
            )
            :
            [
                .. known.Fields.Select(
                    (type, index) =>
                        new Code(arguments == 1 ? message : $"{message}.Item{index + 1}", Precedence.Primary, type)
                        {
                            ChannelType = type == Scalar.Channel ? names.FieldType(known, index, place) : null,
                        }
                ),
            ];
    }

    /// <summary>The arguments that say which messages a receive takes.</summary>
    public IEnumerable<string> Wanted(Load channel, ReceivePattern pattern)
    {
        List<string> tests =
        [
            .. Fields(channel, "message", pattern.Matches.Count)
                .Zip(pattern.Matches)
                .Where(own => own.Second is not null)
                .Select(own => Compare("==", own.First, own.Second!).Text),
        ];
        return
        [
            .. tests.Count == 0 ? [] : (string[])[$"message => {string.Join(" && ", tests)}"],
            .. pattern.IsRandom ? ["anywhere: true"] : (string[])[],
        ];
    }

    private Code Fixed(Scalar type, int value) =>
        new(
            type == Scalar.Bit
                ? value == 0
                    ? "false"
                    : "true"
                : type == Scalar.Channel
                    ? "null!"
                    : type.Names is null
                        ? $"{value}"
                        : type.Names.ElementAtOrDefault(value - 1) is { } name
                            ? $"{names[type]}.{Namer.Escaped(name)}"
                            : $"({names[type]}){value}",
            value < 0 || type.Names is not null ? Precedence.Unary : Precedence.Primary,
            type
        );

    private Code Apply(Operation operation) =>
        (operation.Op, operation.Operands) switch
        {
            (TermOperator.Not, [Operation { Op: TermOperator.Not, Operands: [var inner] }]) => Truth(inner),
            (
                TermOperator.Not,
                [
                    Operation
                    {
                        Op: TermOperator.Equal or TermOperator.Less or TermOperator.Greater,
                        Operands: [var a, var b]
                    } test,
                ]
            ) => Compare(
                test.Op == TermOperator.Equal ? "!="
                    : test.Op == TermOperator.Less ? ">="
                    : "<=",
                a,
                b
            ),
            (TermOperator.Not, [var a]) => Write(a) is var code && code.Type == Scalar.Bit
                ? new($"!{code.Within(Precedence.Unary)}", Precedence.Unary, Scalar.Bit)
                : Compare("==", code, new Constant(0)),
            (TermOperator.Equal or TermOperator.Less or TermOperator.Greater, [var a, var b]) => Compare(
                operation.Op == TermOperator.Equal ? "=="
                    : operation.Op == TermOperator.Less ? "<"
                    : ">",
                a,
                b
            ),
            (TermOperator.And, [var a, var b]) => new(
                $"{Truth(a).Within(Precedence.And)} && {Truth(b).Within(Precedence.And)}",
                Precedence.And,
                Scalar.Bit
            ),
            (TermOperator.Or, [var a, var b]) => new(
                $"{Truth(a).Within(Precedence.Or)} || {Truth(b).Within(Precedence.Or)}",
                Precedence.Or,
                Scalar.Bit
            ),
            (TermOperator.Choose, [var condition, var a, var b]) => Either(Truth(condition), Write(a), Write(b)),
            (TermOperator.Length, [Load channel]) => new($"{Path(channel).Text}.Count", Precedence.Primary, Scalar.Int),
            (TermOperator.IsFull, [Load channel]) => new(
                $"{Path(channel).Text}.IsFull",
                Precedence.Primary,
                Scalar.Bit
            ),
            (TermOperator.Pid, _) => new("pid", Precedence.Primary, Scalar.Byte),
            (TermOperator.Timeout, _) => new("Timeout", Precedence.Primary, Scalar.Bit),

            // The least integer over -1 wraps round in the model, and would throw here.
            (
                TermOperator.Divide
                    or TermOperator.Remainder,
                [var a, not (Constant { Value: > 0 } or Load { Type.IsSigned: false }) and var b]
            ) => new(
                $"(int)((long)({Number(a).Text}) {Operators[operation.Op].Symbol} {Number(b).Within(Precedence.Unary)})",
                Precedence.Unary,
                Scalar.Int
            ),
            (var op, var operands) => Arithmetic(
                Operators[op].Symbol,
                Operators[op].Precedence,
                Number(operands[0]),
                Number(operands[1])
            ),
        };

    private static Code Arithmetic(string symbol, Precedence precedence, Code left, Code right) =>
        precedence > Precedence.Sum
            ? new($"{left.Within(Precedence.Unary)} {symbol} {right.Within(Precedence.Unary)}", precedence, Scalar.Int)
            : new($"{left.Within(precedence)} {symbol} {right.Within(precedence - 1)}", precedence, Scalar.Int);

    private Code Either(Code condition, Code then, Code otherwise) =>
        then.Type == otherwise.Type && then.ChannelType == otherwise.ChannelType
            ? new(
                $"{condition.Within(Precedence.Or)} ? {then.Within(Precedence.Or)} : {otherwise.Text}",
                Precedence.Conditional,
                then.Type
            )
            {
                ChannelType = then.ChannelType,
            }
            : new(
                $"{condition.Within(Precedence.Or)} ? {Number(then).Within(Precedence.Or)} : {Number(otherwise).Text}",
                Precedence.Conditional,
                Scalar.Int
            );

    private Code Compare(string symbol, Term a, Term b)
    {
        var (left, right, isEquality) = (Write(a), Write(b), symbol is "==" or "!=");
        Code Like(Code other, Term term, Code own) =>
            term is Constant { Value: var value }
            && (other.Type == Scalar.Channel ? value == 0 : other.Type.Wrap(value) == value)
                ? Fixed(other.Type, value) with
                {
                    ChannelType = other.ChannelType,
                }
                : own;
        (left, right) = isEquality ? (Like(right, a, left), Like(left, b, right)) : (left, right);
        (left, right) =
            isEquality && left.Type == right.Type && left.ChannelType == right.ChannelType
                ? (left, right)
                : (Number(a), Number(b));
        return new(
            $"{left.Within(Precedence.Shift)} {symbol} {right.Within(Precedence.Shift)}",
            isEquality ? Precedence.Equality : Precedence.Comparison,
            Scalar.Bit
        );
    }
}
