using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>Arithmetic on integers, real numbers, and the vectors of <c>numeric_std</c> and its older kin.</summary>
internal sealed class Numerics(VhdlElaborator design)
{
    private const int LargestExponent = 4096;

    private Aig Graph => design.Graph;

    public static Typed OfReals(string op, Typed left, Typed right, SourceSpan place)
    {
        double Of(Typed value) =>
            value is Real real ? real.Amount : (double)Evaluation.VhdlEvaluator.Static(value, place);
        var (a, b) = (Of(left), Of(right));
        double result = op switch
        {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "**" => Math.Pow(a, b),
            _ => a - (b * Math.Floor(a / b)),
        };
        return !double.IsFinite(result)
                ? throw new InputException(DiagnosticCode.UndefinedValue, place, "this has no finite value")
            : left.Type.Is(Standard.Time) || right.Type.Is(Standard.Time)
                ? Typed.At(Standard.Time, new BigInteger(Math.Round(result)))
            : new Real(Standard.Real, result);
    }

    /// <summary>An integer's value, a bit's, or a vector's.</summary>
    public BoundedInteger AmountOf(Typed value, bool isSigned) =>
        value is Number number ? number.Amount
        : design.Gates.BitsOf(value) is var bits && bits.Length == 0 ? BoundedInteger.Constant(0)
        : BoundedInteger.FromBits(bits, isSigned && value is Composite);

    public Number OfIntegers(string op, Number left, Number right, SourceSpan place)
    {
        var result = Compute(op, left.Amount, right.Amount, place);
        if (left.Type.Is(Standard.Time) || right.Type.Is(Standard.Time))
        {
            return op == "/" && right.Type.Is(Standard.Time) ? Standard.Of(result) : new Number(Standard.Time, result);
        }

        // A constant such as 2**32 - 1 is worked out exactly; only what the design computes has 32 bits.
        return result.ConstantValue is null && (result.Min < int.MinValue || result.Max > int.MaxValue)
            ? (Number)design.Typing.Fit(Standard.Of(result), Standard.Integer, place)
            : new Number(left.Type with { Extent = null }, result);
    }

    /// <summary>Arithmetic where one operand at least is a vector. Each is signed or not.</summary>
    public Literal[] OfVectors(
        string op,
        (Typed Value, bool IsSigned) left,
        (Typed Value, bool IsSigned) right,
        SourceSpan place
    )
    {
        bool isSigned = left.IsSigned || right.IsSigned;
        int? WidthOf((Typed Value, bool IsSigned) own) =>
            own.Value is Composite vector ? vector.Items.Length + (isSigned && !own.IsSigned ? 1 : 0) : null;
        var (leftWidth, rightWidth) = (WidthOf(left) ?? WidthOf(right)!.Value, WidthOf(right) ?? WidthOf(left)!.Value);
        int width = op switch
        {
            "+" or "-" => Math.Max(leftWidth, rightWidth),
            "*" => leftWidth + rightWidth,
            "/" => leftWidth,
            _ => rightWidth,
        };
        if (op is not ("+" or "-" or "*"))
        {
            var dividend = AmountOf(left.Value, left.IsSigned);
            var divisor = AmountOf(right.Value, right.IsSigned);
            var exact = Compute(op, dividend, divisor, place);
            var bits = exact.BitsFrom(Graph, 0, width);
            if (!isSigned || width == 0 || (left.Value is Composite && right.Value is Composite))
            {
                return bits;
            }

            // Beside an integer, numeric_std divides in as many bits as that needs, and then resizes.
            var limit = BigInteger.One << (width - 1);
            if (op == "/" && right.Value is Number)
            {
                return Graph.Ite(Graph.InRange(divisor, -limit, limit - 1), bits, BitVectors.Constant(0, width));
            }

            var sign =
                op == "/"
                    ? Graph.Or(IsNegative(exact), QuotientOverflows(dividend, divisor, limit))
                    : IsNegative(exact);
            return [.. bits[..^1], sign];
        }

        // An integer is first cut to the other operand's width.
        Literal[] Wide((Typed Value, bool IsSigned) own, int ownWidth) =>
            BitVectors.Resize(
                own.Value is Number number
                    ? number.Amount.BitsFrom(Graph, 0, ownWidth)
                    : design.Gates.BitsOf(own.Value),
                width,
                ownWidth > 0
                    && own.Value switch
                    {
                        Number => isSigned,
                        Composite => own.IsSigned,
                        _ => false,
                    }
            );
        var (a, b) = (Wide(left, leftWidth), Wide(right, rightWidth));
        return op == "+" ? Graph.Add(a, b)
            : op == "-" ? Graph.Subtract(a, b)
            : Graph.Multiply(a, b);
    }

    public BoundedInteger Magnitude(BoundedInteger amount) => Graph.Ite(IsNegative(amount), amount.Negated(), amount);

