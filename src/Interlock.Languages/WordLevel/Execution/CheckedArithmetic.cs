using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>
/// Exact arithmetic on integers, for a design that goes on where a simulation would stop. A division by zero fails a
/// run-time check and gives any value, so that no proof can rest on what it gives.
/// </summary>
internal sealed class CheckedArithmetic(Aig draft, ExecutionStack executions, Func<Literal> anyLevel)
{
    /// <summary>
    /// The largest exponent of a constant, and the most bits of a base. It keeps numbers to some megabytes.
    /// </summary>
    private const int LargestExponent = 4096;

    /// <summary>The power of a signal is that many multipliers in a row.</summary>
    private const int LargestExponentOfSignal = 8;

    /// <summary>The largest power of 2 that fits a signed integer of 32 bits.</summary>
    private const int LargestShift = 30;

    public BoundedInteger Apply(ArithmeticOperator operation, BoundedInteger a, BoundedInteger b, SourceSpan place) =>
        operation switch
        {
            ArithmeticOperator.Multiply when a.ConstantValue * b.ConstantValue is { } product =>
                BoundedInteger.Constant(product),
            ArithmeticOperator.Add or ArithmeticOperator.Subtract or ArithmeticOperator.Multiply => draft.Apply(
                operation,
                a,
                b
            ),
            ArithmeticOperator.Power => Power(a, b, place),
            _ => Divide(operation, a, b, place),
        };

    private BoundedInteger Power(BoundedInteger radix, BoundedInteger exponent, SourceSpan place)
    {
        int largest = radix.ConstantValue is null ? LargestExponentOfSignal : LargestExponent;
        bool isBaseSmall = radix.Max.GetBitLength() <= LargestExponent;
        if (isBaseSmall && exponent.ConstantValue is { Sign: >= 0 } count && count <= largest)
        {
            return radix.ConstantValue is { } known
                ? BoundedInteger.Constant(BigInteger.Pow(known, (int)count))
                : Enumerable.Repeat(radix, (int)count).Aggregate(BoundedInteger.Constant(1), draft.Multiply);
        }

        string message = $"the exponent in {place.Quoted} leaves its range, 0 to {LargestShift}";
        executions.Current.Check(!draft.InRange(exponent, 0, LargestShift), place, message);
        if (radix.ConstantValue != 2)
        {
            const string Hint = "the exponent must be a small constant, or the base 2";
            throw new InputException(DiagnosticCode.Unsupported, place, "this power is not supported", Hint);
        }

        // A power of 2 has just the bit that its exponent names.
        var positions = Enumerable.Range(0, (int)BigInteger.Clamp(exponent.Max, 0, LargestShift) + 1);
        return BoundedInteger.FromBits([
            .. positions.Select(bit => draft.Equal(exponent, BoundedInteger.Constant(bit))),
        ]);
    }

    private BoundedInteger Divide(ArithmeticOperator operation, BoundedInteger a, BoundedInteger b, SourceSpan place)
    {
        // Dropping or keeping low bits rounds down. That is right for a modulus, and for all that is not negative.
        if (b.ConstantValue is { IsPowerOfTwo: true } power && (a.Min >= 0 || operation == ArithmeticOperator.Modulo))
        {
            int shift = BitVectors.WidthFor(power - 1);
            return operation == ArithmeticOperator.Divide
                ? BoundedInteger.FromBits(a.BitsFrom(draft, 0, Math.Max(shift, BitVectors.WidthFor(a.Max)))[shift..])
                : BoundedInteger.FromBits(a.BitsFrom(draft, 0, shift));
        }

        var isByZero = draft.Equal(b, BoundedInteger.Constant(0));
        var check = executions.Current.Check(isByZero, place, $"{place.Quoted} divides by zero");
        var result = DivideByNonZero(operation, a, b);
        if (isByZero == Literal.False)
        {
            return result;
        }

        // This many bits cover every value that a divider for these operands could give.
        int width = 1 + BitVectors.WidthFor(BigInteger.Max(a.Max - a.Min, b.Max - b.Min) + BigInteger.Abs(a.Min));
        Literal[] any = [.. Enumerable.Range(0, width).Select(_ => anyLevel())];
        check?.Affects(any);
        return draft.Ite(isByZero, BoundedInteger.FromBits(any, signed: true), result);
    }

    private BoundedInteger DivideByNonZero(ArithmeticOperator operation, BoundedInteger a, BoundedInteger b)
    {
        var (quotient, remainder) =
            a.ConstantValue is { } x && b.ConstantValue is { IsZero: false } y
                ? (BoundedInteger.Constant(x / y), BoundedInteger.Constant(x % y))
                : draft.Divide(a, b, roundDown: false);

        // A remainder has the dividend's sign, and a modulus the divisor's. Where they differ, it is by one divisor.
        var signsDiffer = draft.Xor(draft.IsNegative(remainder), draft.IsNegative(b));
        var needsCorrection = draft.And(signsDiffer, !draft.Equal(remainder, BoundedInteger.Constant(0)));
        if (operation == ArithmeticOperator.Divide)
        {
            return quotient;
        }

        return operation == ArithmeticOperator.Remainder || needsCorrection == Literal.False
            ? remainder
            : draft.Ite(needsCorrection, draft.Add(remainder, b), remainder);
    }
}
