using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>The type of a scalar variable. Each of its values has a code, the number that its bits hold.</summary>
internal abstract class SmvType
{
    public abstract int Width { get; }

    /// <summary>The number of values. They have the codes from 0 up.</summary>
    public virtual BigInteger Count => BigInteger.One << Width;

    /// <summary>What is needed to write about a variable of this type in generated SMV.</summary>
    public SourceForm Form => new(BitTest, Count <= SourceForm.MostValues ? Values() : null);

    /// <summary>The same type as plain data, which stays on the circuit.</summary>
    public abstract SignalType SignalType { get; }

    /// <summary>The value whose code some bits hold.</summary>
    public abstract SmvValue Decode(Literal[] bits);

    /// <summary>The value with a code, as SMV writes it.</summary>
    public abstract string Format(BigInteger code);

    /// <summary>The code that <see cref="Format"/> writes as a text, if there is one.</summary>
    public BigInteger? Parse(string text)
    {
        var code = CandidateCode(text);
        return code >= 0 && code < Count && Format(code) == text ? code : null;
    }

    /// <summary>Whether the bits hold the code of a value.</summary>
    public Literal IsValid(Aig graph, Literal[] bits) => !graph.Less(BitVectors.Constant(Count - 1, Width), bits);

    /// <summary>The integer after a text's last underscore, or in all of a text without one; otherwise 0.</summary>
    protected static BigInteger NumberIn(string text)
    {
        var digits = text.AsSpan(text.LastIndexOf('_') + 1);
        return BigInteger.TryParse(digits, CultureInfo.InvariantCulture, out var number) ? number : 0;
    }

    /// <summary>The code of a well-formed text, and anything for another; <see cref="Parse"/> checks it.</summary>
    protected abstract BigInteger CandidateCode(string text);

    /// <summary>An SMV expression that is true when one bit of a variable's code is set.</summary>
    protected virtual string BitTest(string variable, int bit)
    {
        var valuesWithBit = Values().Where((_, code) => ((code >> bit) & 1) == 1);
        return $"{variable} in {{{string.Join(", ", valuesWithBit)}}}";
    }

    private IEnumerable<string> Values()
    {
        for (int code = 0; code < Count; code++)
        {
            yield return Format(code);
        }
    }
}

/// <summary>The booleans. The older dialects write them as the digits 0 and 1.</summary>
internal sealed class BooleanType(bool asDigits) : SmvType
{
    public override int Width => 1;

    public override SignalType SignalType => SignalType.Boolean(Format(0), Format(1));

    public override SmvValue Decode(Literal[] bits) => new BooleanValue(bits[0]);

    public override string Format(BigInteger code)
    {
        if (asDigits)
        {
            return Enumeration.TextOf(code);
        }

        return code.IsZero ? "FALSE" : "TRUE";
    }

    public override string ToString() => "boolean";

    protected override BigInteger CandidateCode(string text) => text == "TRUE" ? 1 : NumberIn(text);

    protected override string BitTest(string variable, int bit) => variable;
}

/// <summary>The integers between two bounds. A code is the distance from the low bound.</summary>
internal sealed class RangeType(BigInteger low, BigInteger high) : SmvType
{
    /// <summary>Up to this many values, a list of them reads better than arithmetic does.</summary>
    private const int MaxValuesListed = 16;

    public BigInteger Low => low;

    public BigInteger High => high;

    public override int Width { get; } = BitVectors.WidthFor(high - low);

    public override BigInteger Count => high - low + 1;

    public override SignalType SignalType => SignalType.Integer(low, high) with { Offset = low };

    public override SmvValue Decode(Literal[] bits) =>
        BitVectors.ConstantValue(bits) is { } code
            ? IntegerValue.Of(low + code)
            : new IntegerValue(new BoundedInteger(low, bits, low, high));

    public override string Format(BigInteger code) => Enumeration.TextOf(low + code);

    public override string ToString() => $"{Enumeration.TextOf(low)}..{Enumeration.TextOf(high)}";

    protected override BigInteger CandidateCode(string text) => NumberIn(text) - low;

    protected override string BitTest(string variable, int bit) =>
        Count > MaxValuesListed
            ? $"((({variable} - ({low})) / {BigInteger.One << bit}) mod 2) = 1"
            : base.BitTest(variable, bit);
}

/// <summary>A list of constants. A code is a position in the list.</summary>
internal sealed class EnumerationType(Enumeration enumeration) : SmvType
{
    private const int MaxConstantsShown = 8;

    public Enumeration Enumeration => enumeration;

    public override int Width => enumeration.Width;

    public override BigInteger Count => enumeration.Constants.Count;

    public override SignalType SignalType => SignalType.Enumeration(enumeration.Constants);

    public override SmvValue Decode(Literal[] bits) => new EnumerationValue(enumeration, bits);

    public override string Format(BigInteger code) => enumeration.Constants[(int)code];

    public override string ToString()
    {
        string shown = string.Join(", ", enumeration.Constants.Take(MaxConstantsShown));
        string ellipsis = Count > MaxConstantsShown ? ", ..." : "";
        return $"{{{shown}{ellipsis}}}";
    }

    protected override BigInteger CandidateCode(string text) => enumeration.Constants.IndexOf(text);
}

/// <summary>Bit vectors of one width. Signed ones are in two's complement.</summary>
internal sealed class WordType(int width, bool signed) : SmvType
{
    public bool Signed => signed;

    public override int Width => width;

    public override SignalType SignalType => SignalType.BitVector(width, signed);

    public override SmvValue Decode(Literal[] bits) => new WordValue(bits, signed);

    public override string Format(BigInteger code) =>
        signed && code >= Count / 2
            ? $"-0sd{width}_{Enumeration.TextOf(Count - code)}"
            : $"0{(signed ? 's' : 'u')}d{width}_{Enumeration.TextOf(code)}";

    public override string ToString() => $"{(signed ? "signed" : "unsigned")} word[{width}]";

    protected override BigInteger CandidateCode(string text) =>
        text.StartsWith('-') ? Count - NumberIn(text) : NumberIn(text);

    protected override string BitTest(string variable, int bit) => $"{variable}[{bit}:{bit}] = 0ub1_1";
}

/// <summary>A value in the encoding of some type.</summary>
/// <param name="Bits">Its code.</param>
/// <param name="IsOutside">When the type does not have the value, so that the bits mean nothing.</param>
internal readonly record struct EncodedValue(Literal[] Bits, Literal IsOutside);
