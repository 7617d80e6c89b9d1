using Interlock.Core.Circuits;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary><c>std.standard</c>, and the functions that VHDL predefines for every type.</summary>
internal static class StandardPackage
{
    public static Region Build(VhdlElaborator design)
    {
        DataType[] enumerations =
        [
            Standard.Boolean,
            Standard.Severity,
            DataType.Enumeration(TypeKind.Enumeration, "file_open_kind", ["read_mode", "write_mode", "append_mode"]),
            DataType.Enumeration(
                TypeKind.Enumeration,
                "file_open_status",
                ["open_ok", "status_error", "name_error", "mode_error"]
            ),
        ];
        var scope = Packages.With([
            .. enumerations,
            Standard.Bit,
            Standard.Character,
            Standard.Integer,
            Standard.Natural,
            Standard.Positive,
            Standard.Time,
            Standard.Real,
            Standard.String,
            Standard.BitVector,
            Standard.BooleanVector,
            Standard.IntegerVector,
            Standard.RealVector,
            Standard.TimeVector,
        ]);
        scope.Set("delay_length", Standard.Time with { Extent = new Extent(0, long.MaxValue, true) });
        foreach (var enumeration in enumerations)
        {
            Declarations.DeclareLiterals(enumeration, scope);
        }

        for (int code = 0; code < Standard.Character.Literals.Count; code++)
        {
            if (Standard.ControlName(code) is { } name)
            {
                scope.Overload(name, Typed.At(Standard.Character, code));
            }
        }

        foreach (var (unit, femtoseconds) in Standard.TimeUnits)
        {
            scope.Set(unit, Typed.At(Standard.Time, femtoseconds));
        }

        Packages.Refuse(scope, "now", "the time of a simulation");
        Packages.Refuse(scope, "file_open file_close read write flush endfile", "file input and output");
        Packages.Refuse(scope, "deallocate", "an operation on access types");
        Packages.Add(scope, "minimum maximum", "l r?", Extreme);
        Packages.Add(scope, "rising_edge falling_edge", "s", Edge);
        Images.AddTo(scope);
        new PslFunctions(design).AddTo(scope);
        return scope;
    }

    private static Bit Edge(BuiltinCall call) =>
        Standard.Truth(call.Design.Clock.EdgeTo(call.Wire(0).NegatedIf(call.Name == "falling_edge"), call.Place));

    private static Typed Extreme(BuiltinCall call)
    {
        if (call.Count == 1)
        {
            return ExtremeElement(call);
        }

        if (NumericPackages.Extreme(call) is { } numeric)
        {
            return numeric;
        }

        var (left, right) = Typing.Unify(call[0], call[1], call.Place);
        if (left is Composite { Type.Element: not { IsScalar: true } })
        {
            throw call.Wrong(0, "a scalar, or an array of scalars");
        }

        return Extreme(call, left, right);
    }

    private static Typed Extreme(BuiltinCall call, Typed left, Typed right)
    {
        var gates = call.Design.Gates;
        Literal takesLeft = call.Name == "minimum" ? gates.Less(left, right) : gates.Less(right, left);
        return gates.Choose(takesLeft, left, right, call.Place);
    }

    private static Typed ExtremeElement(BuiltinCall call)
    {
        if (Typing.Usual(call[0]) is not Composite { Type.Element: { IsScalar: true } element } array)
        {
            throw call.Wrong(0, "an array of scalars");
        }

        if (array.Items.Length > 0)
        {
            return array.Items.Aggregate((best, item) => Extreme(call, best, item));
        }

        bool isMinimum = call.Name == "minimum";
        return element.Extent is { } range
            ? Typed.At(element, isMinimum ? range.High : range.Low)
            : new Real(element, isMinimum ? double.MaxValue : double.MinValue);
    }
}
