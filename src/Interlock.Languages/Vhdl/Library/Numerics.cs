using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>
/// VHDL's rules for arithmetic on integers, real numbers, times, and the vectors of <c>numeric_std</c> and its older
/// kin: the types and widths of results. The gates are the word-level layer's.
/// </summary>
internal sealed class Numerics(VhdlElaborator design)
{
    private Aig Draft => design.Draft;

    /// <summary>One operand at least is a real number, and both must be constant.</summary>
    public static Typed OfReals(ArithmeticOperator operation, Typed left, Typed right, SourceSpan place)
    {
        double RealOf(Typed value) => value is Real real ? real.Amount : (double)VhdlEvaluator.Static(value, place);

        double a = RealOf(left);
        double b = RealOf(right);
        double result = operation switch
        {
            ArithmeticOperator.Add => a + b,
            ArithmeticOperator.Subtract => a - b,
            ArithmeticOperator.Multiply => a * b,
            ArithmeticOperator.Divide => a / b,
            ArithmeticOperator.Power => Math.Pow(a, b),
            _ => a - (b * Math.Floor(a / b)),
        };
        if (!double.IsFinite(result))
        {
            throw new InputException(DiagnosticCode.UndefinedValue, place, "this has no finite value");
        }

        bool isTime = left.Type.Is(Standard.Time) || right.Type.Is(Standard.Time);
        return isTime ? Typed.At(Standard.Time, new BigInteger(Math.Round(result))) : new Real(Standard.Real, result);
    }

    /// <summary>An integer's value, a bit's, or a vector's.</summary>
    public BoundedInteger AmountOf(Typed value, bool isSigned)
    {
        if (value is Number number)
        {
            return number.Amount;
        }

        var bits = design.Gates.BitsOf(value);
        return bits.Length == 0
            ? BoundedInteger.Constant(0)
            : BoundedInteger.FromBits(bits, isSigned && value is Composite);
    }

    public Number OfIntegers(ArithmeticOperator operation, Number left, Number right, SourceSpan place)
    {
        var result = design.Arithmetic.Apply(operation, left.Amount, right.Amount, place);
        if (left.Type.Is(Standard.Time) || right.Type.Is(Standard.Time))
        {
            bool isRatio = operation == ArithmeticOperator.Divide && right.Type.Is(Standard.Time);
            return isRatio ? Standard.Of(result) : new Number(Standard.Time, result);
        }

        // A constant such as 2**32 - 1 is worked out exactly; only what the design computes has 32 bits.
        bool mayOverflow = result.ConstantValue is null && (result.Min < int.MinValue || result.Max > int.MaxValue);
        return mayOverflow
            ? (Number)design.Typing.Fit(Standard.Of(result), Standard.Integer, place)
            : new Number(left.Type.Unconstrained(), result);
    }

    /// <summary>Arithmetic where one operand at least is a vector.</summary>
    public Literal[] OfVectors(
        ArithmeticOperator operation,
        NumericOperand left,
        NumericOperand right,
        SourceSpan place
    )
    {
        // An unsigned vector needs one more bit beside a signed one. Anything else is as wide as the vector beside it.
        bool isSigned = left.IsSigned || right.IsSigned;
        int? WidthOf(NumericOperand operand) =>
            operand.Value is Composite vector ? vector.Items.Length + (isSigned && !operand.IsSigned ? 1 : 0) : null;

        int leftWidth = WidthOf(left) ?? WidthOf(right)!.Value;
        int rightWidth = WidthOf(right) ?? leftWidth;
        switch (operation)
        {
            case ArithmeticOperator.Divide:
                return Divide(operation, left, right, leftWidth, place);
            case ArithmeticOperator.Remainder or ArithmeticOperator.Modulo:
                return Divide(operation, left, right, rightWidth, place);
            default:
                int width =
                    operation == ArithmeticOperator.Multiply ? leftWidth + rightWidth : Math.Max(leftWidth, rightWidth);
                var a = Widened(left, leftWidth, width, isSigned);
                var b = Widened(right, rightWidth, width, isSigned);
                return Draft.Apply(operation, a, b, isSigned);
        }
    }

