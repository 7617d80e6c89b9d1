using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The attributes of types, arrays and signals, and those that the design declares.</summary>
internal sealed class Attributes(VhdlElaborator design)
{
    /// <summary>The name under which a scope keeps an attribute's value.</summary>
    public static string KeyOf(string owner, string attribute) => $"{owner}'{attribute}";

    public object Of(AttributeName attribute, Expression? argument, Region scope)
    {
        var (name, place) = (attribute.Attribute.Text, attribute.Place);
        if (attribute.Prefix is Name owner && scope.Find(KeyOf(owner.Text, name)) is Lazy<Value> declared)
        {
            return declared.Value;
        }

        object meaning = design.Names.Resolve(attribute.Prefix, scope);
        var type = meaning as VhdlType ?? design.Names.ReferenceTo(meaning, attribute.Prefix, scope).Type;
        Value Operand() =>
            design.Evaluator.Evaluate(
                argument ?? throw new InputException(DiagnosticCode.Syntax, place, $"'{name} needs an argument"),
                scope
            );
        BoundedInteger Position() => Gates.PositionOf(Typing.As(Operand(), type, argument!.Place));
        bool isDiscrete = type.IsScalar && type.Extent is not null;

        // A subtype of real does not keep its bounds, so only the type itself can give them.
        bool isReal = attribute.Prefix is Name { Text: "real" } && type.Kind == TypeKind.Real;
        Composite Text() => (Composite)Typing.As(Operand(), Standard.String, place);
        return name switch
        {
            "left" or "low" or "right" or "high" when isReal => new Real(
                type,
                name is "left" or "low" ? double.MinValue : double.MaxValue
            ),
            "image" when type.IsScalar => Images.Image(Typing.As(Operand(), type, place), place),
            "value" when isDiscrete => design.Typing.Fit(Images.ValueOf(type, Text(), place), type, place),
            "left" or "right" or "low" or "high" or "length" or "ascending" or "range" or "reverse_range" => OfRange(
                name,
                Dimension(type, argument is null ? 1 : design.Evaluator.Constant(argument, scope), place)
            ),
            "subtype" => type,
            "base" => type.Kind == TypeKind.Integer
                ? Standard.Integer
                : type with
                {
                    Extent = type.IsScalar ? new Extent(0, type.Literals.Count - 1, true) : null,
                },
            "element" when type.Element is not null => type.Element,
            "pos" when isDiscrete => Standard.Of(Position()),
            "val" when isDiscrete => At(type, ((Number)Typing.As(Operand(), Standard.Integer, place)).Amount, place),
            "succ" or "pred" or "leftof" or "rightof" when isDiscrete => At(
                type,
                design.Graph.Add(
                    Position(),
                    BoundedInteger.Constant(
                        name == "succ" || name == (type.Extent!.IsAscending ? "rightof" : "leftof") ? 1 : -1
                    )
                ),
                place
            ),
            "event"
            or "stable"
                when argument is null && design.Evaluator.ValueOf(meaning, attribute.Prefix, scope) is Bit clock =>
                Standard.Truth(design.Clock.Event(clock.Wire, place).NegatedIf(name == "stable")),
            _ => throw Keywords.Unsupported(
                attribute.Attribute.Place,
                $"the attribute '{name} of {attribute.Prefix.Place.Quoted} is"
            ),
        };
    }

    private static VhdlType Dimension(VhdlType type, System.Numerics.BigInteger number, SourceSpan place) =>
        number > 1 && type.Element is { IsDimension: true } inner ? Dimension(inner, number - 1, place)
        : number == 1 && type.Extent is not null ? (type.Index ?? type) with { Extent = type.Extent }
        : throw new InputException(DiagnosticCode.TypeMismatch, place, $"{type.Name} has no such range");

    private static object OfRange(string name, VhdlType range) =>
        (name, range.Extent!) switch
        {
            ("range", _) => range,
            ("reverse_range", var extent) => range with
            {
                Extent = new Extent(extent.Right, extent.Left, !extent.IsAscending),
            },
            ("length", var extent) => Standard.Of(extent.Length),
            ("ascending", var extent) => Typed.At(Standard.Boolean, extent.IsAscending ? 1 : 0),
            (_, var extent) => Typed.At(
                range with
                {
                    Extent = null,
                },
                name switch
                {
                    "left" => extent.Left,
                    "right" => extent.Right,
                    "low" => extent.Low,
                    _ => extent.High,
                }
            ),
        };

    private Typed At(VhdlType type, BoundedInteger position, SourceSpan place)
    {
        var counted = type with { Kind = type.Kind == TypeKind.Bit ? TypeKind.Enumeration : type.Kind };
        var within = (Number)design.Typing.Fit(new Number(counted with { Extent = null }, position), counted, place);
        return type.Kind != TypeKind.Bit ? within
            : within.Amount.ConstantValue is { } known && known < type.Literals.Count ? Typed.At(type, known)
            : new Bit(type, design.Graph.Equal(position, BoundedInteger.Constant(Math.Max(1, type.PositionOf('1')))));
    }
}