    /// <summary>Shifts or rotates a vector, whose type stays. A negative distance goes the other way.</summary>
    /// <param name="op">The operator.</param>
    /// <param name="vector">What is moved.</param>
    /// <param name="distance">How far.</param>
    /// <param name="isSigned">Null if the vector is no number: then an arithmetic shift copies either end.</param>
    public Composite Shift(string op, Composite vector, BoundedInteger distance, bool? isSigned)
    {
        var bits = design.Gates.BitsOf(vector);
        Literal[] By(bool toLeft, BoundedInteger amount)
        {
            var stages = amount.BitsFrom(Graph, 0, BitVectors.WidthFor(BigInteger.Max(amount.Max, 0)));
            if (op[0] != 'r')
            {
                bool copiesEnd = op[2] == 'a' && (isSigned is null || (isSigned.Value && !toLeft));
                return Graph.Shift(bits, stages, toLeft, copiesEnd ? bits[toLeft ? 0 : ^1] : Literal.False);
            }

            Literal[] Turned(Literal[] moved, int step) =>
                toLeft ? [.. moved[^step..], .. moved[..^step]] : [.. moved[step..], .. moved[..step]];
            return stages
                .Index()
                .Aggregate(bits, (moved, stage) =>
                    Graph.Ite(stage.Item, Turned(moved, (int)BigInteger.ModPow(2, stage.Index, bits.Length)), moved)
                );
        }

        bool left = op is "sll" or "sla" or "rol";
        var result =
            bits.Length == 0 ? bits
            : distance.Min >= 0 ? By(left, distance)
            : Graph.Ite(IsNegative(distance), By(!left, distance.Negated()), By(left, distance));
        var shifted = Standard.Vector(vector.Type, result);

        // VHDL's own shifts keep the indices. Those of the packages number the result anew.
        bool isPredefined = isSigned is null && !vector.Type.Is(Standard.LogicVector);
        return isPredefined ? new Composite(vector.Type, shifted.Items) : shifted;
    }

    /// <summary>Whether the lowest number of some width, which is no less than a limit's, is divided by -1.</summary>
    private Literal QuotientOverflows(BoundedInteger dividend, BoundedInteger divisor, BigInteger limit)
    {
        var isLowest = Literal.False;
        for (var lowest = -limit; lowest >= dividend.Min; lowest *= 2)
        {
            isLowest = Graph.Or(isLowest, Graph.Equal(dividend, BoundedInteger.Constant(lowest)));
        }

        return Graph.And(isLowest, Graph.Equal(divisor, BoundedInteger.Constant(-1)));
    }

    private Literal IsNegative(BoundedInteger amount) => Graph.Less(amount, BoundedInteger.Constant(0));

    private BoundedInteger Compute(string op, BoundedInteger a, BoundedInteger b, SourceSpan place) =>
        op switch
        {
            "+" => Graph.Add(a, b),
            "-" => Graph.Add(a, b.Negated()),
            "*" => (a.ConstantValue * b.ConstantValue) is { } product
                ? BoundedInteger.Constant(product)
                : Graph.Multiply(a, b),
            "**" => Power(a, b, place),
            _ => Divide(op, a, b, place),
        };

    private BoundedInteger Power(BoundedInteger a, BoundedInteger b, SourceSpan place)
    {
        if (
            b.ConstantValue is { } exponent
            && exponent >= 0
            && exponent <= (a.ConstantValue is null ? 8 : LargestExponent)
            && a.Max.GetBitLength() <= LargestExponent
        )
        {
            return a.ConstantValue is { } known
                ? BoundedInteger.Constant(BigInteger.Pow(known, (int)exponent))
                : Enumerable.Repeat(a, (int)exponent).Aggregate(BoundedInteger.Constant(1), Graph.Multiply);
        }

        design.Flow.Check(!Graph.InRange(b, 0, 30), place, $"the exponent in {place.Quoted} leaves its range, 0 to 30");
        return a.ConstantValue == 2
            ? BoundedInteger.FromBits([
                .. Enumerable
                    .Range(0, (int)BigInteger.Clamp(b.Max, 0, 30) + 1)
                    .Select(bit => Graph.Equal(b, BoundedInteger.Constant(bit))),
            ])
            : throw Syntax.Keywords.Unsupported(
                place,
                "this power is",
                "the exponent must be a small constant, or the base 2"
            );
    }

    private BoundedInteger Divide(string op, BoundedInteger a, BoundedInteger b, SourceSpan place)
    {
        if (
            b.ConstantValue is { IsPowerOfTwo: true } power
            && (a.Min >= 0 || op == "mod")
            && BitVectors.WidthFor(power - 1) is var shift
        )
        {
            return BoundedInteger.FromBits(
                op == "/"
                    ? a.BitsFrom(Graph, 0, Math.Max(shift, BitVectors.WidthFor(a.Max)))[shift..]
                    : a.BitsFrom(Graph, 0, shift)
            );
        }

        var isByZero = Graph.Equal(b, BoundedInteger.Constant(0));
        var check = design.Flow.Check(isByZero, place, $"{place.Quoted} divides by zero");
        var (quotient, remainder) =
            a.ConstantValue is { } x && b.ConstantValue is { IsZero: false } y
                ? (BoundedInteger.Constant(x / y), BoundedInteger.Constant(x % y))
                : Graph.Divide(a, b, roundDown: false);
        var hasOtherSign = Graph.And(
            Graph.Xor(IsNegative(remainder), IsNegative(b)),
            !Graph.Equal(remainder, BoundedInteger.Constant(0))
        );
        var result =
            op == "/" ? quotient
            : op == "rem" || hasOtherSign == Literal.False ? remainder
            : Graph.Ite(hasOtherSign, Graph.Add(remainder, b), remainder);
        if (isByZero == Literal.False)
        {
            return result;
        }

        int width = 1 + BitVectors.WidthFor(BigInteger.Max(a.Max - a.Min, b.Max - b.Min) + BigInteger.Abs(a.Min));
        Literal[] any = [.. Enumerable.Range(0, width).Select(_ => design.Wiring.AnyLevel())];
        check?.Affects(any);
        return Graph.Ite(isByZero, BoundedInteger.FromBits(any, signed: true), result);
    }
}
