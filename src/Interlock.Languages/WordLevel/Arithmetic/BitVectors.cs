using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Languages.WordLevel.Arithmetic;

/// <summary>
/// Gates for arithmetic on vectors of bits, lowest bit first. Operands have equal widths, and results wrap round.
/// </summary>
internal static class BitVectors
{
    /// <summary>The bits that an unsigned number up to the given one needs.</summary>
    public static int WidthFor(BigInteger largest) => (int)largest.GetBitLength();

    /// <summary>The low bits of a number in two's complement.</summary>
    public static Literal[] Constant(BigInteger value, int width)
    {
        var bits = new Literal[width];
        for (int i = 0; i < width; i++, value >>= 1)
        {
            bits[i] = Literal.Of(!value.IsEven);
        }

        return bits;
    }

    /// <summary>The unsigned value, if every bit is constant.</summary>
    public static BigInteger? ConstantValue(Literal[] bits)
    {
        var value = BigInteger.Zero;
        for (int i = bits.Length - 1; i >= 0; i--)
        {
            if (!bits[i].IsConstant)
            {
                return null;
            }

            value = (value << 1) + bits[i].Code;
        }

        return value;
    }

    /// <summary>The low bits of a number as text, highest first.</summary>
    public static string BinaryDigits(BigInteger number, int width) =>
        string.Concat(Enumerable.Range(1, width).Select(place => (number >> (width - place)).IsEven ? '0' : '1'));

    /// <summary>Drops high bits, or adds zeros or copies of the sign.</summary>
    public static Literal[] Resize(Literal[] bits, int width, bool signed = false)
    {
        var resized = new Literal[width];
        for (int i = 0; i < width; i++)
        {
            if (i < bits.Length || signed)
            {
                resized[i] = bits[Math.Min(i, bits.Length - 1)];
            }
        }

        return resized;
    }

    public static Literal[] Invert(Literal[] bits) => Array.ConvertAll(bits, bit => !bit);

    public static Literal[] Pairwise(Literal[] a, Literal[] b, Func<Literal, Literal, Literal> gate)
    {
        var result = new Literal[a.Length];
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = gate(a[i], b[i]);
        }

        return result;
    }

    public static Literal[] Ite(this Aig graph, Literal condition, Literal[] then, Literal[] otherwise) =>
        Pairwise(then, otherwise, (a, b) => graph.Ite(condition, a, b));

    /// <summary>The first vector whose condition is true; the last vector has none.</summary>
    public static Literal[] Select(this Aig graph, IReadOnlyList<Literal> conditions, IReadOnlyList<Literal[]> values)
    {
        var bits = values[^1];
        for (int i = values.Count - 2; i >= 0; i--)
        {
            bits = graph.Ite(conditions[i], values[i], bits);
        }

        return bits;
    }

    public static Literal Equal(this Aig graph, Literal[] a, Literal[] b) => graph.And(Pairwise(a, b, graph.Iff));

    public static Literal IsZero(this Aig graph, Literal[] bits) => !graph.Or(bits);

    public static Literal Less(this Aig graph, Literal[] a, Literal[] b, bool signed = false)
    {
        // This is the borrow of a - b. A sign bit weighs negatively, so there the operands change roles.
        var less = Literal.False;
        for (int i = 0; i < a.Length; i++)
        {
            bool isSign = signed && i == a.Length - 1;
            less = graph.Majority(a[i].NegatedIf(!isSign), b[i].NegatedIf(isSign), less);
        }

        return less;
    }

    public static Literal[] Add(this Aig graph, Literal[] a, Literal[] b, Literal carry = default)
    {
        var sum = new Literal[a.Length];
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = graph.Xor(graph.Xor(a[i], b[i]), carry);
            carry = graph.Majority(a[i], b[i], carry);
        }

        return sum;
    }

    public static Literal[] Subtract(this Aig graph, Literal[] a, Literal[] b) => graph.Add(a, Invert(b), Literal.True);

    public static Literal[] Negate(this Aig graph, Literal[] bits) => graph.Subtract(new Literal[bits.Length], bits);

    public static Literal[] NegateIf(this Aig graph, Literal condition, Literal[] bits) =>
        graph.Ite(condition, graph.Negate(bits), bits);

    public static Literal[] Multiply(this Aig graph, Literal[] a, Literal[] b)
    {
        var product = new Literal[a.Length];
        for (int shift = 0; shift < b.Length; shift++)
        {
            var partial = new Literal[a.Length];
            for (int i = shift; i < a.Length; i++)
            {
                partial[i] = graph.And(a[i - shift], b[shift]);
            }

            product = graph.Add(product, partial);
        }

        return product;
    }

    /// <summary>Division that rounds towards zero, as in C. Dividing by zero gives no particular value.</summary>
    public static (Literal[] Quotient, Literal[] Remainder) Divide(
        this Aig graph,
        Literal[] a,
        Literal[] b,
        bool signed
    )
    {
        if (signed)
        {
            var (magnitude, rest) = graph.Divide(graph.NegateIf(a[^1], a), graph.NegateIf(b[^1], b), signed: false);
            return (graph.NegateIf(graph.Xor(a[^1], b[^1]), magnitude), graph.NegateIf(a[^1], rest));
        }

        // Long division. The remainder stays below the divisor, so with the next bit it needs just one more.
        var quotient = new Literal[a.Length];
        var remainder = new Literal[a.Length];
        Literal[] divisor = [.. b, Literal.False];
        for (int i = a.Length - 1; i >= 0; i--)
        {
            Literal[] partial = [a[i], .. remainder];
            quotient[i] = !graph.Less(partial, divisor);
            remainder = graph.Ite(quotient[i], graph.Subtract(partial, divisor), partial)[..^1];
        }

        return (quotient, remainder);
    }

    /// <summary>Shifts by an unsigned amount of any width; the places that fall empty get the filler.</summary>
    public static Literal[] Shift(this Aig graph, Literal[] bits, Literal[] amount, bool left, Literal filler)
    {
        for (int stage = 0; stage < amount.Length; stage++)
        {
            long distance = 1L << Math.Min(stage, 32);
            var shifted = new Literal[bits.Length];
            for (int i = 0; i < bits.Length; i++)
            {
                long from = left ? i - distance : i + distance;
                shifted[i] = from >= 0 && from < bits.Length ? bits[from] : filler;
            }

            bits = graph.Ite(amount[stage], shifted, bits);
        }

        return bits;
    }

    /// <summary>Rotates by an unsigned amount of any width.</summary>
    public static Literal[] Rotate(this Aig graph, Literal[] bits, Literal[] amount, bool left)
    {
        for (int stage = 0; stage < amount.Length; stage++)
        {
            int distance = (int)BigInteger.ModPow(2, stage, bits.Length);
            int split = left ? bits.Length - distance : distance;
            Literal[] rotated = [.. bits[split..], .. bits[..split]];
            bits = graph.Ite(amount[stage], rotated, bits);
        }

        return bits;
    }

    private static Literal Majority(this Aig graph, Literal a, Literal b, Literal c)
    {
        if (a.IsConstant)
        {
            return a == Literal.True ? graph.Or(b, c) : graph.And(b, c);
        }

        return b.IsConstant ? graph.Majority(b, a, c) : graph.Or(graph.And(a, b), graph.And(c, graph.Or(a, b)));
    }
}
