using System.Numerics;

namespace Interlock.Languages.Algebra.Data;

/// <summary>The built-in functions on numbers, which are exact and of any size.</summary>
internal static class NumberFunctions
{
    /// <summary>A product or a power with more bits is left stuck. More would let one step take very long.</summary>
    private const int MostBits = 1 << 20;

    private static readonly Sort[] NumberSorts = [Sort.Pos, Sort.Nat, Sort.Int, Sort.Real];

    /// <summary>The sort of a function's result, or null if it does not take these sorts.</summary>
    public static Sort? ResultOf(string name, Sort[] operands)
    {
        static Sort AtLeast(Sort least, Sort sort) => sort.Kind > least.Kind ? sort : least;
        if (operands.Any(sort => !sort.IsNumber && sort != Sort.Any))
        {
            return null;
        }

        Sort[] sorts = Array.ConvertAll(operands, sort => sort == Sort.Any ? Sort.Pos : sort);
        var narrower = sorts.MinBy(sort => sort.Kind)!;
        var wider = sorts.MaxBy(sort => sort.Kind)!;
        return (name, sorts) switch
        {
            ("-", [_] or [_, _]) => AtLeast(Sort.Int, wider),
            ("+", [_, _]) => wider.Kind <= SortKind.Nat ? narrower : wider,
            ("*" or "min", [_, _]) => wider,
            ("max", [_, _]) => wider == Sort.Real ? wider : narrower,
            ("/", [_, _]) => Sort.Real,
            ("div", [{ Kind: <= SortKind.Int } dividend, { Kind: SortKind.Pos }]) => AtLeast(Sort.Nat, dividend),
            ("mod", [{ Kind: <= SortKind.Int }, { Kind: SortKind.Pos }]) => Sort.Nat,
            ("exp", [var basis, { Kind: <= SortKind.Nat }]) => basis,
            ("exp", [{ Kind: SortKind.Real }, { Kind: SortKind.Int }]) => Sort.Real,
            ("succ", [var only]) => only.Kind <= SortKind.Nat ? Sort.Pos : only,
            ("pred", [var only]) => only == Sort.Pos ? Sort.Nat : AtLeast(Sort.Int, only),
            ("abs", [var only]) => only == Sort.Int ? Sort.Nat : only,
            ("sqrt", [{ Kind: <= SortKind.Nat }]) => Sort.Nat,
            ("floor" or "ceil" or "round", [_]) => Sort.Int,
            (_, [var only]) => ResultOfConversion(name, only),
            _ => null,
        };
    }

    /// <summary>
    /// A function's value: pending if an argument is open, and null where it is undefined or stuck.
    /// </summary>
    public static DataTerm? Compute(string name, DataTerm[] arguments, Sort result, TermPool pool)
    {
        if (arguments[0] is not NumberTerm x || arguments[^1] is not NumberTerm y)
        {
            return PendingTerm.For(arguments, BoundsOf(name, arguments, result));
        }

        // The operands are the fractions a/b and c/d. For a function of one number they are the same.
        var a = x.Numerator;
        var b = x.Denominator;
        var c = y.Numerator;
        var d = y.Denominator;
        NumberTerm Ratio(BigInteger numerator, BigInteger denominator) =>
            denominator.IsOne ? pool.Integer(numerator) : pool.Fraction(numerator, denominator);
        return name switch
        {
            "+" => Ratio((a * d) + (c * b), b * d),
            "-" => arguments.Length == 1 ? Ratio(-a, b) : Ratio((a * d) - (c * b), b * d),
            "*" => a.GetBitLength() + c.GetBitLength() > MostBits ? null : Ratio(a * c, b * d),
            "/" => c.IsZero ? null : Ratio(a * d, b * c),
            "min" => TermPool.Compare(x, y) <= 0 ? x : y,
            "max" => TermPool.Compare(x, y) <= 0 ? y : x,
            "div" => c.Sign > 0 ? pool.Integer(new NumberTerm(a, c).Floor) : null,
            "mod" => c.Sign > 0 ? pool.Integer(((a % c) + c) % c) : null,
            "exp" when IsPowerTooLarge(x, c) || (a.IsZero && c.Sign < 0) => null,
            "exp" when c.Sign >= 0 => Ratio(BigInteger.Pow(a, (int)c), BigInteger.Pow(b, (int)c)),
            "exp" => Ratio(BigInteger.Pow(b, (int)-c), BigInteger.Pow(a, (int)-c)),
            "succ" => Ratio(a + b, b),
            "pred" => Ratio(a - b, b),
            "abs" => Ratio(BigInteger.Abs(a), b),
            "sqrt" => pool.Integer(SquareRoot(a)),
            "floor" => pool.Integer(x.Floor),
            "ceil" => pool.Integer(x.Bounds.High!.Value),
            "round" => pool.Integer(new NumberTerm((2 * a) + b, 2 * b).Floor),
            // What is left is a conversion, such as Int2Nat.
            _ => x.IsIn(result) ? x : null,
        };
    }

    /// <summary>
    /// The result sort of a conversion such as <c>Int2Nat</c>; null if the name is none, or does not fit.
    /// </summary>
    private static Sort? ResultOfConversion(string name, Sort operand)
    {
        if (name.Split('2') is not [var from, var to] || from == to)
        {
            return null;
        }

        var source = Array.Find(NumberSorts, sort => sort.Name == from);
        var target = Array.Find(NumberSorts, sort => sort.Name == to);
        return source is not null && operand.Fits(source) ? target : null;
    }

    private static bool IsPowerTooLarge(NumberTerm basis, BigInteger exponent)
    {
        long bits = 1 + Math.Max(basis.Numerator.GetBitLength(), basis.Denominator.GetBitLength());
        return BigInteger.Abs(exponent) * bits > MostBits;
    }

    /// <summary>The square root, rounded down, by Newton's method.</summary>
    private static BigInteger SquareRoot(BigInteger square)
    {
        var root = square;
        for (var next = (root + 1) / 2; next < root; next = (root + (square / root)) / 2)
        {
            root = next;
        }

        return root;
    }

    /// <summary>
    /// Interval arithmetic, which lets a comparison be decided for many values of an unknown at once.
    /// </summary>
    private static IntegerBounds BoundsOf(string name, DataTerm[] arguments, Sort result)
    {
        var a = arguments[0].Bounds;
        var b = arguments[^1].Bounds;
        var bounds = name switch
        {
            "+" => a + b,
            "-" => arguments.Length == 1 ? -a : a + -b,
            "succ" => a + new IntegerBounds(1, 1),
            "pred" => a + new IntegerBounds(-1, -1),
            "*" when a.Low >= 0 && b.Low >= 0 => new IntegerBounds(a.Low * b.Low, a.High * b.High),
            "div" when a.Low >= 0 && b.Low > 0 => new IntegerBounds(a.Low / b.High, a.High / b.Low),
            "mod" => new IntegerBounds(0, b.High - 1),
            "abs" when a.Low >= 0 => a,
            "abs" when a.High <= 0 => -a,
            "max" => new IntegerBounds(a.Low is null || b.Low > a.Low ? b.Low : a.Low, null),
            "min" => new IntegerBounds(null, a.High is null || b.High < a.High ? b.High : a.High),
            _ when name.Contains('2', StringComparison.Ordinal) => a,
            _ => default,
        };
        return bounds with { Low = bounds.Low ?? result.Least };
    }
}
