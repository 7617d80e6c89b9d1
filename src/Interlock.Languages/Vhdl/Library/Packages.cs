using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>The packages of the <c>std</c> and <c>ieee</c> libraries, as far as synthesis has them.</summary>
internal sealed class Packages(Elaborator design)
{
    /// <summary>A name that no design can have. Where it is visible, a plain vector is a number, with a sign or not.</summary>
    public const string VectorsAreSigned = "signed vectors";

    /// <summary>Where this is visible, the result of arithmetic may be a plain vector.</summary>
    public const string LooseResults = "loose results";

    private Aig Graph => design.Graph;

    /// <summary>What every design unit sees.</summary>
    public Scope Root()
    {
        var scope = With(Standard.Boolean, Standard.Bit, Standard.Character, Standard.Severity, Standard.Integer, Standard.Natural, Standard.Positive, Standard.Time, Standard.Real, Standard.String, Standard.BitVector, Standard.BooleanVector, Standard.IntegerVector);
        scope.Set("delay_length", Standard.Time);
        Array.ForEach([Standard.Boolean, Standard.Severity], type => Declarer.DeclareLiterals(type, scope));
        foreach (var (unit, femtoseconds) in ((string, double)[])[("fs", 1), ("ps", 1e3), ("ns", 1e6), ("us", 1e9), ("ms", 1e12), ("sec", 1e15), ("min", 6e16), ("hr", 3.6e18)])
        {
            scope.Set(unit, Typed.At(Standard.Time, (long)femtoseconds));
        }

        Add(scope, "minimum maximum", 2, 2, call =>
        {
            var (a, b) = Operators.Unify(call[0], call[1], call.Place);
            return design.Gates.Choose(((Bit)design.Operators.Apply(call.Name == "minimum" ? "<" : ">", [a, b], call.Scope, call.Place)).Wire, a, b, call.Place);
        });
        Add(scope, "rising_edge falling_edge", 1, 1, call => Standard.Truth(design.Clock.EdgeTo(call.Wire(0).NegatedIf(call.Name[0] == 'f'), call.Place)));
        PslFunctions.AddTo(scope, design);
        return scope;
    }

    /// <summary>A package or a context of the standard libraries; null if there is no such.</summary>
    public Scope? Find(string name) => name switch
    {
        "standard" or "env" or "std_logic_textio" => With(),
        "textio" => Textio(),
        "std_logic_1164" => Logic(),
        "numeric_std" => Numeric(),
        "std_logic_arith" => Arith(),
        "std_logic_unsigned" or "numeric_std_unsigned" or "std_logic_signed" => Plain(isSigned: name == "std_logic_signed"),
        "std_logic_misc" => Add(With(), "and_reduce or_reduce xor_reduce nand_reduce nor_reduce xnor_reduce", 1, 1, call => design.Operators.Apply(call.Name[..^7], [call.Vector(0)], call.Scope, call.Place)),
        "math_real" => MathReal(),
        "ieee_std_context" => With().Using(Logic()).Using(Numeric()),
        _ => null,
    };

    public static Scope Add(Scope scope, string names, int least, int most, Func<BuiltinCall, Value> body)
    {
        Array.ForEach(names.Split(' '), name => scope.Overload(name, new Builtin(least, most, body)));
        return scope;
    }

    private static Scope With(params VhdlType[] types)
    {
        Scope scope = new(null, "");
        Array.ForEach(types, type => scope.Set(type.Name, type));
        return scope;
    }

    private static Scope Textio()
    {
        var scope = With();
        Array.ForEach(["line", "text", "output", "write", "writeline", "read", "readline"], name => scope.Set(name, new Refused("text input and output")));
        return scope;
    }

    private static Scope MathReal()
    {
        var scope = With();
        scope.Set("math_pi", new Real(Standard.Real, Math.PI));
        scope.Set("math_2_pi", new Real(Standard.Real, Math.Tau));
        scope.Set("math_e", new Real(Standard.Real, Math.E));
        Add(scope, "realmin realmax", 2, 2, call => new Real(Standard.Real, call.Name == "realmin" ? Math.Min(call.Real(0), call.Real(1)) : Math.Max(call.Real(0), call.Real(1))));
        Dictionary<string, Func<double, double>> functions = new()
        {
            ["ceil"] = Math.Ceiling,
            ["floor"] = Math.Floor,
            ["round"] = number => Math.Round(number, MidpointRounding.AwayFromZero),
            ["trunc"] = Math.Truncate,
            ["log"] = Math.Log,
            ["log2"] = Math.Log2,
            ["log10"] = Math.Log10,
            ["exp"] = Math.Exp,
            ["sqrt"] = Math.Sqrt,
            ["sin"] = Math.Sin,
            ["cos"] = Math.Cos,
            ["tan"] = Math.Tan,
            ["arctan"] = Math.Atan,
        };
        return Add(scope, string.Join(' ', functions.Keys), 1, 1, call => functions[call.Name](call.Real(0)) is var result && double.IsFinite(result) ? new Real(Standard.Real, result)
            : throw new InputException(DiagnosticCode.UndefinedValue, call.Place, "this has no finite value"));
    }

