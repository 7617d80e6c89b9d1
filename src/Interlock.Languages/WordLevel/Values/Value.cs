using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Values;

/// <summary>
/// What an expression gives, as gates. Values are never changed, so whatever is the same object needs no multiplexer.
/// A front end derives from this what only its own expressions can give, such as a literal that awaits its type.
/// </summary>
internal abstract class Value
{
    /// <summary>Its type; null only where the context has yet to give it one.</summary>
    public abstract DataType? KnownType { get; }

    /// <summary>Whether it can stand where a type is needed, whatever that type's range.</summary>
    public virtual bool Fits(DataType type) => type.Accepts(KnownType!);
}

/// <summary>A value whose type is settled. Only these can be stored, compared and chosen between.</summary>
internal abstract class Typed(DataType type) : Value
{
    public DataType Type => type;

    public override DataType KnownType => type;

    /// <summary>The value of a discrete type at a position.</summary>
    public static Typed At(DataType type, BigInteger position)
    {
        if (type.Kind != TypeKind.Bit)
        {
            return new Number(type, BoundedInteger.Constant(position));
        }

        if (type.Literals.Count == 2)
        {
            return new Bit(type, Literal.Of(position.IsOne));
        }

        char level = type.Literals[(int)position][1];
        return new Bit(type, Literal.Of(level is '1' or 'H'), level is '0' or '1' ? null : level);
    }
}

/// <summary>
/// One wire, or a constant at one of the further levels of IEEE 1164, which no wire can carry: the weak 'L' and 'H',
/// the wildcard '-', or an unknown such as 'X'.
/// </summary>
internal sealed class Bit(DataType type, Literal wire, char? special = null) : Typed(type)
{
    public Literal Wire => wire;

    public char? Special => special;

    /// <summary>In hardware it may be either level.</summary>
    public bool IsUnknown => special is not (null or 'L' or 'H');
}

/// <summary>An integer, or an enumeration literal by its position.</summary>
internal sealed class Number(DataType type, BoundedInteger amount) : Typed(type)
{
    public BoundedInteger Amount => amount;
}

internal sealed class Real(DataType type, double amount) : Typed(type)
{
    public double Amount => amount;
}

/// <summary>An array from left to right, or a record.</summary>
internal sealed class Composite(DataType type, Typed[] items) : Typed(type)
{
    public Typed[] Items => items;
}
