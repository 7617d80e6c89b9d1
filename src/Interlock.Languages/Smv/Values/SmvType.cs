using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>The type of a variable, and how its values are stored in bits.</summary>
internal abstract class SmvType
{
    public abstract int Width { get; }

    /// <summary>The number of values. They have the codes from 0 up.</summary>
    public virtual BigInteger Count => BigInteger.One << Width;

    public SourceForm Form => new(Test, Count <= SourceForm.MostValues ? Values() : null);

    public abstract SmvValue Read(Literal[] bits);

    public abstract string Format(BigInteger code);

    /// <summary>The code that <see cref="Format"/> writes as a text, if there is one.</summary>
    public BigInteger? Parse(string text)
    {
        var number = BigInteger.TryParse(
            text.AsSpan(text.LastIndexOf('_') + 1),
            System.Globalization.CultureInfo.InvariantCulture,
            out var parsed
        )
            ? parsed
            : 0;
        var code = this switch
        {
            EnumerationType enumeration => enumeration.Constants.Constants.IndexOf(text),
            RangeType range => number - range.Low,
            WordType => text.StartsWith('-') ? Count - number : number,
            _ => text == "TRUE" ? 1 : number,
        };
        return code >= 0 && code < Count && Format(code) == text ? code : null;
    }

    /// <summary>Whether the bits hold the code of a value.</summary>
    public Literal IsValid(Aig graph, Literal[] bits) => !graph.Less(BitVectors.Constant(Count - 1, Width), bits);

    private IEnumerable<string> Values()
    {
        for (int code = 0; code < Count; code++)
        {
            yield return Format(code);
        }
    }

    private string Test(string name, int bit) =>
        this switch
        {
            BooleanType => name,
            WordType => $"{name}[{bit}:{bit}] = 0ub1_1",
            RangeType range when Count > 16 => $"((({name} - ({range.Low})) / {BigInteger.One << bit}) mod 2) = 1",
            _ => $"{name} in {{{string.Join(", ", Values().Where((_, code) => ((code >> bit) & 1) == 1))}}}",
        };
}

internal sealed class BooleanType(bool asDigits) : SmvType
{
    public override int Width => 1;

    public override SmvValue Read(Literal[] bits) => new BooleanValue(bits[0]);

    public override string Format(BigInteger code) =>
        asDigits ? Enumeration.TextOf(code)
        : code.IsZero ? "FALSE"
        : "TRUE";

    public override string ToString() => "boolean";
}

internal sealed class RangeType(BigInteger low, BigInteger high) : SmvType
{
    public BigInteger Low => low;

    public BigInteger High => high;

    public override int Width { get; } = BitVectors.WidthFor(high - low);

    public override BigInteger Count => high - low + 1;

    public override SmvValue Read(Literal[] bits) =>
        BitVectors.ConstantValue(bits) is { } code
            ? IntegerValue.Of(low + code)
            : new IntegerValue(new BoundedInteger(low, bits, low, high));

    public override string Format(BigInteger code) => Enumeration.TextOf(low + code);

    public override string ToString() => $"{Enumeration.TextOf(low)}..{Enumeration.TextOf(high)}";
}

internal sealed class EnumerationType(Enumeration constants) : SmvType
{
    public Enumeration Constants => constants;

    public override int Width => constants.Width;

    public override BigInteger Count => constants.Constants.Count;

    public override SmvValue Read(Literal[] bits) => new EnumerationValue(constants, bits);

    public override string Format(BigInteger code) => constants.Constants[(int)code];

    public override string ToString() =>
        $"{{{string.Join(", ", constants.Constants.Take(8))}{(Count > 8 ? ", ..." : "")}}}";
}

internal sealed class WordType(int width, bool signed) : SmvType
{
    public bool Signed => signed;

    public override int Width => width;

    public override SmvValue Read(Literal[] bits) => new WordValue(bits, signed);

    public override string Format(BigInteger code) =>
        signed && code >= Count / 2
            ? $"-0sd{width}_{Enumeration.TextOf(Count - code)}"
            : $"0{(signed ? 's' : 'u')}d{width}_{Enumeration.TextOf(code)}";

    public override string ToString() => $"{(signed ? "signed" : "unsigned")} word[{width}]";
}
