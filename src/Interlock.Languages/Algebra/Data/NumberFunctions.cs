using System.Numerics;

namespace Interlock.Languages.Algebra.Data;

/// <summary>The built-in functions on numbers, which are exact and of any size.</summary>
internal static class NumberFunctions
{
    private const int MostBits = 1 << 20;

    private static readonly Dictionary<string, Sort> Sorts = new[]
    {
        Sort.Pos,
        Sort.Nat,
        Sort.Int,
        Sort.Real,
    }.ToDictionary(sort => sort.Name);

    /// <summary>The sort of a function's result, or null if it does not take these sorts.</summary>
    public static Sort? ResultOf(string name, Sort[] operands)
    {
        static Sort AtLeast(Sort least, Sort sort) => sort.Kind > least.Kind ? sort : least;
        if (operands.Any(sort => !sort.IsNumber && sort != Sort.Any))
        {
            return null;
        }

        Sort[] sorts = Array.ConvertAll(operands, sort => sort == Sort.Any ? Sort.Pos : sort);
        var (narrower, wider) = (sorts.MinBy(sort => sort.Kind)!, sorts.MaxBy(sort => sort.Kind)!);
        return (name, sorts) switch
        {
            ("-", [_] or [_, _]) => AtLeast(Sort.Int, wider),
            ("+", [_, _]) => wider.Kind <= SortKind.Nat ? narrower : wider,
            ("*" or "min", [_, _]) => wider,
            ("max", [_, _]) => wider == Sort.Real ? wider : narrower,
            ("/", [_, _]) => Sort.Real,
            ("div" or "mod", [{ Kind: <= SortKind.Int } dividend, { Kind: SortKind.Pos }]) => name == "mod"
                ? Sort.Nat
                : AtLeast(Sort.Nat, dividend),
            ("exp", [var basis, var power])
                when power.Kind <= SortKind.Nat || (basis == Sort.Real && power == Sort.Int) => basis,
            ("succ", [var only]) => only.Kind <= SortKind.Nat ? Sort.Pos : only,
            ("pred", [var only]) => only == Sort.Pos ? Sort.Nat : AtLeast(Sort.Int, only),
            ("abs", [var only]) => only == Sort.Int ? Sort.Nat : only,
            ("sqrt", [{ Kind: <= SortKind.Nat }]) => Sort.Nat,
            ("floor" or "ceil" or "round", [_]) => Sort.Int,
            (_, [var only])
                when name.Split('2') is [var from, var to]
                    && from != to
                    && Sorts.TryGetValue(from, out var source)
                    && only.Fits(source) => Sorts.GetValueOrDefault(to),
            _ => null,
        };
    }

    public static Term? Compute(string name, Term[] arguments, Sort result, TermPool pool)
    {
        if (arguments[0] is not NumberTerm x || arguments[^1] is not NumberTerm y)
        {
            return PendingTerm.For(arguments, BoundsOf(name, arguments, result));
        }

        var (a, b, c, d) = (x.Numerator, x.Denominator, y.Numerator, y.Denominator);
        NumberTerm Ratio(BigInteger numerator, BigInteger denominator) =>
            denominator.IsOne ? pool.Whole(numerator) : pool.Fraction(numerator, denominator);
        return name switch
        {
            "+" => Ratio((a * d) + (c * b), b * d),
            "-" => arguments.Length == 1 ? Ratio(-a, b) : Ratio((a * d) - (c * b), b * d),
            "*" => a.GetBitLength() + c.GetBitLength() > MostBits ? null : Ratio(a * c, b * d),
            "/" => c.IsZero ? null : Ratio(a * d, b * c),
            "min" or "max" => (TermPool.Compare(x, y) <= 0) == (name == "min") ? x : y,
            "div" => c.Sign > 0 ? pool.Whole(new NumberTerm(a, c).Floor) : null,
            "mod" => c.Sign > 0 ? pool.Whole(((a % c) + c) % c) : null,
            "exp"
                when BigInteger.Abs(c) * (1 + Math.Max(a.GetBitLength(), b.GetBitLength())) > MostBits
                    || (a.IsZero && c.Sign < 0) => null,
            "exp" => c.Sign >= 0
                ? Ratio(BigInteger.Pow(a, (int)c), BigInteger.Pow(b, (int)c))
                : Ratio(BigInteger.Pow(b, (int)-c), BigInteger.Pow(a, (int)-c)),
            "succ" => Ratio(a + b, b),
            "pred" => Ratio(a - b, b),
            "abs" => Ratio(BigInteger.Abs(a), b),
            "sqrt" => pool.Whole(Root(a)),
            "floor" => pool.Whole(x.Floor),
            "ceil" => pool.Whole(x.Bounds.High!.Value),
            "round" => pool.Whole(new NumberTerm((2 * a) + b, 2 * b).Floor),
            _ => x.IsIn(result) ? x : null,
        };
    }

    private static BigInteger Root(BigInteger square)
    {
        var root = square;
        for (var next = (root + 1) / 2; next < root; next = (root + (square / root)) / 2)
        {
            root = next;
        }

        return root;
    }

    private static IntegerBounds BoundsOf(string name, Term[] arguments, Sort result)
    {
        var (a, b) = (arguments[0].Bounds, arguments[^1].Bounds);
        var bounds = name switch
        {
            "+" => a + b,
            "-" => arguments.Length == 1 ? -a : a + -b,
            "succ" or "pred" => a + (name == "succ" ? new IntegerBounds(1, 1) : new IntegerBounds(-1, -1)),
            "*" when a.Low >= 0 && b.Low >= 0 => new IntegerBounds(a.Low * b.Low, a.High * b.High),
            "div" when a.Low >= 0 && b.Low > 0 => new IntegerBounds(a.Low / b.High, a.High / b.Low),
            "mod" => new IntegerBounds(0, b.High - 1),
            "abs" => a.Low >= 0 ? a
            : a.High <= 0 ? -a
            : default,
            "max" => new IntegerBounds(a.Low is null || b.Low > a.Low ? b.Low : a.Low, null),
            "min" => new IntegerBounds(null, a.High is null || b.High < a.High ? b.High : a.High),
            _ => name.Contains('2', StringComparison.Ordinal) ? a : default,
        };
        return bounds with { Low = bounds.Low ?? result.Least };
    }
}
