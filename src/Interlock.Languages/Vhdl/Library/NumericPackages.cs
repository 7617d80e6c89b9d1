using Interlock.Core.Circuits;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>The functions of the packages that make numbers of vectors: IEEE's four, and Synopsys's three.</summary>
internal static class NumericPackages
{
    public const string ToLogicVector =
        "to_stdlogicvector to_std_logic_vector to_slv to_stdulogicvector to_std_ulogic_vector to_sulv";

    private const string SizedFormals = "arg size|size_res";

    public static Region NumericStd()
    {
        var scope = WithNumbers(Standard.Unsigned, Standard.Signed);
        foreach (var type in (DataType[])[Standard.Unsigned, Standard.Signed])
        {
            scope.Set($"u_{type.Name}", type);
            scope.Set($"unresolved_{type.Name}", type);
        }

        LogicPackage.AddStrengthStrippers(scope);
        Packages.Add(scope, "std_match", "l r", call =>
        {
            var (left, right) = Typing.Unify(call[0], call[1], call.Place);
            return Standard.Truth(call.Design.Gates.Equal(left, right, isMatching: true));
        });
        return scope;
    }

    public static Region NumericBit() => WithNumbers(Standard.BitUnsigned, Standard.BitSigned);

    /// <summary><c>numeric_std_unsigned</c> or <c>numeric_bit_unsigned</c>.</summary>
    public static Region NumericUnsigned(DataType vector)
    {
        var scope = WithPlainVectors(vector, new VectorArithmetic(IsSigned: false, IsSynopsys: false));
        string names = vector.Is(Standard.BitVector) ? "to_bitvector to_bit_vector to_bv" : ToLogicVector;
        Packages.Add(scope, names, SizedFormals, call => FromInteger(call, vector));
        return scope;
    }

    /// <summary><c>std_logic_unsigned</c> or <c>std_logic_signed</c>.</summary>
    public static Region Synopsys(bool isSigned) =>
        WithPlainVectors(Standard.LogicVector, new VectorArithmetic(isSigned, IsSynopsys: true));

    public static Region Arith()
    {
        var unsigned = Standard.Unsigned with { Annotation = new VectorArithmetic(IsSigned: false, IsSynopsys: true) };
        var signed = Standard.Signed with { Annotation = new VectorArithmetic(IsSigned: true, IsSynopsys: true) };
        var smallInteger = Standard.Integer with { Name = "small_int", Extent = new Extent(0, 1, true) };
        var scope = Packages.With(unsigned, signed, smallInteger);
        scope.Set(Packages.LooseResults, true);
        AddShared(scope);
        Packages.Add(scope, "conv_unsigned", "arg size", call => Cut(call, call.Amount(0), unsigned));
        Packages.Add(scope, "conv_signed", "arg size", call => Cut(call, call.Amount(0), signed));
        Packages.Add(scope, "conv_std_logic_vector", "arg size", call =>
            Cut(call, call.Amount(0), Standard.LogicVector)
        );
        Packages.Add(scope, "ext sxt", "arg size", call =>
            Cut(call, call.Design.Numerics.AmountOf(call.Vector(0), isSigned: call.Name == "sxt"), Standard.LogicVector)
        );
        return scope;
    }

    /// <summary>
    /// The <c>minimum</c> or <c>maximum</c> of IEEE's packages, or null if the arguments are not theirs. It is as wide
    /// as the wider vector, and an integer is first cut to that.
    /// </summary>
    public static Composite? Extreme(BuiltinCall call)
    {
        var design = call.Design;
        var (left, right) = Typing.TypeOperands(call[0], call[1]);
        if (
            (left as Composite ?? right as Composite) is not { } vector
            || VectorArithmetic.Of(vector.Type, call.Scope, call.Place) is not { IsSynopsys: false } arithmetic
        )
        {
            return null;
        }

        int width = Math.Max(vector.Items.Length, (right as Composite)?.Items.Length ?? 0);
        Composite Widened(Typed value)
        {
            var integers = arithmetic.IsSigned ? Standard.Integer : Standard.Natural;
            var number =
                value is Composite
                    ? Typing.As(value, vector.Type, call.Place)
                    : design.Typing.Fit(value, integers, call.Place);
            var amount = design.Numerics.AmountOf(number, arithmetic.IsSigned);
            return Standard.Vector(vector.Type, amount.BitsFrom(design.Draft, 0, width));
        }

        var first = Widened(left);
        var second = Widened(right);
        var isLess = design.Draft.Less(
            design.Numerics.AmountOf(first, arithmetic.IsSigned),
            design.Numerics.AmountOf(second, arithmetic.IsSigned)
        );
        return (Composite)design.Gates.Choose(isLess.NegatedIf(call.Name == "maximum"), first, second, call.Place);
    }

