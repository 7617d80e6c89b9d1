using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;

namespace Interlock.Languages.Vhdl.Values;

/// <summary>Gates that choose between values, compare them, and turn them into wires and back.</summary>
/// <param name="graph">Where they go.</param>
/// <param name="anyLevel">Gives a wire that may have either level in each cycle.</param>
internal sealed class Gates(Aig graph, Func<Literal> anyLevel)
{
    public static Typed FromBits(VhdlType type, Literal[] bits)
    {
        if (type.Kind == TypeKind.Bit)
        {
            return new Bit(type, bits[0]);
        }

        // Leading zeros are dropped, so that the bounds say what is known.
        int width = Array.FindLastIndex(bits, bit => bit != Literal.False) + 1;
        return new Number(
            type,
            BoundedInteger.FromBits(bits[..width], signed: type.IsNegative && width == bits.Length)
        );
    }

    /// <summary>A value with some part replaced, wherever it is a scalar.</summary>
    public static Typed Map(Typed value, Func<Typed, Typed> scalar) =>
        value is Composite whole
            ? new Composite(whole.Type, Array.ConvertAll(whole.Items, item => Map(item, scalar)))
            : scalar(value);

    /// <summary>What a subprogram's variable starts with.</summary>
    public static Typed Leftmost(VhdlType type) =>
        type.Kind == TypeKind.Real ? new Real(type, double.MinValue)
        : type.IsScalar ? Typed.At(type, type.Extent!.Left)
        : new Composite(type, [.. type.Parts.Select(Leftmost)]);

    public static BoundedInteger PositionOf(Typed scalar) =>
        scalar switch
        {
            Bit { Special: char special } => BoundedInteger.Constant(scalar.Type.PositionOf(special)),
            Bit bit
                when BoundedInteger.FromBits([bit.Wire]) is var own
                    && Math.Max(0, bit.Type.PositionOf('0')) is var zero => new(
                own.Offset + zero,
                own.Bits,
                own.Min + zero,
                own.Max + zero
            ),
            _ => ((Number)scalar).Amount,
        };

    public Literal WireOf(Bit bit) => bit.IsUnknown ? anyLevel() : bit.Wire;

    /// <summary>A scalar's wires, or a vector's, lowest first.</summary>
    public Literal[] BitsOf(Typed value, VhdlType? type = null) =>
        value switch
        {
            Bit bit => [WireOf(bit)],
            Number number => number.Amount.BitsFrom(graph, 0, (type ?? value.Type).Width),
            _ => [.. ((Composite)value).Items.Reverse().Select(item => WireOf((Bit)item))],
        };

    /// <summary>Any value of a constrained type, afresh in each cycle.</summary>
    public Typed Any(VhdlType type) =>
        !type.IsScalar ? new Composite(type, [.. type.Parts.Select(Any)])
        : type.Kind == TypeKind.Real ? Leftmost(type)
        : Clamped(type, Free(type));

    /// <summary>Wires for a scalar that may have any levels.</summary>
    public Literal[] Free(VhdlType type) => [.. Enumerable.Range(0, type.Width).Select(_ => anyLevel())];

    /// <summary>The scalar on some wires, or the leftmost if they carry none.</summary>
    public Typed Clamped(VhdlType type, Literal[] wires)
    {
        var raw = FromBits(type, wires);
        return raw is Number { Amount: var amount }
            ? new Number(
                type,
                graph.Ite(
                    graph.InRange(amount, type.Extent!.Low, type.Extent.High),
                    amount,
                    BoundedInteger.Constant(type.Extent.Left)
                )
            )
            : raw;
    }

    public Typed Choose(Literal condition, Typed then, Typed otherwise, SourceSpan place) =>
        ReferenceEquals(then, otherwise) || condition == Literal.True ? then
        : condition == Literal.False ? otherwise
        : (then, otherwise) switch
        {
            (Stored a, Stored b) => new Stored(
                a.Cell,
                graph.Ite(condition, a.Bits, b.Bits),
                graph.Ite(condition, a.IsAssigned, b.IsAssigned)
            ),
            (Bit a, Bit b) => a.Special is not null && a.Special == b.Special
                ? a
                : new Bit(a.Type, graph.Ite(condition, WireOf(a), WireOf(b))),
            (Number a, Number b) => new Number(
                a.Type.Extent == b.Type.Extent ? a.Type : a.Type with { Extent = null },
                graph.Ite(condition, a.Amount, b.Amount)
            ),
            (Composite a, Composite b) when a.Items.Length == b.Items.Length => new Composite(
                a.Type,
                [.. a.Items.Zip(b.Items, (left, right) => Choose(condition, left, right, place))]
            ),
            (Real a, Real b) when a.Amount == b.Amount => a,
            _ => throw new InputException(
                DiagnosticCode.Unsupported,
                place,
                then is Real
                    ? "a real number cannot depend on a signal"
                    : "the length of this value cannot depend on a signal"
            ),
        };

    /// <summary>No wire equals a constant such as 'X'. In a match, '-' equals anything, and a weak level its strong one.</summary>
    public Literal Equal(Typed left, Typed right, bool isMatching = false) =>
        (left, right) switch
        {
            (Bit a, Bit b) when isMatching => a.Special == '-' || b.Special == '-' ? Literal.True
            : a.IsUnknown || b.IsUnknown ? Literal.False
            : graph.Iff(a.Wire, b.Wire),
            (Bit a, Bit b) => a.Special is null && b.Special is null
                ? graph.Iff(a.Wire, b.Wire)
                : Literal.Of(a.Special == b.Special),
            (Number a, Number b) => a.Amount.ConstantValue is { } known && b.Amount.ConstantValue is { } other
                ? Literal.Of(known == other)
                : graph.Equal(a.Amount, b.Amount),
            (Composite a, Composite b) => a.Items.Length == b.Items.Length
                ? graph.And(a.Items.Zip(b.Items, (own, other) => Equal(own, other, isMatching)))
                : Literal.False,
            _ => Literal.Of(((Real)left).Amount == ((Real)right).Amount),
        };

    /// <summary>Arrays are ordered as in a dictionary.</summary>
    public Literal Less(Typed left, Typed right) =>
        (left, right) switch
        {
            (Composite a, Composite b) => a
                .Items.Zip(b.Items)
                .Reverse()
                .Aggregate(Literal.Of(a.Items.Length < b.Items.Length), (rest, pair) =>
                    graph.Ite(Equal(pair.First, pair.Second), rest, Less(pair.First, pair.Second))
                ),
            (Real a, Real b) => Literal.Of(a.Amount < b.Amount),
            _ => graph.Less(PositionOf(left), PositionOf(right)),
        };
}
