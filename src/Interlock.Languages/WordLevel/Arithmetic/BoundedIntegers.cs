using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Languages.WordLevel.Arithmetic;

/// <summary>
/// Gates for arithmetic on <see cref="BoundedInteger"/>. Each result gets its bounds by interval arithmetic, and just
/// enough bits to span them. Bits that wrap round in that width are then still exact.
/// </summary>
internal static class BoundedIntegers
{
    public static BoundedInteger Add(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        var min = a.Min + b.Min;
        var max = a.Max + b.Max;
        if (b.ConstantValue is { } right)
        {
            return new(a.Offset + right, a.Bits, min, max);
        }

        if (a.ConstantValue is { } left)
        {
            return new(b.Offset + left, b.Bits, min, max);
        }

        var offset = a.Offset + b.Offset;
        int width = BitVectors.WidthFor(max - offset);
        return new(offset, graph.Add(BitVectors.Resize(a.Bits, width), BitVectors.Resize(b.Bits, width)), min, max);
    }

    public static BoundedInteger Multiply(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        BigInteger[] corners = [a.Min * b.Min, a.Min * b.Max, a.Max * b.Min, a.Max * b.Max];
        var min = corners.Aggregate(BigInteger.Min);
        var max = corners.Aggregate(BigInteger.Max);
        int width = BitVectors.WidthFor(max - min);
        return graph.Within(graph.Multiply(a.BitsFrom(graph, 0, width), b.BitsFrom(graph, 0, width)), min, max);
    }

    /// <summary>
    /// Rounds towards zero, or else so that a positive divisor leaves no negative remainder. Dividing by zero gives no
    /// particular value.
    /// </summary>
    public static (BoundedInteger Quotient, BoundedInteger Remainder) Divide(
        this Aig graph,
        BoundedInteger a,
        BoundedInteger b,
        bool roundDown
    )
    {
        var largestDividend = BigInteger.Max(-a.Min, a.Max);
        var largestRemainder = BigInteger.Max(BigInteger.Max(-b.Min, b.Max) - 1, 0);
        bool signed = a.Min < 0 || b.Min < 0;
        int width = BitVectors.WidthFor(BigInteger.Max(largestDividend, largestRemainder + 1)) + (signed ? 1 : 0);
        var bits = graph.Divide(a.BitsFrom(graph, 0, width), b.BitsFrom(graph, 0, width), signed);

        var largestQuotient = signed || b.Min == 0 ? largestDividend : largestDividend / b.Min;
        var quotient = graph.Within(bits.Quotient, signed ? -largestQuotient : 0, largestQuotient, signed);
        var remainder = graph.Within(bits.Remainder, a.Min < 0 ? -largestRemainder : 0, largestRemainder, signed);
        if (!roundDown)
        {
            return (quotient, remainder);
        }

        var isNegative = graph.IsNegative(remainder);
        remainder = graph.Ite(isNegative, graph.Add(remainder, b), remainder);
        quotient = graph.Ite(isNegative, graph.Add(quotient, BoundedInteger.Constant(-1)), quotient);
        if (b.Min > 0)
        {
            // The bounds of a multiplexer cannot tell that it is never negative now.
            var lowBits = remainder.BitsFrom(graph, 0, BitVectors.WidthFor(largestRemainder));
            remainder = graph.Within(lowBits, 0, largestRemainder);
        }

        return (quotient, remainder);
    }

    public static Literal IsNegative(this Aig graph, BoundedInteger value) =>
        graph.Less(value, BoundedInteger.Constant(0));

    public static BoundedInteger Magnitude(this Aig graph, BoundedInteger value) =>
        graph.Ite(graph.IsNegative(value), value.Negated(), value);

    public static BoundedInteger Ite(this Aig graph, Literal condition, BoundedInteger then, BoundedInteger otherwise)
    {
        if (condition.IsConstant)
        {
            return condition == Literal.True ? then : otherwise;
        }

        return graph.Select([condition], [then, otherwise]);
    }

    /// <summary>The first value whose condition is true; the last value has none.</summary>
    public static BoundedInteger Select(
        this Aig graph,
        IReadOnlyList<Literal> conditions,
        IReadOnlyList<BoundedInteger> values
    )
    {
        var min = values[0].Min;
        var max = values[0].Max;
        foreach (var value in values)
        {
            min = BigInteger.Min(min, value.Min);
            max = BigInteger.Max(max, value.Max);
        }

        int width = BitVectors.WidthFor(max - min);
        List<Literal[]> aligned = [.. values.Select(value => value.BitsFrom(graph, min, width))];
        return new(min, graph.Select(conditions, aligned), min, max);
    }

    public static Literal Equal(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        if (a.Max < b.Min || b.Max < a.Min)
        {
            return Literal.False;
        }

        var (left, right) = graph.Align(a, b);
        return graph.Equal(left, right);
    }

    public static Literal Less(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        if (a.Max < b.Min || a.Min >= b.Max)
        {
            return Literal.Of(a.Max < b.Min);
        }

        var (left, right) = graph.Align(a, b);
        return graph.Less(left, right);
    }

    public static Literal InRange(this Aig graph, BoundedInteger value, BigInteger low, BigInteger high) =>
        graph.And(!graph.Less(value, BoundedInteger.Constant(low)), !graph.Less(BoundedInteger.Constant(high), value));

    /// <summary>
    /// Both as unsigned bits over one offset. A constant adapts for free, so the other keeps its own if it can.
    /// </summary>
    private static (Literal[] Left, Literal[] Right) Align(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        var preferred = (a.ConstantValue, b.ConstantValue) switch
        {
            (not null, _) => b.Offset,
            (_, not null) => a.Offset,
            _ => BigInteger.Min(a.Offset, b.Offset),
        };
        var offset = BigInteger.Min(preferred, BigInteger.Min(a.Min, b.Min));
        int width = BitVectors.WidthFor(BigInteger.Max(a.Max, b.Max) - offset);
        return (a.BitsFrom(graph, offset, width), b.BitsFrom(graph, offset, width));
    }

    /// <summary>The integer between the bounds that has these low bits.</summary>
    private static BoundedInteger Within(
        this Aig graph,
        Literal[] bits,
        BigInteger min,
        BigInteger max,
        bool signed = false
    )
    {
        int width = BitVectors.WidthFor(max - min);
        var biased = graph.Add(BitVectors.Resize(bits, width, signed), BitVectors.Constant(-min, width));
        return BitVectors.ConstantValue(biased) is { } known
            ? BoundedInteger.Constant(min + known)
            : new(min, biased, min, max);
    }
}