    private Scope Logic()
    {
        var scope = With(Standard.Logic, Standard.LogicVector);
        Array.ForEach(["std_ulogic", "x01", "x01z", "ux01", "ux01z"], name => scope.Set(name, Standard.Logic));
        scope.Set("std_ulogic_vector", Standard.LogicVector);
        Add(scope, "to_x01 to_x01z to_ux01 to_01", 1, 2, call => Typing.Usual(call[0]) is Composite vector
            ? Standard.Vector(vector.Type.Is(Standard.BitVector) ? Standard.LogicVector : vector.Type, design.Gates.BitsOf(call.Vector(0))) : new Bit(Standard.Logic, call.Wire(0)));
        Add(scope, "is_x", 1, 1, call => Standard.Truth(Literal.Of(Typing.Usual(call[0]) is var value && ((value as Composite)?.Items ?? [value]).Any(item => item is Bit { IsUnknown: true }))));
        Add(scope, "to_bit to_stdulogic", 1, 2, call => new Bit(call.Name == "to_bit" ? Standard.Bit : Standard.Logic, call.Wire(0)));
        Add(scope, "to_bitvector to_bit_vector to_bv", 1, 2, call => Standard.Vector(Standard.BitVector, design.Gates.BitsOf(call.Vector(0))));
        return Add(scope, "to_stdlogicvector to_std_logic_vector to_slv to_stdulogicvector to_std_ulogic_vector to_sulv", 1, 2, call =>
            call.Count == 2 ? FromInteger(call, Standard.LogicVector) : Standard.Vector(Standard.LogicVector, design.Gates.BitsOf(call.Vector(0))));
    }

    private Scope Numeric()
    {
        var scope = Conversions(With(Standard.Unsigned, Standard.Signed));
        Array.ForEach(["u_", "unresolved_"], prefix => Array.ForEach([Standard.Unsigned, Standard.Signed], type => scope.Set(prefix + type.Name, type)));
        Add(scope, "to_unsigned to_signed", 2, 2, call => FromInteger(call, call.Name == "to_signed" ? Standard.Signed : Standard.Unsigned));
        return Add(scope, "std_match", 2, 2, call =>
        {
            var (a, b) = Operators.Unify(call[0], call[1], call.Place);
            return Standard.Truth(design.Gates.Equal(a, b, isMatching: true));
        });
    }

    private Scope Arith()
    {
        var scope = Conversions(With(Standard.Unsigned, Standard.Signed));
        scope.Set(LooseResults, true);
        return Add(scope, "conv_unsigned conv_signed conv_std_logic_vector ext sxt", 2, 2, call => Standard.Vector(
            call.Name switch { "conv_unsigned" => Standard.Unsigned, "conv_signed" => Standard.Signed, _ => Standard.LogicVector },
            (call.Name is "ext" or "sxt" ? design.Numerics.AmountOf(call.Vector(0), call.Name == "sxt") : call.Amount(0)).BitsFrom(Graph, 0, call.Size(1))));
    }

    private Scope Plain(bool isSigned)
    {
        var scope = Conversions(With());
        scope.Set(VectorsAreSigned, isSigned);
        return scope;
    }

    private Scope Conversions(Scope scope)
    {
        Add(scope, "to_integer conv_integer", 1, 1, call => call.Amount(0) is var amount && amount.Max > int.MaxValue ? design.Typing.Fit(Standard.Of(amount), Standard.Integer, call.Place) : Standard.Of(amount));
        Add(scope, "resize", 2, 2, call =>
        {
            var (bits, size, isSigned) = (design.Gates.BitsOf(call.Vector(0)), call.Size(1), call.IsSigned(0));
            return Standard.Vector(call.Vector(0).Type, isSigned && size > 0 && size < bits.Length ? [.. bits[..(size - 1)], bits[^1]] : BitVectors.Resize(bits, size, isSigned && bits.Length > 0));
        });
        return Add(scope, "shift_left shift_right rotate_left rotate_right shl shr", 2, 2, call => design.Numerics.Shift(
            call.Name switch { "rotate_left" => "rol", "rotate_right" => "ror", "shift_left" or "shl" => "sll", _ => call.IsSigned(0) ? "sra" : "srl" },
            call.Vector(0),
            call.Name.Length == 3 ? design.Numerics.AmountOf(call.Vector(1), isSigned: false) : call.Integer(1, Standard.Natural)));
    }

    private Composite FromInteger(BuiltinCall call, VhdlType type) => Standard.Vector(type, call.Integer(0, type.IsSigned == true ? Standard.Integer : Standard.Natural).BitsFrom(Graph, 0, call.Size(1)));
}
