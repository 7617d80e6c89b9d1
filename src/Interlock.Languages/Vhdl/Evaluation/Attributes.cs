using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// The attributes of types, arrays and signals, such as <c>'length</c>, and those that the design declares.
/// </summary>
internal sealed class Attributes(VhdlElaborator design)
{
    /// <summary>The name under which a region keeps a declared attribute's value.</summary>
    public static string KeyOf(string owner, string attribute) => $"{owner}'{attribute}";

    /// <summary>A value or, as for <c>'range</c>, a type.</summary>
    public object Of(AttributeName attribute, Expression? argument, Region scope)
    {
        string name = attribute.Attribute.Text;
        var place = attribute.Place;
        if (attribute.Prefix is Name owner && scope.Find(KeyOf(owner.Text, name)) is Lazy<Value> declared)
        {
            return declared.Value;
        }

        object meaning = design.Names.Resolve(attribute.Prefix, scope);
        var type = meaning as DataType ?? design.Names.ReferenceTo(meaning, attribute.Prefix, scope).Type;
        bool isDiscrete = type.IsScalar && type.Extent is not null;

        // A subtype of real does not keep its bounds, so only the type itself can give them.
        bool isReal = attribute.Prefix is Name { Text: "real" } && type.Kind == TypeKind.Real;
        switch (name)
        {
            case "left" or "low" when isReal:
                return new Real(type, double.MinValue);
            case "right" or "high" when isReal:
                return new Real(type, double.MaxValue);
            case "left" or "right" or "low" or "high" or "length" or "ascending" or "range" or "reverse_range":
                var dimension = argument is null ? 1 : design.Evaluator.Constant(argument, scope);
                return OfRange(name, RangeOf(type, dimension, place));
            case "subtype":
                return type;
            case "base":
                return BaseOf(type);
            case "element" when type.Element is not null:
                return type.Element;
            case "image" when type.IsScalar:
                return Images.Image(Typing.As(Operand(), type, place), place);
            case "value" when isDiscrete:
                var text = (Composite)Typing.As(Operand(), Standard.String, place);
                return design.Typing.Fit(Images.ValueOf(type, text, place), type, place);
            case "pos" when isDiscrete:
                return Standard.Of(PositionOfOperand());
            case "val" when isDiscrete:
                return ValueAt(type, ((Number)Typing.As(Operand(), Standard.Integer, place)).Amount, place);
            case "succ" or "pred" or "leftof" or "rightof" when isDiscrete:
                bool goesUp = name == "succ" || name == (type.Extent!.IsAscending ? "rightof" : "leftof");
                return ValueAt(
                    type,
                    design.Draft.Add(PositionOfOperand(), BoundedInteger.Constant(goesUp ? 1 : -1)),
                    place
                );
            case "event"
            or "stable"
                when argument is null && design.Evaluator.ValueOf(meaning, attribute.Prefix, scope) is Bit clock:
                return Standard.Truth(design.Clock.Change(clock.Wire, place).NegatedIf(name == "stable"));
            default:
                throw VhdlKeywords.Unsupported(
                    attribute.Attribute.Place,
                    $"the attribute '{name} of {attribute.Prefix.Place.Quoted} is"
                );
        }

        Value Operand()
        {
            var operand = argument
                ?? throw new InputException(DiagnosticCode.Syntax, place, $"'{name} needs an argument");
            return design.Evaluator.Evaluate(operand, scope);
        }

        BoundedInteger PositionOfOperand() => ValueGates.PositionOf(Typing.As(Operand(), type, argument!.Place));
    }

    private static DataType BaseOf(DataType subtype)
    {
        if (subtype.Kind == TypeKind.Integer)
        {
            return Standard.Integer;
        }

        var allLiterals = new Extent(0, subtype.Literals.Count - 1, IsAscending: true);
        return subtype with { Extent = subtype.IsScalar ? allLiterals : null };
    }

    /// <summary>A scalar's own range, or an array's indices in a dimension that is counted from 1.</summary>
    private static DataType RangeOf(DataType type, BigInteger dimension, SourceSpan place)
    {
        if (dimension > 1 && type.Element is { IsDimension: true } inner)
        {
            return RangeOf(inner, dimension - 1, place);
        }

        if (dimension != 1 || type.Extent is null)
        {
            throw new InputException(DiagnosticCode.TypeMismatch, place, $"{type.Name} has no such range");
        }

        return (type.Index ?? type) with
        {
            Extent = type.Extent,
        };
    }

    private static object OfRange(string name, DataType range)
    {
        var extent = range.Extent!;
        return name switch
        {
            "range" => range,
            "reverse_range" => range with { Extent = new Extent(extent.Right, extent.Left, !extent.IsAscending) },
            "length" => Standard.Of(extent.Length),
            "ascending" => Standard.Truth(Literal.Of(extent.IsAscending)),
            "left" => Typed.At(range.Unconstrained(), extent.Left),
            "right" => Typed.At(range.Unconstrained(), extent.Right),
            "low" => Typed.At(range.Unconstrained(), extent.Low),
            _ => Typed.At(range.Unconstrained(), extent.High),
        };
    }

    /// <summary>The value of a discrete type at a position, which is checked against its range.</summary>
    private Typed ValueAt(DataType type, BoundedInteger position, SourceSpan place)
    {
        // For that check a bit counts as any other enumeration.
        var counted = type with { Kind = type.Kind == TypeKind.Bit ? TypeKind.Enumeration : type.Kind };
        var inRange = (Number)design.Typing.Fit(new Number(counted.Unconstrained(), position), counted, place);
        if (type.Kind != TypeKind.Bit)
        {
            return inRange;
        }

        if (inRange.Amount.ConstantValue is { } known && known < type.Literals.Count)
        {
            return Typed.At(type, known);
        }

        return new Bit(type, design.Draft.Equal(position, BoundedInteger.Constant(type.PositionOfLow + 1)));
    }
}
