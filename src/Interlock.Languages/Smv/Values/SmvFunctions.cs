using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// The meaning of SMV's built-in functions, and of the selection of a word's bits. The parser has already checked each
/// function's name and its number of arguments.
/// </summary>
internal sealed class SmvFunctions(
    Aig graph,
    SmvConversions convert,
    SmvComparisons comparisons,
    BranchMerger merger,
    DiagnosticBag diagnostics
)
{
    /// <summary>A number that is to be the width of a word, once it is found to be a possible one.</summary>
    public static int CheckedWidth(BigInteger width, Expression source)
    {
        if (width < 1 || width > NumberLiterals.MaxWordWidth)
        {
            string message = $"a word has 1 to {NumberLiterals.MaxWordWidth} bits, not {width}";
            throw new InputException(DiagnosticCode.OutOfRange, source.Place, message);
        }

        return (int)width;
    }

    public SmvValue Apply(Call call, List<SmvValue> arguments)
    {
        var first = arguments[0];
        var source = call.Arguments[0];
        return call.Function switch
        {
            "abs" => Absolute(convert.ToInteger(first, source)),
            "min" or "max" => MinimumOrMaximum(call, arguments),
            "count" => CountTrue(call, arguments),
            "toint" => new IntegerValue(CastToInteger(first, source)),
            "floor" => new IntegerValue(convert.ToInteger(first, source)),
            "bool" => new BooleanValue(CastToBoolean(first, source)),
            "word1" => new WordValue([convert.ToBoolean(first, source)], Signed: false),
            "uwconst" or "swconst" => WordConstant(call, arguments),
            "sizeof" => IntegerValue.Of(convert.ToWord(first, source).Bits.Length),
            "signed" => convert.ToWord(first, source) with { Signed = true },
            "unsigned" => convert.ToWord(first, source) with { Signed = false },
            "extend" => Extend(convert.ToWord(first, source), arguments[1], call.Arguments[1]),
            "resize" => Resize(convert.ToWord(first, source), arguments[1], call.Arguments[1]),
            _ => throw new InvalidOperationException($"The function '{call.Function}' has no meaning."),
        };
    }

    public WordValue SelectBits(BitSelection selection, SmvValue target, SmvValue high, SmvValue low)
    {
        var bits = convert.ToWord(target, selection.Target).Bits;
        var lowest = convert.ToConstant(low, selection.Low);
        var highest = convert.ToConstant(high, selection.High);
        if (lowest < 0 || lowest > highest || highest >= bits.Length)
        {
            string message = $"[{highest}:{lowest}] does not select from the bits [{bits.Length - 1}:0]";
            throw new InputException(DiagnosticCode.OutOfRange, selection.Place, message);
        }

        return new WordValue(bits[(int)lowest..((int)highest + 1)], Signed: false);
    }

    private IntegerValue Absolute(BoundedInteger number)
    {
        var isNegative = graph.Less(number, BoundedInteger.Constant(0));
        return new IntegerValue(graph.Ite(isNegative, number.Negated(), number));
    }

    private SmvValue MinimumOrMaximum(Call call, List<SmvValue> arguments)
    {
        // Type errors are worded as for an operator with the function's name.
        Binary asOperator = new(call.Function, call.Arguments[0], call.Arguments[1], call.Place);
        var firstIsLess = comparisons.Less(arguments[0], arguments[1], asOperator);
        var takesFirst = firstIsLess.NegatedIf(call.Function == "max");
        return merger.Select([takesFirst], arguments, call.Arguments);
    }

    private IntegerValue CountTrue(Call call, List<SmvValue> arguments)
    {
        var conditions = arguments.Zip(call.Arguments, convert.ToBoolean);
        var summands = conditions.Select(condition => BoundedInteger.FromBits([condition]));
        return new IntegerValue(summands.Aggregate(graph.Add));
    }

    private BoundedInteger CastToInteger(SmvValue value, Expression source) =>
        value switch
        {
            WordValue word => word.ToInteger(),
            BooleanValue boolean => BoundedInteger.FromBits([boolean.Bit]),
            _ => convert.ToInteger(value, source),
        };

    private Literal CastToBoolean(SmvValue value, Expression source) =>
        value switch
        {
            BooleanValue boolean => boolean.Bit,
            WordValue { Bits: [var bit], Signed: false } => bit,
            _ => !graph.Equal(convert.ToInteger(value, source), BoundedInteger.Constant(0)),
        };

    private WordValue Extend(WordValue word, SmvValue amount, Expression amountSource)
    {
        var extraBits = convert.ToConstant(amount, amountSource);
        if (extraBits < 0)
        {
            const string Message = "a word cannot be extended by a negative number of bits";
            throw new InputException(DiagnosticCode.OutOfRange, amountSource.Place, Message);
        }

        int width = CheckedWidth(word.Bits.Length + extraBits, amountSource);
        return word with { Bits = BitVectors.Resize(word.Bits, width, word.Signed) };
    }

    private WordValue Resize(WordValue word, SmvValue size, Expression sizeSource)
    {
        int width = CheckedWidth(convert.ToConstant(size, sizeSource), sizeSource);
        var resized = BitVectors.Resize(word.Bits, width, word.Signed);

        // A signed word keeps its sign bit even when it is cut short.
        return word with
        {
            Bits = word.Signed ? [.. resized[..^1], word.Bits[^1]] : resized,
        };
    }

    private WordValue WordConstant(Call call, List<SmvValue> arguments)
    {
        var value = convert.ToConstant(arguments[0], call.Arguments[0]);
        int width = CheckedWidth(convert.ToConstant(arguments[1], call.Arguments[1]), call.Arguments[1]);
        bool signed = call.Function == "swconst";
        bool fits = signed ? value.GetBitLength() < width : value >= 0 && value.GetBitLength() <= width;
        if (!fits)
        {
            // NuSMV checks no range for a signed word of one bit, so models that it accepts may rely on the wrap.
            bool mayWrap = signed && width == 1;
            string message = $"{value} does not fit in {new WordType(width, signed)}";
            if (!mayWrap)
            {
                throw new InputException(DiagnosticCode.OutOfRange, call.Place, message);
            }

            diagnostics.Warn(DiagnosticCode.OutOfRange, call.Place, message + "; its lowest bit is used");
        }

        return new WordValue(BitVectors.Constant(value, width), signed);
    }
}
