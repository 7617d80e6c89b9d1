using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Languages.WordLevel.Arithmetic;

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
        // Two's complement with its sign inverted counts up from the most negative value.
        var offset = signed ? -(BigInteger.One << (bits.Length - 1)) : 0;
        Literal[] biased = signed ? [.. bits[..^1], !bits[^1]] : bits;
        return BitVectors.ConstantValue(biased) is { } known
            ? Constant(offset + known)
            : new(offset, biased, offset, offset + (BigInteger.One << bits.Length) - 1);
    }

    /// <summary>The low bits of this integer minus another offset.</summary>
    public Literal[] BitsFrom(Aig graph, BigInteger offset, int width)
    {
        if (ConstantValue is { } known)
        {
            return BitVectors.Constant(known - offset, width);
        }

        var resized = BitVectors.Resize(Bits, width);
        return offset == Offset ? resized : graph.Add(resized, BitVectors.Constant(Offset - offset, width));
    }

    /// <summary>Inverting n bits gives 2^n - 1 minus their value, so this takes no gates.</summary>
    public BoundedInteger Negated() =>
        new(-Offset - (BigInteger.One << Bits.Length) + 1, BitVectors.Invert(Bits), -Max, -Min);

    public BigInteger ValueIn(Valuation valuation)
    {
        var levels = Array.ConvertAll(Bits, bit => Literal.Of(valuation[bit]));
        return Offset + BitVectors.ConstantValue(levels)!.Value;
    }
}
