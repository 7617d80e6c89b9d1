using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Values;

/// <summary>Gates that choose between typed values, compare them, and turn them into wires and back.</summary>
/// <param name="graph">Where the gates go.</param>
/// <param name="anyLevel">Gives a new wire that may have either level in each cycle.</param>
internal sealed class ValueGates(Aig graph, Func<Literal> anyLevel)
{
    /// <summary>The scalar that some wires carry, lowest first.</summary>
    public static Typed FromBits(DataType type, Literal[] bits)
    {
        if (type.Kind == TypeKind.Bit)
        {
            return new Bit(type, bits[0]);
        }

        // Leading zeros are dropped, so that the bounds say what is known.
        int width = Array.FindLastIndex(bits, bit => bit != Literal.False) + 1;
        bool hasSignBit = type.HasNegativeValues && width == bits.Length;
        return new Number(type, BoundedInteger.FromBits(bits[..width], hasSignBit));
    }

    /// <summary>A value with each of its scalars replaced.</summary>
    public static Typed Map(Typed value, Func<Typed, Typed> replace) =>
        value is Composite whole
            ? new Composite(whole.Type, Array.ConvertAll(whole.Items, item => Map(item, replace)))
            : replace(value);

    /// <summary>The value of a constrained type in which each scalar is the leftmost of its range.</summary>
    public static Typed Leftmost(DataType type) =>
        type.Kind switch
        {
            TypeKind.Real => new Real(type, double.MinValue),
            TypeKind.Array or TypeKind.Record => new Composite(type, [.. type.Parts.Select(Leftmost)]),
            _ => Typed.At(type, type.Extent!.Left),
        };

    /// <summary>An integer itself, or the position of an enumeration literal or a bit in its type.</summary>
    public static BoundedInteger PositionOf(Typed scalar)
    {
        if (scalar is not Bit bit)
        {
            return ((Number)scalar).Amount;
        }

        if (bit.Special is char special)
        {
            return BoundedInteger.Constant(bit.Type.PositionOf(special));
        }

        var level = BoundedInteger.FromBits([bit.Wire]);
        int low = bit.Type.PositionOfLow;
        return new BoundedInteger(level.Offset + low, level.Bits, level.Min + low, level.Max + low);
    }

    public Literal WireOf(Bit bit) => bit.IsUnknown ? anyLevel() : bit.Wire;

    /// <summary>A vector's wires, or a scalar's in the width of a type; lowest first.</summary>
    public Literal[] BitsOf(Typed value, DataType? type = null) =>
        value switch
        {
            Bit bit => [WireOf(bit)],
            Number number => number.Amount.BitsFrom(graph, 0, (type ?? value.Type).Width),
            _ => [.. ((Composite)value).Items.Reverse().Select(item => WireOf((Bit)item))],
        };

    /// <summary>Any value of a constrained type, afresh in each cycle.</summary>
    public Typed Any(DataType type) =>
        type.Kind switch
        {
            TypeKind.Real => Leftmost(type),
            TypeKind.Array or TypeKind.Record => new Composite(type, [.. type.Parts.Select(Any)]),
            _ => Clamped(type, FreeWires(type)),
        };

    /// <summary>The wires of any value of a scalar type, afresh in each cycle.</summary>
    public Literal[] AnyBits(DataType type) => BitsOf(Any(type), type);

    /// <summary>
    /// As many wires as a scalar needs. They may have any levels, also those that are no value of it.
    /// </summary>
    public Literal[] FreeWires(DataType type) => [.. Enumerable.Range(0, type.Width).Select(_ => anyLevel())];

    /// <summary>The scalar on some wires, or the leftmost of its type if they carry none.</summary>
    public Typed Clamped(DataType type, Literal[] wires)
    {
        var raw = FromBits(type, wires);
        if (raw is not Number number)
        {
            return raw;
        }

        var range = type.Extent!;
        var isValid = graph.InRange(number.Amount, range.Low, range.High);
        return new Number(type, graph.Ite(isValid, number.Amount, BoundedInteger.Constant(range.Left)));
    }