    private static Region WithNumbers(DataType unsigned, DataType signed)
    {
        var scope = Packages.With(unsigned, signed);
        AddShared(scope);
        Packages.Add(scope, "to_unsigned", SizedFormals, call => FromInteger(call, unsigned));
        Packages.Add(scope, "to_signed", SizedFormals, call => FromInteger(call, signed));
        return scope;
    }

    private static Region WithPlainVectors(DataType vector, VectorArithmetic arithmetic)
    {
        var scope = Packages.With();
        scope.Set(VectorArithmetic.KeyFor(vector), arithmetic);
        AddShared(scope);
        return scope;
    }

    /// <summary>
    /// IEEE and Synopsys name these differently, and no name has two meanings. Each package takes them all.
    /// </summary>
    private static void AddShared(Region scope)
    {
        Packages.Add(scope, "to_integer conv_integer", "arg", ToInteger);
        Packages.Add(scope, "resize", "arg new_size|size_res", Resize);
        Packages.Add(scope, "shift_left shift_right rotate_left rotate_right shl shr", "arg count", Shift);
        Packages.Add(scope, "find_leftmost find_rightmost", "arg y", Find);
    }

    private static Typed ToInteger(BuiltinCall call)
    {
        var number = Standard.Of(call.Amount(0));
        return number.Amount.Max > int.MaxValue ? call.Design.Typing.Fit(number, Standard.Integer, call.Place) : number;
    }

    private static Composite Resize(BuiltinCall call)
    {
        var vector = call.Vector(0);
        var bits = call.Design.Gates.BitsOf(vector);
        int size = call.Size(1);
        bool isSigned = call.IsSigned(0);

        // A signed number keeps its sign when it is cut.
        if (isSigned && size > 0 && size < bits.Length)
        {
            return Standard.Vector(vector.Type, [.. bits[..(size - 1)], bits[^1]]);
        }

        return Standard.Vector(vector.Type, BitVectors.Resize(bits, size, isSigned && bits.Length > 0));
    }

    private static Composite Shift(BuiltinCall call)
    {
        string op = call.Name switch
        {
            "rotate_left" => "rol",
            "rotate_right" => "ror",
            "shift_left" or "shl" => "sll",
            _ => "sra",
        };
        var distance = call.Name is "shl" or "shr"
            ? call.Design.Numerics.AmountOf(call.Vector(1), isSigned: false)
            : call.Integer(1, Standard.Natural);
        return call.Design.Numerics.Shift(op, call.Vector(0), distance, isSigned: op == "sra" && call.IsSigned(0));
    }

    /// <summary>The index of the first element from one end that matches, or -1.</summary>
    private static Number Find(BuiltinCall call)
    {
        var vector = call.Vector(0);
        var wanted = Typing.As(call[1], vector.Type.Element!, call.Place);
        var positions = Enumerable.Range(0, vector.Items.Length);
        List<Literal> matches = [];
        List<BoundedInteger> indices = [];
        foreach (int position in call.Name == "find_leftmost" ? positions : positions.Reverse())
        {
            matches.Add(call.Design.Gates.Equal(vector.Items[position], wanted, isMatching: true));
            indices.Add(BoundedInteger.Constant(vector.Type.Extent!.At(position)));
        }

        // Going backwards lets a constant vector give a constant.
        var index = BoundedInteger.Constant(-1);
        for (int i = matches.Count - 1; i >= 0; i--)
        {
            index = call.Design.Draft.Ite(matches[i], indices[i], index);
        }

        return Standard.Of(index);
    }

    private static Composite FromInteger(BuiltinCall call, DataType type) =>
        Cut(call, call.Integer(0, type.IsSigned == true ? Standard.Integer : Standard.Natural), type);

    /// <summary>The low bits of a number, as many as the second argument says.</summary>
    private static Composite Cut(BuiltinCall call, BoundedInteger amount, DataType type) =>
        Standard.Vector(type, amount.BitsFrom(call.Design.Draft, 0, call.Size(1)));
}
