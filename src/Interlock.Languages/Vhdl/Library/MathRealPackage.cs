using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary><c>math_real</c>, for constants.</summary>
internal static class MathRealPackage
{
    /// <summary>The generator is L'Ecuyer's (CACM 1988), as the standard prescribes.</summary>
    public const string Source = """
        procedure uniform (variable seed1, seed2 : inout positive; variable x : out real) is
        begin
          seed1 := (40014 * seed1) mod 2147483563;
          seed2 := (40692 * seed2) mod 2147483399;
          x := real((seed1 - seed2 - 1) mod 2147483562 + 1) * 4.656613e-10;
        end;
        """;

    private static readonly (string Name, double Value)[] Constants =
    [
        ("e", Math.E),
        ("1_over_e", 0.36787944117144232160),
        ("pi", Math.PI),
        ("2_pi", Math.Tau),
        ("1_over_pi", 0.31830988618379067154),
        ("pi_over_2", Math.PI / 2),
        ("pi_over_3", 1.04719755119659774615),
        ("pi_over_4", Math.PI / 4),
        ("3_pi_over_2", 4.71238898038468985769),
        ("log_of_2", 0.69314718055994530942),
        ("log_of_10", 2.30258509299404568402),
        ("log2_of_e", 1.44269504088896340736),
        ("log10_of_e", 0.43429448190325182765),
        ("sqrt_2", 1.41421356237309504880),
        ("1_over_sqrt_2", 0.70710678118654752440),
        ("sqrt_pi", 1.77245385090551602730),
        ("deg_to_rad", 0.01745329251994329577),
        ("rad_to_deg", 57.29577951308232087680),
    ];

    private static readonly (string Name, Func<double, double> Function)[] Functions =
    [
        ("sign", number => Math.Sign(number)),
        ("ceil", Math.Ceiling),
        ("floor", Math.Floor),
        ("round", number => Math.Round(number, MidpointRounding.AwayFromZero)),
        ("trunc", Math.Truncate),
        ("sqrt", Math.Sqrt),
        ("cbrt", Math.Cbrt),
        ("exp", Math.Exp),
        ("log", Math.Log),
        ("log2", Math.Log2),
        ("log10", Math.Log10),
        ("sin", Math.Sin),
        ("cos", Math.Cos),
        ("tan", Math.Tan),
        ("arcsin", Math.Asin),
        ("arccos", Math.Acos),
        ("sinh", Math.Sinh),
        ("cosh", Math.Cosh),
        ("tanh", Math.Tanh),
        ("arcsinh", Math.Asinh),
        ("arccosh", Math.Acosh),
        ("arctanh", Math.Atanh),
    ];

    public static Region AddFunctions(Region scope)
    {
        foreach (var (name, value) in Constants)
        {
            scope.Set($"math_{name}", new Real(Standard.Real, value));
        }

        foreach (var (name, function) in Functions)
        {
            Packages.Add(scope, name, "x", call => Finite(call, function(call.Real(0))));
        }

        Packages.Add(scope, "realmin", "x y", call => Finite(call, Math.Min(call.Real(0), call.Real(1))));
        Packages.Add(scope, "realmax", "x y", call => Finite(call, Math.Max(call.Real(0), call.Real(1))));
        Packages.Add(scope, "log", "x base", call => Finite(call, Math.Log(call.Real(0), call.Real(1))));
        Packages.Add(scope, "arctan", "y x?", call =>
            Finite(call, Angle(call.Real(0), call.Count == 2 ? call.Real(1) : 1))
        );
        return scope;
    }

    /// <summary>The origin has no angle, and VHDL has no negative zero.</summary>
    private static double Angle(double y, double x) => y == 0 && x == 0 ? double.NaN : Math.Atan2(y == 0 ? 0 : y, x);

    private static Real Finite(BuiltinCall call, double result)
    {
        if (!double.IsFinite(result))
        {
            throw new InputException(DiagnosticCode.UndefinedValue, call.Place, "this has no finite value");
        }

        return new Real(Standard.Real, result);
    }
}
