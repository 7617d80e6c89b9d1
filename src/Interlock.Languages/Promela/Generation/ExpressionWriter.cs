using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.CSharpPrecedence;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Writes the terms of one statement in C#. Promela computes with integers alone, while the generated code has
/// <c>bool</c>s, enumerations and channel objects, so values are converted where the two meet.
/// </summary>
/// <param name="context">The project.</param>
/// <param name="place">The statement's place, for errors.</param>
/// <param name="globalPrefix">What stands before the name of a global variable.</param>
internal sealed class ExpressionWriter(
    GenerationContext context,
    SourceSpan place,
    string globalPrefix = ExpressionWriter.SharedPrefix
)
{
    /// <summary>How the globals are reached from outside the class <c>Shared</c>.</summary>
    public const string SharedPrefix = "shared.";

    /// <summary>What generated code calls a message. <see cref="ProjectIdentifiers"/> reserves the name.</summary>
    public const string MessageName = "message";

    private static readonly Dictionary<PromelaOperator, (string Symbol, CSharpPrecedence Precedence)> Arithmetic = new()
    {
        [PromelaOperator.Add] = ("+", Sum),
        [PromelaOperator.Subtract] = ("-", Sum),
        [PromelaOperator.Multiply] = ("*", Product),
        [PromelaOperator.Divide] = ("/", Product),
        [PromelaOperator.Remainder] = ("%", Product),
        [PromelaOperator.BitAnd] = ("&", Bitwise),
        [PromelaOperator.BitOr] = ("|", Bitwise),
        [PromelaOperator.BitXor] = ("^", Bitwise),
        [PromelaOperator.ShiftLeft] = ("<<", Shift),
        [PromelaOperator.ShiftRight] = (">>", Shift),
    };

    /// <summary>A term in its own type.</summary>
    public CSharpExpression Write(PromelaTerm term)
    {
        InputException.ThrowIfTooDeep(place);
        return term switch
        {
            CSharpExpression written => written,
            Constant constant => WriteConstant(Scalar.Int, constant.Value),
            Load load => WritePath(load),
            PollTerm poll => WritePoll(poll),
            _ => WriteOperation((OperatorTerm)term),
        };
    }

    /// <summary>Whether a term is not 0.</summary>
    public CSharpExpression WriteBoolean(PromelaTerm term)
    {
        if (term is Constant constant)
        {
            return WriteConstant(Scalar.Bit, constant.Value == 0 ? 0 : 1);
        }

        var written = Write(term);
        return written.Type == Scalar.Bit ? written : WriteComparison("!=", written, new Constant(0));
    }

    public CSharpExpression WriteNumber(PromelaTerm term)
    {
        var written = Write(term);
        if (written.Type == Scalar.Channel)
        {
            throw GenerationContext.NotImplementable(place, "a channel has no number in the program");
        }

        if (written.Type == Scalar.Bit)
        {
            return new CSharpExpression($"{written.AsOperand(Or)} ? 1 : 0", Conditional, Scalar.Int);
        }

        bool isEnumeration = written.Type.Names is not null;
        return isEnumeration ? new CSharpExpression($"(int){written.AsOperand(Unary)}", Unary, Scalar.Int) : written;
    }

    /// <summary>A value as it is once it has been stored in a type, which keeps only its low bits.</summary>
    public string WriteAs(Scalar type, PromelaTerm term, string? channelType = null)
    {
        if (term is Constant constant && (type != Scalar.Channel || constant.Value == 0))
        {
            return WriteConstant(type, type.Wrap(constant.Value)).Text;
        }

        var written = Write(term);
        if (type == Scalar.Channel && (written.ChannelType is null || written.ChannelType != channelType))
        {
            throw GenerationContext.NotImplementable(place, "this is no channel of the type that is needed here");
        }

        if (type == Scalar.Channel || written.Type == type)
        {
            return written.Text;
        }

        // Converting the branches, and not the result, lets their constants be written by name.
        if (
            type.Names is not null
            && term is OperatorTerm { Op: PromelaOperator.Choose, Operands: [var condition, var then, var otherwise] }
        )
        {
            return $"({WriteBoolean(condition).AsOperand(Or)} ? {WriteAs(type, then)} : {WriteAs(type, otherwise)})";
        }

        return WriteTruncated(WriteNumber(written), type);
    }

    /// <summary>A scalar in a variable; with <paramref name="wholeArray"/>, the array that the scalar is in.</summary>
    public CSharpExpression WritePath(Load load, bool wholeArray = false)
    {
        // A load has only a byte offset and a list of variable indices. The path is recovered by descending through
        // the variable's type, with what is left of the offset at each level.
        object holder = load.Variable;
        string holderName = load.Variable.Name.Split('#')[0];
        var type = load.Variable.Type;
        int offset = load.Offset - load.Variable.Offset;
        Queue<CheckedIndex> indices = new(load.Indices);
        string path = (load.Variable.IsGlobal ? globalPrefix : "") + context.Names[holder];
        while (type is not Scalar && !(wholeArray && type is ArrayType { Element: Scalar }))
        {
            if (type is ArrayType array)
            {
                int stride = array.Element.Bytes;
                bool hasVariableIndex =
                    indices.TryPeek(out var next)
                    && (next.Array, next.Stride, next.Length) == (holderName, stride, array.Length);
                string index = hasVariableIndex ? WriteNumber(indices.Dequeue().Value).Text : $"{offset / stride}";
                path += $"[{index}]";
                type = array.Element;
                offset %= stride;
            }
            else
            {
                var field = ((StructType)type).Fields.FindLast(candidate => candidate.Offset <= offset)!;
                path += $".{context.Names[field]}";
                holder = field;
                holderName = field.Name;
                type = field.Type;
                offset -= field.Offset;
            }
        }

        bool isChannel = load.Type == Scalar.Channel;
        return new CSharpExpression(path, Primary, load.Type)
        {
            Holder = holder,
            ChannelType = isChannel ? context.Types.TypeOf(holder, load.Type, load.Variable.Place) : null,
        };
    }

    /// <summary>The fields of a message.</summary>
    /// <param name="channelVariable">Holds the channel that it is sent or received on.</param>
    /// <param name="message">The expression for the whole message.</param>
    /// <param name="fieldCount">How many fields the send or the receive names.</param>
    public List<CSharpExpression> WriteMessageFields(Load channelVariable, string message, int fieldCount)
    {
        if (context.Types.AnyChannelIn(WritePath(channelVariable).Holder!) is not { } channel)
        {
            string problem = $"'{channelVariable.Variable.Name}' is never given a channel";
            throw GenerationContext.NotImplementable(place, problem);
        }

        if (channel.Fields.Length != fieldCount)
        {
            string problem =
                $"the messages of '{channel.Name}' have {channel.Fields.Length} field(s), not {fieldCount}";
            throw GenerationContext.NotImplementable(place, problem);
        }

        List<CSharpExpression> fields = [];
        foreach (var (index, type) in channel.Fields.Index())
        {
            string text = fieldCount == 1 ? message : $"{message}.Item{index + 1}";
            string? channelType = type == Scalar.Channel ? context.Types.FieldType(channel, index, place) : null;
            fields.Add(new CSharpExpression(text, Primary, type) { ChannelType = channelType });
        }

        return fields;
    }

    /// <summary>The arguments that say which messages a receive or a poll takes.</summary>
    public List<string> WritePatternArguments(Load channel, ReceivePattern pattern)
    {
        var fields = WriteMessageFields(channel, MessageName, pattern.Matches.Count);
        List<string> tests = [];
        foreach (var (field, wanted) in fields.Zip(pattern.Matches))
        {
            if (wanted is not null)
            {
                tests.Add(WriteComparison("==", field, wanted).Text);
            }
        }

        List<string> arguments = tests.Count == 0 ? [] : [$"{MessageName} => {string.Join(" && ", tests)}"];
        if (pattern.IsRandom)
        {
            arguments.Add("anywhere: true");
        }

        return arguments;
    }

    private static bool HaveSameType(CSharpExpression a, CSharpExpression b) =>
        a.Type == b.Type && a.ChannelType == b.ChannelType;

    private static bool MayBeMinusOne(PromelaTerm divisor) =>
        divisor is not (Constant { Value: > 0 } or Load { Type.IsSigned: false });

    private string WriteTruncated(CSharpExpression number, Scalar type)
    {
        if (type == Scalar.Int)
        {
            return number.Text;
        }

        if (type == Scalar.Bit)
        {
            return $"({number.AsOperand(Unary)} & 1) != 0";
        }

        // An unsigned type with its own number of bits is kept in an int.
        string typeName = context.Types.TypeOf(type);
        return typeName == "int" ? $"{number.AsOperand(Unary)} & {type.Mask}" : $"({typeName})({number.Text})";
    }

    private CSharpExpression WriteConstant(Scalar type, int value)
    {
        string text = type switch
        {
            _ when type == Scalar.Bit => value == 0 ? "false" : "true",
            _ when type == Scalar.Channel => "null!",
            { Names: null } => $"{value}",
            _ when type.Names.ElementAtOrDefault(value - 1) is { } name =>
                $"{context.Names[type]}.{IdentifierScope.EscapeKeyword(name)}",
            _ => $"({context.Names[type]}){value}",
        };
        bool mayHavePrefix = value < 0 || type.Names is not null;
        return new CSharpExpression(text, mayHavePrefix ? Unary : Primary, type);
    }

    private CSharpExpression WritePoll(PollTerm poll)
    {
        string channel = WritePath(poll.Channel).Text;
        string arguments = CommaSeparated(WritePatternArguments(poll.Channel, poll.Pattern));
        return new CSharpExpression($"{channel}.Holds({arguments})", Primary, Scalar.Bit);
    }

    private CSharpExpression WriteOperation(OperatorTerm operation) =>
        (operation.Op, operation.Operands) switch
        {
            (PromelaOperator.Not, [var operand]) => WriteNegation(operand),
            (PromelaOperator.Equal, [var a, var b]) => WriteComparison("==", a, b),
            (PromelaOperator.Less, [var a, var b]) => WriteComparison("<", a, b),
            (PromelaOperator.Greater, [var a, var b]) => WriteComparison(">", a, b),
            (PromelaOperator.And, [var a, var b]) => WriteConnective("&&", And, a, b),
            (PromelaOperator.Or, [var a, var b]) => WriteConnective("||", Or, a, b),
            (PromelaOperator.Choose, [var condition, var a, var b]) => WriteConditional(condition, a, b),
            (PromelaOperator.Length, [Load channel]) => new($"{WritePath(channel).Text}.Count", Primary, Scalar.Int),
            (PromelaOperator.IsFull, [Load channel]) => new($"{WritePath(channel).Text}.IsFull", Primary, Scalar.Bit),
            (PromelaOperator.Pid, _) => new("pid", Primary, Scalar.Byte),
            (PromelaOperator.Timeout, _) => new("Timeout", Primary, Scalar.Bit),
            _ => WriteArithmetic(operation),
        };

    private CSharpExpression WriteNegation(PromelaTerm operand)
    {
        switch (operand)
        {
            case OperatorTerm { Op: PromelaOperator.Not, Operands: [var inner] }:
                return WriteBoolean(inner);
            case OperatorTerm { Op: PromelaOperator.Equal, Operands: [var a, var b] }:
                return WriteComparison("!=", a, b);
            case OperatorTerm { Op: PromelaOperator.Less, Operands: [var a, var b] }:
                return WriteComparison(">=", a, b);
            case OperatorTerm { Op: PromelaOperator.Greater, Operands: [var a, var b] }:
                return WriteComparison("<=", a, b);
            default:
                var written = Write(operand);
                return written.Type == Scalar.Bit
                    ? new CSharpExpression($"!{written.AsOperand(Unary)}", Unary, Scalar.Bit)
                    : WriteComparison("==", written, new Constant(0));
        }
    }

    private CSharpExpression WriteConnective(string symbol, CSharpPrecedence precedence, PromelaTerm a, PromelaTerm b)
    {
        string left = WriteBoolean(a).AsOperand(precedence);
        string right = WriteBoolean(b).AsOperand(precedence);
        return new CSharpExpression($"{left} {symbol} {right}", precedence, Scalar.Bit);
    }

    private CSharpExpression WriteArithmetic(OperatorTerm operation)
    {
        var (symbol, precedence) = Arithmetic[operation.Op];
        var left = WriteNumber(operation.Operands[0]);
        var right = WriteNumber(operation.Operands[1]);

        // The least integer over -1 wraps round in the model, and would throw here, so the division is done in a long.
        if (operation.Op is PromelaOperator.Divide or PromelaOperator.Remainder && MayBeMinusOne(operation.Operands[1]))
        {
            string wide = $"(long)({left.Text}) {symbol} {right.AsOperand(Unary)}";
            return new CSharpExpression($"(int)({wide})", Unary, Scalar.Int);
        }

        // Sums and products associate to the left. A shift or a bitwise operator brackets any binary operand.
        string text =
            precedence <= Sum
                ? $"{left.AsOperand(precedence)} {symbol} {right.AsOperand(precedence - 1)}"
                : $"{left.AsOperand(Unary)} {symbol} {right.AsOperand(Unary)}";
        return new CSharpExpression(text, precedence, Scalar.Int);
    }

    private CSharpExpression WriteConditional(PromelaTerm condition, PromelaTerm a, PromelaTerm b)
    {
        string test = WriteBoolean(condition).AsOperand(Or);
        var then = Write(a);
        var otherwise = Write(b);
        if (!HaveSameType(then, otherwise))
        {
            string numbers = $"{test} ? {WriteNumber(then).AsOperand(Or)} : {WriteNumber(otherwise).Text}";
            return new CSharpExpression(numbers, Conditional, Scalar.Int);
        }

        string text = $"{test} ? {then.AsOperand(Or)} : {otherwise.Text}";
        return new CSharpExpression(text, Conditional, then.Type) { ChannelType = then.ChannelType };
    }

    /// <summary>Two values of one type are tested for equality in that type. All else is compared as numbers.</summary>
    private CSharpExpression WriteComparison(string symbol, PromelaTerm a, PromelaTerm b)
    {
        bool isEquality = symbol is "==" or "!=";
        var left = Write(a);
        var right = Write(b);
        if (isEquality)
        {
            var adaptedLeft = WriteConstantLike(a, right);
            var adaptedRight = WriteConstantLike(b, left);
            left = adaptedLeft ?? left;
            right = adaptedRight ?? right;
        }

        if (!isEquality || !HaveSameType(left, right))
        {
            left = WriteNumber(a);
            right = WriteNumber(b);
        }

        string text = $"{left.AsOperand(Shift)} {symbol} {right.AsOperand(Shift)}";
        return new CSharpExpression(text, isEquality ? Equality : Comparison, Scalar.Bit);
    }

    /// <summary>A term in another operand's type; null unless it is a constant which that type can hold.</summary>
    private CSharpExpression? WriteConstantLike(PromelaTerm term, CSharpExpression other)
    {
        if (term is not Constant { Value: var value })
        {
            return null;
        }

        bool fits = other.Type == Scalar.Channel ? value == 0 : other.Type.Wrap(value) == value;
        return fits ? WriteConstant(other.Type, value) with { ChannelType = other.ChannelType } : null;
    }
}
