using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;

namespace Interlock.Languages.Vhdl.Values;

/// <summary>What an expression gives, as gates. Values are never changed, so whatever is the same object needs no multiplexer.</summary>
internal abstract class Value
{
    /// <summary>Its type; null only where the context has yet to give it one.</summary>
    public abstract VhdlType? KnownType { get; }

    public virtual bool Fits(VhdlType type) => type.Accepts(KnownType!);
}

internal abstract class Typed(VhdlType type) : Value
{
    public VhdlType Type => type;

    public override VhdlType KnownType => type;

    /// <summary>The value of a discrete type at a position.</summary>
    public static Typed At(VhdlType type, BigInteger position) =>
        type.Kind != TypeKind.Bit ? new Number(type, BoundedInteger.Constant(position))
        : type.Literals.Count == 2 ? new Bit(type, Literal.Of(position.IsOne))
        : type.Literals[(int)position][1] is var level && level is '0' or '1' ? new Bit(type, Literal.Of(level == '1'))
        : new Bit(type, Literal.Of(level == 'H'), level);
}

/// <summary>One wire, or a constant such as <c>'X'</c> that no wire can carry.</summary>
internal sealed class Bit(VhdlType type, Literal wire, char? special = null) : Typed(type)
{
    public Literal Wire => wire;

    public char? Special => special;

    /// <summary>In hardware it may be either level.</summary>
    public bool IsUnknown => special is not (null or 'L' or 'H');
}

/// <summary>An integer, or an enumeration literal by its position.</summary>
internal sealed class Number(VhdlType type, BoundedInteger amount) : Typed(type)
{
    public BoundedInteger Amount => amount;
}

internal sealed class Real(VhdlType type, double amount) : Typed(type)
{
    public double Amount => amount;
}

/// <summary>An array from left to right, or a record.</summary>
internal sealed class Composite(VhdlType type, Typed[] items) : Typed(type)
{
    public Typed[] Items => items;
}

/// <summary>What a process leaves in a scalar of a signal or a variable, and under which condition it has assigned it.</summary>
internal sealed class Stored(Cell cell, Literal[] bits, Literal isAssigned) : Typed(cell.Type)
{
    public Cell Cell => cell;

    public Literal[] Bits => bits;

    public Literal IsAssigned => isAssigned;
}

/// <summary>A literal, an aggregate or the like, which takes its type from where it stands.</summary>
/// <param name="place">Where it is written.</param>
/// <param name="fits">Whether it can have a type.</param>
/// <param name="convert">Gives it one of those.</param>
/// <param name="usual">Its type where nothing asks for another.</param>
/// <param name="isFirm">An operand of its own has that type, so it is more than a guess.</param>
internal sealed class Untyped(
    SourceSpan place,
    Func<VhdlType, bool> fits,
    Func<VhdlType, Typed> convert,
    VhdlType? usual = null,
    bool isFirm = false
) : Value
{
    public override VhdlType? KnownType => isFirm ? usual : null;

    public VhdlType? Usual => usual;

    public Typed AsUsual =>
        usual is not null && fits(usual)
            ? convert(usual)
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"the type of {place.Quoted} is not clear here",
                "qualify it, as in unsigned'(...)"
            );

    public override bool Fits(VhdlType type) => fits(type);

    public Typed As(VhdlType type) =>
        fits(type)
            ? convert(type)
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"{place.Quoted} cannot be of type {type.Name}"
            );
}