    /// <summary>Shifts or rotates a vector, whose type stays. A negative distance goes the other way.</summary>
    /// <param name="symbol">The operator, such as <c>sll</c>.</param>
    /// <param name="vector">What is moved.</param>
    /// <param name="distance">How far.</param>
    /// <param name="isSigned">Null if the vector is no number: then an arithmetic shift copies either end.</param>
    public Composite Shift(string symbol, Composite vector, BoundedInteger distance, bool? isSigned)
    {
        var bits = design.Gates.BitsOf(vector);
        bool isLeft = symbol is "sll" or "sla" or "rol";
        var result = bits;
        if (bits.Length > 0)
        {
            result =
                distance.Min >= 0
                    ? Moved(isLeft, distance)
                    : Draft.Ite(
                        Draft.IsNegative(distance),
                        Moved(!isLeft, distance.Negated()),
                        Moved(isLeft, distance)
                    );
        }

        // VHDL's own shifts keep the indices. Those of the packages number the result anew.
        var shifted = Standard.Vector(vector.Type, result);
        bool isPredefined = isSigned is null && !vector.Type.Is(Standard.LogicVector);
        return isPredefined ? new Composite(vector.Type, shifted.Items) : shifted;

        Literal[] Moved(bool toLeft, BoundedInteger amount)
        {
            var amountBits = amount.BitsFrom(Draft, 0, BitVectors.WidthFor(BigInteger.Max(amount.Max, 0)));
            if (symbol is "rol" or "ror")
            {
                return Draft.Rotate(bits, amountBits, toLeft);
            }

            bool copiesEnd = symbol is "sla" or "sra" && (isSigned is null || (isSigned.Value && !toLeft));
            var end = toLeft ? bits[0] : bits[^1];
            return Draft.Shift(bits, amountBits, toLeft, copiesEnd ? end : Literal.False);
        }
    }

    /// <summary>
    /// An operand's bits in the result's width. An integer is first cut to the width that it was given.
    /// </summary>
    private Literal[] Widened(NumericOperand operand, int givenWidth, int width, bool isResultSigned)
    {
        if (operand.Value is Number number)
        {
            return BitVectors.Resize(
                number.Amount.BitsFrom(Draft, 0, givenWidth),
                width,
                isResultSigned && givenWidth > 0
            );
        }

        bool hasSignBit = operand is { Value: Composite, IsSigned: true } && givenWidth > 0;
        return BitVectors.Resize(design.Gates.BitsOf(operand.Value), width, hasSignBit);
    }

    private Literal[] Divide(
        ArithmeticOperator operation,
        NumericOperand left,
        NumericOperand right,
        int width,
        SourceSpan place
    )
    {
        var dividend = AmountOf(left.Value, left.IsSigned);
        var divisor = AmountOf(right.Value, right.IsSigned);
        var exact = design.Arithmetic.Apply(operation, dividend, divisor, place);
        var bits = exact.BitsFrom(Draft, 0, width);
        bool isSigned = left.IsSigned || right.IsSigned;
        if (!isSigned || width == 0 || (left.Value is Composite && right.Value is Composite))
        {
            return bits;
        }

        // Beside an integer, numeric_std divides in as many bits as that needs, and then resizes, which keeps the sign.
        var limit = BigInteger.One << (width - 1);
        if (operation == ArithmeticOperator.Divide && right.Value is Number)
        {
            return Draft.Ite(Draft.InRange(divisor, -limit, limit - 1), bits, BitVectors.Constant(0, width));
        }

        var sign = Draft.IsNegative(exact);
        if (operation == ArithmeticOperator.Divide)
        {
            sign = Draft.Or(sign, QuotientOverflows(dividend, divisor, limit));
        }

        return [.. bits[..^1], sign];
    }

    /// <summary>Whether the lowest number of some width, which is no less than a limit's, is divided by -1.</summary>
    private Literal QuotientOverflows(BoundedInteger dividend, BoundedInteger divisor, BigInteger limit)
    {
        var isLowest = Literal.False;
        for (var lowest = -limit; lowest >= dividend.Min; lowest *= 2)
        {
            isLowest = Draft.Or(isLowest, Draft.Equal(dividend, BoundedInteger.Constant(lowest)));
        }

        return Draft.And(isLowest, Draft.Equal(divisor, BoundedInteger.Constant(-1)));
    }
}
