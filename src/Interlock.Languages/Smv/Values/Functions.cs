using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Values;

/// <summary>The built-in functions, and the selection of a word's bits.</summary>
internal sealed class Functions(
    Aig graph,
    Conversions convert,
    BranchMerger selection,
    SmvOperators operators,
    DiagnosticBag diagnostics
)
{
    public SmvValue Apply(Call at, List<SmvValue> arguments)
    {
        var (first, place) = (arguments[0], at.Arguments[0]);
        switch (at.Function)
        {
            case "abs":
                var number = convert.ToInteger(first, place);
                return new IntegerValue(
                    graph.Ite(graph.Less(number, BoundedInteger.Constant(0)), number.Negated(), number)
                );
            case "min" or "max":
                var less = operators.Less(
                    first,
                    arguments[1],
                    new Binary(at.Function, place, at.Arguments[1], at.Place)
                );
                return selection.Select([less.NegatedIf(at.Function == "max")], arguments, at.Arguments);
            case "count":
                return new IntegerValue(
                    arguments
                        .Select((value, i) => BoundedInteger.FromBits([convert.ToBoolean(value, at.Arguments[i])]))
                        .Aggregate(graph.Add)
                );
            case "toint" when first is WordValue word:
                return new IntegerValue(BoundedInteger.FromBits(word.Bits, word.Signed));
            case "toint" when first is BooleanValue boolean:
                return new IntegerValue(BoundedInteger.FromBits([boolean.Bit]));
            case "toint" or "floor":
                return new IntegerValue(convert.ToInteger(first, place));
            case "bool":
                return first switch
                {
                    BooleanValue => first,
                    WordValue { Bits: [var bit], Signed: false } => new BooleanValue(bit),
                    _ => new BooleanValue(!graph.Equal(convert.ToInteger(first, place), BoundedInteger.Constant(0))),
                };
            case "word1":
                return new WordValue([convert.ToBoolean(first, place)], Signed: false);
            case "uwconst" or "swconst":
                return WordConstant(
                    convert.ToConstant(first, place),
                    Width(convert.ToConstant(arguments[1], at.Arguments[1]), at.Arguments[1]),
                    at
                );
            default:
                return ApplyToWord(at, convert.ToWord(first, place), arguments[^1]);
        }
    }

    public WordValue SelectBits(BitSelection at, SmvValue target, SmvValue high, SmvValue low)
    {
        var bits = convert.ToWord(target, at.Target).Bits;
        BigInteger from = convert.ToConstant(low, at.Low),
            to = convert.ToConstant(high, at.High);
        return from >= 0 && from <= to && to < bits.Length
            ? new WordValue(bits[(int)from..((int)to + 1)], Signed: false)
            : throw new InputException(
                DiagnosticCode.OutOfRange,
                at.Place,
                $"[{to}:{from}] does not select from the bits [{bits.Length - 1}:0]"
            );
    }

    public static int Width(BigInteger width, Expression at) =>
        width >= 1 && width <= NumberLiterals.MaxWordWidth
            ? (int)width
            : throw new InputException(
                DiagnosticCode.OutOfRange,
                at.Place,
                $"a word has 1 to {NumberLiterals.MaxWordWidth} bits, not {width}"
            );

    private SmvValue ApplyToWord(Call at, WordValue word, SmvValue size)
    {
        var place = at.Arguments[^1];
        switch (at.Function)
        {
            case "sizeof":
                return IntegerValue.Of(word.Bits.Length);
            case "signed" or "unsigned":
                return word with { Signed = at.Function == "signed" };
            case "extend":
                var more = convert.ToConstant(size, place);
                return more >= 0
                    ? word with
                    {
                        Bits = BitVectors.Resize(word.Bits, Width(word.Bits.Length + more, place), word.Signed),
                    }
                    : throw new InputException(
                        DiagnosticCode.OutOfRange,
                        place.Place,
                        "a word cannot be extended by a negative number of bits"
                    );
            default:
                var resized = BitVectors.Resize(word.Bits, Width(convert.ToConstant(size, place), place), word.Signed);
                return word with { Bits = word.Signed ? [.. resized[..^1], word.Bits[^1]] : resized };
        }
    }

    private WordValue WordConstant(BigInteger value, int width, Call at)
    {
        bool signed = at.Function == "swconst";
        if (signed ? value.GetBitLength() >= width : value < 0 || value.GetBitLength() > width)
        {
            // NuSMV checks no range for a signed word of one bit, so models that it accepts may rely on the wrap.
            string message = $"{value} does not fit in {new WordType(width, signed)}";
            if (!signed || width > 1)
            {
                throw new InputException(DiagnosticCode.OutOfRange, at.Place, message);
            }

            diagnostics.Warn(DiagnosticCode.OutOfRange, at.Place, message + "; its lowest bit is used");
        }

        return new WordValue(BitVectors.Constant(value, width), signed);
    }
}
