using System.Numerics;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>VHDL's rules of typing: how a value gets the type and the subtype that its place asks for.</summary>
internal sealed class Typing(Subtypes subtypes)
{
    /// <summary>The value where nothing asks for a type.</summary>
    public static Typed Usual(Value value) => value as Typed ?? ((Untyped)value).AsUsual();

    /// <summary>The type that a value has, or would have where nothing asks for another.</summary>
    public static DataType? LikelyTypeOf(Value value) => value.KnownType ?? (value as Untyped)?.Usual;

    /// <summary>The value with a type, whatever its range or length.</summary>
    public static Typed As(Value value, DataType type, SourceSpan place)
    {
        if (value is Untyped open)
        {
            return open.As(type);
        }

        if (!value.Fits(type))
        {
            string message = $"a value of type {type.Name} is needed here, but this is of type {value.KnownType!.Name}";
            throw new InputException(DiagnosticCode.TypeMismatch, place, message);
        }

        return (Typed)value;
    }

    /// <summary>Two values that must be of one type.</summary>
    public static (Typed Left, Typed Right) Unify(Value first, Value second, SourceSpan place)
    {
        var (left, right) = TypeOperands(first, second);
        if (!right.Fits(left.Type))
        {
            string message = $"these must be of one type, but are of {left.Type.Name} and {right.Type.Name}";
            throw new InputException(DiagnosticCode.TypeMismatch, place, message);
        }

        return (left, right);
    }

    /// <summary>Lets an operand that has no type take it from the other.</summary>
    public static (Typed Left, Typed Right) TypeOperands(Value first, Value second)
    {
        if (DecidesType(first, second))
        {
            var left = Usual(first);
            return (left, Beside(second, left.Type));
        }

        var right = Usual(second);
        return (Beside(first, right.Type), right);
    }

    /// <summary>The value in a subtype. An integer that leaves it fails a run-time check.</summary>
    public Typed Fit(Value value, DataType subtype, SourceSpan place)
    {
        // What has only now taken the subtype has yet to be checked against it.
        var typed = As(value, subtype, place);
        return value is Untyped && typed is Composite whole
            ? subtypes.FitParts(whole, subtype, place)
            : subtypes.Fit(typed, subtype, place);
    }

    /// <summary>A conversion between closely related types.</summary>
    public Typed Convert(Value value, DataType type, SourceSpan place)
    {
        var typed = value is Untyped { KnownType: null } open && open.Fits(type) ? open.As(type) : Usual(value);
        switch (typed, type.Kind)
        {
            case (Real real, TypeKind.Integer):
                BigInteger rounded = new(Math.Round(real.Amount, MidpointRounding.AwayFromZero));
                return Fit(Typed.At(Standard.AnyInteger, rounded), type, place);
            case (Number { Type.Kind: TypeKind.Integer } number, TypeKind.Real):
                return new Real(type, (double)VhdlEvaluator.Static(number, place));
            case (Composite { Type.Element: { } element } array, TypeKind.Array) when type.Element!.Accepts(element):
                var withOldIndices = type with { Extent = array.Type.Extent, Element = element };
                return Fit(new Composite(withOldIndices, array.Items), type, place);
            default:
                return Fit(typed, type, place);
        }
    }

    /// <summary>Whether the first operand knows more of its type than the second does.</summary>
    private static bool DecidesType(Value first, Value second)
    {
        if (first is not Untyped open)
        {
            return true;
        }

        if (second is not Untyped)
        {
            return false;
        }

        return open.KnownType is not null
            || (second.KnownType is null && open.Usual is { } usual && second.Fits(usual));
    }

    /// <summary>An operand beside one of a known type, whose type or whose elements' type it takes if it can.</summary>
    private static Typed Beside(Value operand, DataType other)
    {
        if (operand is not Untyped open)
        {
            return (Typed)operand;
        }

        if (open.Fits(other))
        {
            return open.As(other);
        }

        return other.Element is { } element && open.Fits(element) ? open.As(element) : open.AsUsual();
    }
}
