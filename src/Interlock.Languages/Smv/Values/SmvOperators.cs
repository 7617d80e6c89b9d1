using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// The meaning of each unary and binary operator, for each type that it applies to. The operands come evaluated; the
/// syntax gives the operator, and the places for errors.
/// </summary>
internal sealed class SmvOperators(
    Aig graph,
    SmvConversions convert,
    SmvComparisons comparisons,
    BranchMerger merger,
    UndefinedCases undefinedCases
)
{
    /// <summary>The most pairs of elements that an operator on two sets may combine. Each pair costs gates.</summary>
    private const int MaxCombinations = 1 << 16;

    /// <summary>The most bits in the four bounds of two integer operands, so that products stay buildable.</summary>
    private const int MaxBitsInBounds = 4 * NumberLiterals.MaxWordWidth;

    public SmvValue Apply(Unary unary, SmvValue operand)
    {
        if (operand is SetValue set && !convert.IsStrict)
        {
            return ApplyToEachElement(unary, set);
        }

        return (unary.Operator, operand) switch
        {
            ("!", WordValue word) => word with { Bits = BitVectors.Invert(word.Bits) },
            ("-", WordValue word) => word with { Bits = graph.Negate(word.Bits) },
            ("!", EnumerationValue) when convert.IsStrict => throw NegationBindsTightly(unary),
            ("!", _) => new BooleanValue(!convert.ToBoolean(operand, unary.Operand)),
            _ => new IntegerValue(convert.ToInteger(operand, unary.Operand).Negated()),
        };
    }

    public SmvValue Apply(Binary binary, SmvValue left, SmvValue right) =>
        binary.Operator switch
        {
            "union" => merger.Union([left, right], [binary.Left, binary.Right]),
            "in" => new BooleanValue(comparisons.IsSubset(left, right, binary)),
            ".." => Range(binary, left, right),
            _ when left is SetValue || right is SetValue => ApplyToEachPair(binary, left, right),
            "=" => new BooleanValue(comparisons.Equal(left, right, binary)),
            "!=" => new BooleanValue(!comparisons.Equal(left, right, binary)),
            "<" => new BooleanValue(comparisons.Less(left, right, binary)),
            ">=" => new BooleanValue(!comparisons.Less(left, right, binary)),
            ">" => new BooleanValue(comparisons.Less(right, left, Swapped(binary))),
            "<=" => new BooleanValue(!comparisons.Less(right, left, Swapped(binary))),
            "::" => Concatenate(binary, left, right),
            "<<" or ">>" => Shift(binary, convert.ToWord(left, binary.Left), right),
            _ when left is WordValue || right is WordValue => ApplyToWords(binary, left, right),
            "+" or "-" or "*" or "/" or "mod" or "**" => new IntegerValue(ApplyToIntegers(binary, left, right)),
            _ => ApplyToBooleans(binary, left, right),
        };

    private static LogicOperator LogicOperatorOf(Binary binary) =>
        binary.Operator switch
        {
            "&" => LogicOperator.And,
            "|" => LogicOperator.Or,
            "->" => LogicOperator.Implies,
            "xor" => LogicOperator.Xor,
            _ => LogicOperator.Xnor,
        };

    /// <summary>For the operators that are defined on all operands, and so mean the same in every language.</summary>
    private static ArithmeticOperator ArithmeticOperatorOf(Binary binary) =>
        binary.Operator switch
        {
            "+" => ArithmeticOperator.Add,
            "-" => ArithmeticOperator.Subtract,
            _ => ArithmeticOperator.Multiply,
        };

    private static Binary Swapped(Binary binary) => binary with { Left = binary.Right, Right = binary.Left };

    private static BoundedInteger Power(Binary binary, BoundedInteger left, BoundedInteger right)
    {
        if (left.ConstantValue is { } radix && right.ConstantValue is { Sign: >= 0 } exponent)
        {
            var mostBits = exponent * (radix.GetBitLength() + 1);
            if (mostBits <= NumberLiterals.MaxWordWidth)
            {
                return BoundedInteger.Constant(BigInteger.Pow(radix, (int)exponent));
            }
        }

        const string Message = "'**' is supported only for constants, with a small exponent that is not negative";
        throw new InputException(DiagnosticCode.Unsupported, binary.Place, Message);
    }

    private static long BitsInBounds(BoundedInteger number) => number.Max.GetBitLength() + number.Min.GetBitLength();

    /// <summary>The error for <c>!state = idle</c>, which only the 1992 dialect reads as it was meant.</summary>
    private InputException NegationBindsTightly(Unary negation) =>
        convert.Mismatch(
            negation,
            $"'!' applies to {negation.Operand.Quoted} alone, which is not a boolean; "
                + "put the comparison in parentheses",
            suggestsCmuDialect: true
        );

    private SetValue Range(Binary binary, SmvValue left, SmvValue right)
    {
        var low = convert.ToConstant(left, binary.Left);
        var high = convert.ToConstant(right, binary.Right);
        if (low > high)
        {
            throw new InputException(DiagnosticCode.OutOfRange, binary.Place, $"the range {low}..{high} is empty");
        }

        return new SetValue([new SetElement(Literal.True, new RangeValue(low, high))]);
    }

    /// <summary>In the older dialects, an operator on a set gives the set of its results.</summary>
    private SetValue ApplyToEachElement(Unary unary, SetValue set)
    {
        List<SetElement> results = [];
        foreach (var (when, value) in SmvConversions.ListElements(set, unary))
        {
            var result = undefinedCases.Under(when, () => Apply(unary, value));
            results.Add(new SetElement(when, result));
        }

        return new SetValue(results);
    }

    private SetValue ApplyToEachPair(Binary binary, SmvValue left, SmvValue right)
    {
        if (convert.IsStrict)
        {
            string message = $"'{binary.Operator}' cannot be applied to a set";
            string? hint = binary.Operator == "=" ? "test for membership with 'in'" : null;
            throw new InputException(DiagnosticCode.TypeMismatch, binary.Place, message, hint);
        }

        var leftElements = SmvConversions.ListElements(left, binary.Left);
        var rightElements = SmvConversions.ListElements(right, binary.Right);
        if ((long)leftElements.Count * rightElements.Count > MaxCombinations)
        {
            string message = $"these sets have more than {MaxCombinations:N0} combinations";
            throw new InputException(DiagnosticCode.TooLarge, binary.Place, message);
        }

        List<SetElement> results = [];
        foreach (var a in leftElements)
        {
            foreach (var b in rightElements)
            {
                var when = graph.And(a.When, b.When);
                var result = undefinedCases.Under(when, () => Apply(binary, a.Value, b.Value));
                results.Add(new SetElement(when, result));
            }
        }

        return new SetValue(results);
    }

    private BooleanValue ApplyToBooleans(Binary binary, SmvValue left, SmvValue right)
    {
        var a = convert.ToBoolean(left, binary.Left);
        var b = convert.ToBoolean(right, binary.Right);
        return new BooleanValue(graph.Apply(LogicOperatorOf(binary), a, b));
    }

    private WordValue Concatenate(Binary binary, SmvValue left, SmvValue right)
    {
        var lowBits = convert.ToWord(right, binary.Right).Bits;
        var highBits = convert.ToWord(left, binary.Left).Bits;
        return new WordValue([.. lowBits, .. highBits], Signed: false);
    }

    private WordValue ApplyToWords(Binary binary, SmvValue left, SmvValue right)
    {
        var (a, b) = comparisons.RequireMatchingWords(left, right, binary);
        var bits = binary.Operator switch
        {
            "+" or "-" or "*" => graph.Apply(ArithmeticOperatorOf(binary), a.Bits, b.Bits, a.Signed),
            "/" or "mod" => DivideWords(binary, a, b),
            "**" => throw comparisons.Incompatible(left, right, binary),
            _ => graph.Apply(LogicOperatorOf(binary), a.Bits, b.Bits),
        };
        return a with { Bits = bits };
    }

    /// <summary>The quotient or the remainder. Division by zero has the result that SMT-LIB gives it.</summary>
    private Literal[] DivideWords(Binary binary, WordValue dividend, WordValue divisor)
    {
        string resultForZero = binary.Operator switch
        {
            "mod" => "which gives the dividend",
            _ when dividend.Signed => "which gives -1, or 1 for a negative dividend",
            _ => "which gives the largest word",
        };
        undefinedCases.AddCornerCase(graph.IsZero(divisor.Bits), binary.Place, "this divides by zero", resultForZero);
        var (quotient, remainder) = graph.Divide(dividend.Bits, divisor.Bits, dividend.Signed);
        return binary.Operator == "/" ? quotient : remainder;
    }

    private WordValue Shift(Binary binary, WordValue word, SmvValue amount)
    {
        var distance = ShiftDistance(amount, binary.Right, word.Bits.Length);
        bool isLeft = binary.Operator == "<<";
        var filler = !isLeft && word.Signed ? word.Bits[^1] : Literal.False;
        return word with { Bits = graph.Shift(word.Bits, distance, isLeft, filler) };
    }

    /// <summary>The bits of a shift's distance. Too far is a corner case for a word, and undefined otherwise.</summary>
    private Literal[] ShiftDistance(SmvValue amount, Expression source, int width)
    {
        string message = $"this shift is not by 0 to {width} bits";
        if (amount is WordValue { Signed: false } word)
        {
            var isTooFar = !graph.InRange(word.ToInteger(), 0, width);
            undefinedCases.AddCornerCase(isTooFar, source.Place, message, "so all bits are shifted out");
            return word.Bits;
        }

        var distance = amount is BooleanValue boolean
            ? BoundedInteger.FromBits([boolean.Bit])
            : convert.ToInteger(amount, source);
        undefinedCases.Raise(!graph.InRange(distance, 0, width), source.Place, message);
        return distance.BitsFrom(graph, 0, BitVectors.WidthFor(width));
    }

    private BoundedInteger ApplyToIntegers(Binary binary, SmvValue left, SmvValue right)
    {
        var a = convert.ToInteger(left, binary.Left);
        var b = convert.ToInteger(right, binary.Right);
        if (BitsInBounds(a) + BitsInBounds(b) > MaxBitsInBounds)
        {
            const string Message = "these numbers are too large to calculate with";
            throw new InputException(DiagnosticCode.TooLarge, binary.Place, Message);
        }

        return binary.Operator switch
        {
            "+" or "-" or "*" => graph.Apply(ArithmeticOperatorOf(binary), a, b),
            "**" => Power(binary, a, b),
            _ => DivideIntegers(binary, a, b),
        };
    }

    /// <summary>The quotient or the remainder. NuSMV rounds towards zero, and the older dialects round down.</summary>
    private BoundedInteger DivideIntegers(Binary binary, BoundedInteger dividend, BoundedInteger divisor)
    {
        undefinedCases.Raise(graph.Equal(divisor, BoundedInteger.Constant(0)), binary.Place, "this divides by zero");
        var (quotient, remainder) = graph.Divide(dividend, divisor, roundDown: !convert.IsStrict);
        return binary.Operator == "/" ? quotient : remainder;
    }
}