    /// <summary>A multiplexer between two values of one type.</summary>
    public Typed Choose(Literal condition, Typed then, Typed otherwise, SourceSpan place)
    {
        if (ReferenceEquals(then, otherwise) || condition == Literal.True)
        {
            return then;
        }

        if (condition == Literal.False)
        {
            return otherwise;
        }

        switch (then, otherwise)
        {
            case (Stored a, Stored b):
                var bits = graph.Ite(condition, a.Bits, b.Bits);
                return new Stored(a.Cell, bits, graph.Ite(condition, a.IsAssigned, b.IsAssigned));
            case (Bit a, Bit b) when a.Special is not null && a.Special == b.Special:
                return a;
            case (Bit a, Bit b):
                return new Bit(a.Type, graph.Ite(condition, WireOf(a), WireOf(b)));
            case (Number a, Number b):
                var type = a.Type.Extent == b.Type.Extent ? a.Type : a.Type.Unconstrained();
                return new Number(type, graph.Ite(condition, a.Amount, b.Amount));
            case (Composite a, Composite b) when a.Items.Length == b.Items.Length:
                var items = a.Items.Zip(b.Items, (left, right) => Choose(condition, left, right, place));
                return new Composite(a.Type, [.. items]);
            case (Real a, Real b) when a.Amount == b.Amount:
                return a;
            default:
                string what = then is Real ? "a real number" : "the length of this value";
                throw new InputException(DiagnosticCode.Unsupported, place, $"{what} cannot depend on a signal");
        }
    }

    /// <summary>
    /// No wire equals a constant such as 'X'. In a match, '-' equals anything, and a weak level its strong one.
    /// </summary>
    public Literal Equal(Typed left, Typed right, bool isMatching = false) =>
        (left, right) switch
        {
            (Bit a, Bit b) => isMatching ? Matches(a, b) : HaveSameLevel(a, b),
            (Number a, Number b) => Equal(a.Amount, b.Amount),
            (Composite a, Composite b) when a.Items.Length != b.Items.Length => Literal.False,
            (Composite a, Composite b) => graph.And(a.Items.Zip(b.Items, (x, y) => Equal(x, y, isMatching))),
            _ => Literal.Of(((Real)left).Amount == ((Real)right).Amount),
        };

    public Literal Less(Typed left, Typed right) =>
        (left, right) switch
        {
            (Composite a, Composite b) => LexicographicallyLess(a.Items, b.Items),
            (Real a, Real b) => Literal.Of(a.Amount < b.Amount),
            _ => graph.Less(PositionOf(left), PositionOf(right)),
        };

    private Literal Matches(Bit a, Bit b)
    {
        if (a.Special == '-' || b.Special == '-')
        {
            return Literal.True;
        }

        return a.IsUnknown || b.IsUnknown ? Literal.False : graph.Iff(a.Wire, b.Wire);
    }

    private Literal HaveSameLevel(Bit a, Bit b) =>
        a.Special is null && b.Special is null ? graph.Iff(a.Wire, b.Wire) : Literal.Of(a.Special == b.Special);

    private Literal Equal(BoundedInteger a, BoundedInteger b) =>
        a.ConstantValue is { } first && b.ConstantValue is { } second ? Literal.Of(first == second) : graph.Equal(a, b);

    private Literal LexicographicallyLess(Typed[] a, Typed[] b)
    {
        // Built from the right, so that the leftmost difference decides. With none, the shorter is less.
        var isLess = Literal.Of(a.Length < b.Length);
        for (int i = Math.Min(a.Length, b.Length) - 1; i >= 0; i--)
        {
            isLess = graph.Ite(Equal(a[i], b[i]), isLess, Less(a[i], b[i]));
        }

        return isLess;
    }
}
