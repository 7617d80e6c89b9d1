using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Languages.Arithmetic;

/// <summary>
/// An integer that never overflows: an offset plus unsigned bits, known to lie between two bounds. Adding a constant
/// takes no gates, and the bounds decide many comparisons outright.
/// </summary>
internal sealed record BoundedInteger(BigInteger Offset, Literal[] Bits, BigInteger Min, BigInteger Max)
{
    public BigInteger? ConstantValue => Min == Max ? Min : null;

    public static BoundedInteger Constant(BigInteger value) => new(value, [], value, value);

    /// <summary>The integer that bits stand for when every pattern is possible.</summary>
    public static BoundedInteger FromBits(Literal[] bits, bool signed = false)
    {
        var offset = signed ? -(BigInteger.One << (bits.Length - 1)) : 0;
        Literal[] biased = signed ? [.. bits[..^1], !bits[^1]] : bits;
        return BitVectors.ConstantValue(biased) is { } known
            ? Constant(offset + known)
            : new(offset, biased, offset, offset + (BigInteger.One << bits.Length) - 1);
    }

    /// <summary>The low bits of this integer minus another offset.</summary>
    public Literal[] BitsFrom(Aig graph, BigInteger offset, int width) =>
        ConstantValue is { } known ? BitVectors.Constant(known - offset, width)
        : offset == Offset ? BitVectors.Resize(Bits, width)
        : graph.Add(BitVectors.Resize(Bits, width), BitVectors.Constant(Offset - offset, width));

    public BoundedInteger Negated() =>
        new(-Offset - (BigInteger.One << Bits.Length) + 1, BitVectors.Invert(Bits), -Max, -Min);
}

/// <summary>Gates for arithmetic on <see cref="BoundedInteger"/>.</summary>
internal static class BoundedIntegers
{
    public static BoundedInteger Add(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        BigInteger min = a.Min + b.Min,
            max = a.Max + b.Max;
        if (a.ConstantValue is not null || b.ConstantValue is not null)
        {
            var (variable, constant) = b.ConstantValue is null ? (b, a) : (a, b);
            return new(variable.Offset + constant.Min, variable.Bits, min, max);
        }

        int width = BitVectors.WidthFor(max - a.Offset - b.Offset);
        return new(
            a.Offset + b.Offset,
            graph.Add(BitVectors.Resize(a.Bits, width), BitVectors.Resize(b.Bits, width)),
            min,
            max
        );
    }

    public static BoundedInteger Multiply(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        BigInteger[] corners = [a.Min * b.Min, a.Min * b.Max, a.Max * b.Min, a.Max * b.Max];
        BigInteger min = corners.Aggregate(BigInteger.Min),
            max = corners.Aggregate(BigInteger.Max);
        int width = BitVectors.WidthFor(max - min);
        return graph.Within(graph.Multiply(a.BitsFrom(graph, 0, width), b.BitsFrom(graph, 0, width)), min, max);
    }

    /// <summary>Rounds towards zero, or else so that a positive divisor leaves no negative remainder. Zero gives no particular value.</summary>
    public static (BoundedInteger Quotient, BoundedInteger Remainder) Divide(
        this Aig graph,
        BoundedInteger a,
        BoundedInteger b,
        bool roundDown
    )
    {
        BigInteger largest = BigInteger.Max(-a.Min, a.Max),
            largestRest = BigInteger.Max(BigInteger.Max(-b.Min, b.Max) - 1, 0);
        bool signed = a.Min < 0 || b.Min < 0;
        int width = BitVectors.WidthFor(BigInteger.Max(largest, largestRest + 1)) + (signed ? 1 : 0);
        var (quotientBits, remainderBits) = graph.Divide(
            a.BitsFrom(graph, 0, width),
            b.BitsFrom(graph, 0, width),
            signed
        );
        var quotient = graph.Within(
            quotientBits,
            signed ? -largest : 0,
            signed || b.Min == 0 ? largest : largest / b.Min,
            signed
        );
        var remainder = graph.Within(remainderBits, a.Min < 0 ? -largestRest : 0, largestRest, signed);
        if (!roundDown)
        {
            return (quotient, remainder);
        }

        var negative = graph.Less(remainder, BoundedInteger.Constant(0));
        var raised = graph.Ite(negative, graph.Add(remainder, b), remainder);
        return (
            graph.Ite(negative, graph.Add(quotient, BoundedInteger.Constant(-1)), quotient),
            b.Min > 0
                ? graph.Within(raised.BitsFrom(graph, 0, BitVectors.WidthFor(largestRest)), 0, largestRest)
                : raised
        );
    }

    public static BoundedInteger Ite(
        this Aig graph,
        Literal condition,
        BoundedInteger then,
        BoundedInteger otherwise
    ) =>
        condition.IsConstant
            ? (condition == Literal.True ? then : otherwise)
            : graph.Select([condition], [then, otherwise]);

    /// <summary>The first value whose condition is true; the last value has none.</summary>
    public static BoundedInteger Select(
        this Aig graph,
        IReadOnlyList<Literal> conditions,
        IReadOnlyList<BoundedInteger> values
    )
    {
        BigInteger min = values[0].Min,
            max = values[0].Max;
        foreach (var value in values)
        {
            (min, max) = (BigInteger.Min(min, value.Min), BigInteger.Max(max, value.Max));
        }

        int width = BitVectors.WidthFor(max - min);
        return new(
            min,
            graph.Select(conditions, [.. values.Select(value => value.BitsFrom(graph, min, width))]),
            min,
            max
        );
    }

    public static Literal[] Select(this Aig graph, IReadOnlyList<Literal> conditions, IReadOnlyList<Literal[]> values)
    {
        var bits = values[^1];
        for (int i = values.Count - 2; i >= 0; i--)
        {
            bits = graph.Ite(conditions[i], values[i], bits);
        }

        return bits;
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

    private static (Literal[] Left, Literal[] Right) Align(this Aig graph, BoundedInteger a, BoundedInteger b)
    {
        var offset =
            a.ConstantValue is not null ? b.Offset
            : b.ConstantValue is not null ? a.Offset
            : BigInteger.Min(a.Offset, b.Offset);
        offset = BigInteger.Min(offset, BigInteger.Min(a.Min, b.Min));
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
