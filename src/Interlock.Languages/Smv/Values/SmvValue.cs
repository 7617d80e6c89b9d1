using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>What an expression is worth, as gates over the model's bits.</summary>
internal abstract record SmvValue
{
    /// <summary>Its type, for messages.</summary>
    public abstract string Description { get; }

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
internal sealed record EnumerationValue(Enumeration Constants, Literal[] Bits) : SmvValue
{
    public override string Description => Constants.HasSymbols ? "a symbolic value" : "an integer";

    public override IEnumerable<Literal> Literals => Bits;

    public Literal Is(Aig graph, int position) => graph.Equal(Bits, BitVectors.Constant(position, Bits.Length));

    public override SmvValue Map(Func<Literal, Literal> replace) => this with { Bits = [.. Bits.Select(replace)] };
}

internal sealed record WordValue(Literal[] Bits, bool Signed) : SmvValue
{
    public override string Description => $"{(Signed ? "a signed" : "an unsigned")} word[{Bits.Length}]";

    public override IEnumerable<Literal> Literals => Bits;

    public override SmvValue Map(Func<Literal, Literal> replace) => this with { Bits = [.. Bits.Select(replace)] };
}

/// <summary>A free choice among those elements whose condition is true.</summary>
internal sealed record SetValue(List<SetElement> Choices) : SmvValue
{
    public override string Description => "a set";

    public override IEnumerable<Literal> Literals =>
        Choices.SelectMany(choice => choice.Element.Literals.Append(choice.When));

    public static List<SetElement> ChoicesOf(SmvValue value) =>
        value is SetValue set ? set.Choices : [new SetElement(Literal.True, value)];

    public override SmvValue Map(Func<Literal, Literal> replace) =>
        new SetValue(Choices.ConvertAll(choice => new SetElement(replace(choice.When), choice.Element.Map(replace))));
}

internal sealed record SetElement(Literal When, SmvValue Element);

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
    public override string Description => Keys is [['[', ..], ..] ? "an array" : "a structure";

    public override IEnumerable<Literal> Literals => Parts.SelectMany(part => part.Literals);

    public override SmvValue Map(Func<Literal, Literal> replace) =>
        this with
        {
            Parts = Parts.ConvertAll(part => part.Map(replace)),
        };
}
