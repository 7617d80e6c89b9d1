using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Gives values the subtypes that their places ask for.</summary>
internal sealed class Typing(VhdlElaborator design)
{
    private const int LongestArray = 1 << 20;

    public static Typed Usual(Value value) => value as Typed ?? ((Untyped)value).AsUsual;

    public static int Length(BigInteger length, SourceSpan place) =>
        length <= LongestArray
            ? (int)length
            : throw new InputException(
                DiagnosticCode.TooLarge,
                place,
                $"an array can have {LongestArray:N0} elements at most"
            );

    /// <summary>The value with a type, whatever its range or length.</summary>
    public static Typed As(Value value, VhdlType type, SourceSpan place) =>
        value is Untyped open ? open.As(type)
        : value.Fits(type) ? (Typed)value
        : throw new InputException(
            DiagnosticCode.TypeMismatch,
            place,
            $"a value of type {type.Name} is needed here, but this is of type {value.KnownType!.Name}"
        );

    /// <summary>The value in a subtype. An integer that leaves it is a finding, and wraps round as hardware would.</summary>
    public Typed Fit(Value value, VhdlType type, SourceSpan place)
    {
        var typed = As(value, type, place);
        if (ReferenceEquals(typed.Type, type) && (value is Typed || typed is not Composite))
        {
            return typed;
        }

        if (typed is Composite whole)
        {
            return Fit(whole, type, place);
        }

        if (typed is not Number { Amount: var amount } || type.Extent is not { } range)
        {
            return typed;
        }

        // What has left an equally narrow subtype has been reported there.
        if (
            (amount.Min >= range.Low && amount.Max <= range.High)
            || (
                amount.ConstantValue is null
                && typed.Type.Extent is { } own
                && own.Low >= range.Low
                && own.High <= range.High
            )
        )
        {
            return new Number(type, amount);
        }

        var leaves = !design.Graph.InRange(amount, range.Low, range.High);
        var check = design.Flow.Check(leaves, place, $"{place.Quoted} leaves its range, {Spell(type)}");
        var wrapped = amount.BitsFrom(design.Graph, 0, type.Width);
        check?.Affects(wrapped);
        return Gates.FromBits(type, wrapped);
    }

    /// <summary>A conversion between closely related types.</summary>
    public Typed Convert(Value value, VhdlType type, SourceSpan place) =>
        (value is Untyped { KnownType: null } open && open.Fits(type) ? open.As(type) : Usual(value), type.Kind) switch
        {
            (Real real, TypeKind.Integer) => Fit(
                Typed.At(
                    Library.Standard.AnyInteger,
                    new BigInteger(Math.Round(real.Amount, MidpointRounding.AwayFromZero))
                ),
                type,
                place
            ),
            (Number { Type.Kind: TypeKind.Integer } number, TypeKind.Real) => new Real(
                type,
                (double)VhdlEvaluator.Static(number, place)
            ),
            (Composite { Type.Element: { } element } array, TypeKind.Array) when type.Element!.Accepts(element) => Fit(
                new Composite(type with { Extent = array.Type.Extent, Element = element }, array.Items),
                type,
                place
            ),
            var (typed, _) => Fit(typed, type, place),
        };

    private static string Spell(VhdlType type) =>
        $"{type.Spell(type.Extent!.Left)} {(type.Extent.IsAscending ? "to" : "downto")} {type.Spell(type.Extent.Right)}";

    private Composite Fit(Composite whole, VhdlType type, SourceSpan place)
    {
        if (type.Kind == TypeKind.Record)
        {
            Typed[] fields = [.. whole.Items.Zip(type.Fields, (item, own) => Fit(item, own.Type, place))];
            return new Composite(
                type.IsConstrained
                    ? type
                    : type with
                    {
                        Fields = [.. type.Fields.Zip(fields, (own, item) => (own.Name, item.Type))],
                    },
                fields
            );
        }

        if (type.Extent is { Length: var length } && length != whole.Items.Length)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                $"{length} element(s) are needed here, but this has {whole.Items.Length}"
            );
        }

        var items = type.IsVector
            ? whole.Items
            : Array.ConvertAll(whole.Items, item => Fit(item, type.Element!, place));
        return new Composite(
            type.IsConstrained
                ? type
                : type with
                {
                    Extent = type.Extent ?? whole.Type.Extent,
                    Element = type.Element!.IsConstrained || items.Length == 0 ? type.Element : items[0].Type,
                },
            items
        );
    }
}
