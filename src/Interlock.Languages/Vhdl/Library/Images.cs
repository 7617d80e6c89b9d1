using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>
/// Values as strings: <c>'image</c>, and the <c>to_string</c> family. Only a vector may depend on signals.
/// </summary>
internal static class Images
{
    public static void AddTo(Region scope)
    {
        Packages.Add(scope, "to_string to_bstring to_binary_string", "value", Plain);
        Packages.Add(scope, "to_string", "value digits|unit|format", Formatted);
        Packages.Add(scope, "to_ostring to_octal_string", "value", call => InDigits(call, width: 3));
        Packages.Add(scope, "to_hstring to_hex_string", "value", call => InDigits(call, width: 4));
    }

    public static Composite Image(Typed scalar, SourceSpan place) => StringOf(TextOf(scalar, place));

    /// <summary>The value of a discrete type that has an image.</summary>
    public static Typed ValueOf(DataType type, Composite image, SourceSpan place)
    {
        string text = string.Concat(image.Items.Select(item => (char)VhdlEvaluator.Static(item, place))).Trim();
        string digits = text.Replace("_", "", StringComparison.Ordinal);
        if (
            type.Kind == TypeKind.Integer
            && !type.Is(Standard.Time)
            && BigInteger.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
        )
        {
            return Typed.At(Standard.AnyInteger, number);
        }

        string wanted = text.StartsWith('\'') || text.StartsWith('\\') ? text : text.ToLowerInvariant();
        for (int position = 0; position < type.Literals.Count; position++)
        {
            if (TextOf(Typed.At(type, position), place) == wanted)
            {
                return Typed.At(type with { Extent = null }, position);
            }
        }

        throw new InputException(
            DiagnosticCode.UndefinedValue,
            place,
            $"\"{text}\" cannot be read as a value of {type.Name}"
        );
    }

    private static string TextOf(Typed scalar, SourceSpan place)
    {
        if (scalar is Real)
        {
            throw VhdlKeywords.Unsupported(
                place,
                "a real number's image, which differs among tools, is",
                "write to_string(x, DIGITS)"
            );
        }

        var position = VhdlEvaluator.Static(scalar, place);
        if (scalar.Type.Kind == TypeKind.Integer)
        {
            return position.ToString(CultureInfo.InvariantCulture) + (scalar.Type.Is(Standard.Time) ? " fs" : "");
        }

        string? control = scalar.Type.Is(Standard.Character) ? Standard.ControlName((int)position) : null;
        string literal = control ?? scalar.Type.Spell((long)position);
        return literal[0] is '\'' or '\\' ? literal : literal.ToLowerInvariant();
    }

    private static Composite StringOf(string text) =>
        StringOf(text.Select(character => BoundedInteger.Constant(character)));

    private static Composite StringOf(IEnumerable<BoundedInteger> codes)
    {
        Typed[] items = [.. codes.Select(code => new Number(Standard.Character, code))];
        return new Composite(Standard.String.WithLength(items.Length), items);
    }

    private static Composite Plain(BuiltinCall call)
    {
        var value = Typing.Usual(call[0]);
        if (value is not Composite array)
        {
            return HasCharacter(value, call) ? StringOf([CodeOf(value, call)]) : Image(value, call.Place);
        }

        if (array.Type.Element is not { IsScalar: true } || !array.Items.All(item => HasCharacter(item, call)))
        {
            throw call.Wrong(0, "a scalar, or an array of characters or bits");
        }

        return StringOf(array.Items.Select(item => CodeOf(item, call)));
    }

    private static bool HasCharacter(Typed scalar, BuiltinCall call) =>
        scalar is Bit
            ? !scalar.Type.Is(Standard.Boolean)
            : scalar.Type.Is(Standard.Character) || TextOf(scalar, call.Place)[0] == '\'';

    private static BoundedInteger CodeOf(Typed scalar, BuiltinCall call) =>
        scalar switch
        {
            Bit { Special: char level } => BoundedInteger.Constant(level),
            Bit bit => Digit(call.Design.Draft, [bit.Wire]),
            Number number when scalar.Type.Is(Standard.Character) => number.Amount,
            _ => BoundedInteger.Constant(TextOf(scalar, call.Place)[1]),
        };

    private static BoundedInteger Digit(Aig graph, Literal[] bits)
    {
        var value = BoundedInteger.FromBits(bits);
        var isDecimal = graph.Less(value, BoundedInteger.Constant(10));
        return graph.Add(value, graph.Ite(isDecimal, BoundedInteger.Constant('0'), BoundedInteger.Constant('A' - 10)));
    }

    private static Composite InDigits(BuiltinCall call, int width)
    {
        var vector = call.Vector(0);
        List<Bit> bits = [.. vector.Items.Cast<Bit>()];
        while (bits.Count % width != 0)
        {
            bool extends = vector.Type.IsSigned == true || bits[0].Special == 'Z';
            bits.Insert(0, extends ? bits[0] : new Bit(bits[0].Type, Literal.False));
        }

        BoundedInteger CodeOfGroup(Bit[] group)
        {
            if (group.Any(bit => bit.IsUnknown))
            {
                return BoundedInteger.Constant(group.All(bit => bit.Special == 'Z') ? 'Z' : 'X');
            }

            return Digit(call.Design.Draft, [.. Enumerable.Reverse(group).Select(bit => bit.Wire)]);
        }

        return StringOf(bits.Chunk(width).Select(CodeOfGroup));
    }

    private static Composite Formatted(BuiltinCall call)
    {
        var value = Typing.Usual(call[0]);
        if (value is Real real && call[1].Fits(Standard.Natural) && call.Size(1) is > 0 and int digits)
        {
            return StringOf(real.Amount.ToString($"F{digits}", CultureInfo.InvariantCulture));
        }

        if (value.Type.Is(Standard.Time) && call[1] is Number unit)
        {
            var size = VhdlEvaluator.Static(unit, call.Place);
            foreach (var (name, femtoseconds) in Standard.TimeUnits.Where(known => known.Femtoseconds == size))
            {
                decimal count = (decimal)VhdlEvaluator.Static(value, call.Place) / femtoseconds;
                return StringOf($"{count.ToString(CultureInfo.InvariantCulture)} {name}");
            }
        }

        throw VhdlKeywords.Unsupported(
            call.Place,
            "this form of 'to_string' is",
            "give a real number its digits, or a time its unit"
        );
    }
}
