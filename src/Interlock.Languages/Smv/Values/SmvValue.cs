using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// The symbolic value of an expression: gates over the model's bits, which give its value in each state or step.
/// </summary>
internal abstract record SmvValue
{
    /// <summary>Its type, for messages.</summary>
    public abstract string Description { get; }

    /// <summary>All literals that it is made of.</summary>
    public abstract IEnumerable<Literal> Literals { get; }

    /// <summary>The same value with each of its literals replaced.</summary>
    public abstract SmvValue Map(Func<Literal, Literal> replace);
}

internal sealed record BooleanValue(Literal Bit) : SmvValue
{
    public override string Description => "a boolean";

    public override IEnumerable<Literal> Literals => [Bit];

    public override SmvValue Map(Func<Literal, Literal> replace) => new BooleanValue(replace(Bit));
}

internal sealed record IntegerValue(BoundedInteger Number) : SmvValue
{
    public override string Description => "an integer";

    public override IEnumerable<Literal> Literals => Number.Bits;

    public static IntegerValue Of(BigInteger constant) => new(BoundedInteger.Constant(constant));

    public override SmvValue Map(Func<Literal, Literal> replace) =>
        new IntegerValue(Number with { Bits = [.. Number.Bits.Select(replace)] });
}

/// <summary>One of a list of constants; the bits give its position in the list.</summary>
internal sealed record EnumerationValue(Enumeration Enumeration, Literal[] Bits) : SmvValue
{
    public override string Description => Enumeration.HasSymbols ? "a symbolic value" : "an integer";

    public override IEnumerable<Literal> Literals => Bits;

    /// <summary>Whether it is the constant at a position of the list.</summary>
    public Literal HasPosition(Aig graph, int position) =>
        graph.Equal(Bits, BitVectors.Constant(position, Bits.Length));

    public override SmvValue Map(Func<Literal, Literal> replace) => this with { Bits = [.. Bits.Select(replace)] };
}

/// <summary>A bit vector, with its least significant bit first.</summary>
internal sealed record WordValue(Literal[] Bits, bool Signed) : SmvValue
{
    public bool HasTypeOf(WordValue other) => Signed == other.Signed && Bits.Length == other.Bits.Length;

    public BoundedInteger ToInteger() => BoundedInteger.FromBits(Bits, Signed);

    public override string Description => $"{(Signed ? "a signed" : "an unsigned")} word[{Bits.Length}]";

    public override IEnumerable<Literal> Literals => Bits;

    public override SmvValue Map(Func<Literal, Literal> replace) => this with { Bits = [.. Bits.Select(replace)] };
}

/// <summary>A nondeterministic choice among those elements whose condition is true.</summary>
internal sealed record SetValue(List<SetElement> Elements) : SmvValue
{
    public override string Description => "a set";

    public override IEnumerable<Literal> Literals =>
        Elements.SelectMany(element => element.Value.Literals.Append(element.When));

    /// <summary>The elements of a set. Any other value counts as the set that holds just it.</summary>
    public static List<SetElement> ElementsOf(SmvValue value) =>
        value is SetValue set ? set.Elements : [new SetElement(Literal.True, value)];

    public override SmvValue Map(Func<Literal, Literal> replace) =>
        new SetValue(Elements.ConvertAll(element => new SetElement(replace(element.When), element.Value.Map(replace))));
}

/// <summary>A value that is in a set when a condition is true.</summary>
internal sealed record SetElement(Literal When, SmvValue Value);

/// <summary>All integers between two bounds. It occurs only as an element of a set.</summary>
internal sealed record RangeValue(BigInteger Low, BigInteger High) : SmvValue
{
    public override string Description => "a range of integers";

    public override IEnumerable<Literal> Literals => [];

    public override SmvValue Map(Func<Literal, Literal> replace) => this;
}

/// <summary>A whole array or structure. The keys are those of <see cref="Elaboration.Entity.Children"/>.</summary>
internal sealed record AggregateValue(List<string> Keys, List<SmvValue> Parts) : SmvValue
{
    /// <summary>An array's keys are its subscripts, brackets included.</summary>
    public bool IsArray => Keys is [['[', ..], ..];

    public override string Description => IsArray ? "an array" : "a structure";

    public override IEnumerable<Literal> Literals => Parts.SelectMany(part => part.Literals);

    public SmvValue PartAt(string key) => Parts[Keys.IndexOf(key)];

    public override SmvValue Map(Func<Literal, Literal> replace) =>
        this with
        {
            Parts = Parts.ConvertAll(part => part.Map(replace)),
        };
}
