using Interlock.Core.Circuits;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary><c>std_logic_1164</c>. A wire is 0 or 1, so the other seven levels occur only in constants.</summary>
internal static class LogicPackage
{
    public static Region Build()
    {
        var scope = Packages.With(Standard.Logic, Standard.LogicVector);
        scope.Set("std_ulogic", Standard.Logic);
        scope.Set("std_ulogic_vector", Standard.LogicVector);
        foreach (string levels in (string[])["X01", "X01Z", "UX01", "UX01Z"])
        {
            Extent extent = new(Standard.Logic.PositionOf(levels[0]), Standard.Logic.PositionOf(levels[^1]), true);
            scope.Set(levels.ToLowerInvariant(), Standard.Logic with { Extent = extent });
        }

        AddStrengthStrippers(scope);
        Packages.Add(scope, "resolved", "s", Resolved);
        Packages.Add(scope, "to_stdulogic", "b", call => Stripped(call.Bit(0), ""));
        Packages.Add(scope, "to_bit", "s xmap?", call => ToBit(call, call.Bit(0)));
        Packages.Add(scope, "to_bitvector to_bit_vector to_bv", "s xmap?", call =>
            Vector(Standard.BitVector, call.Vector(0).Items.Select(item => ToBit(call, (Bit)item)))
        );
        Packages.Add(scope, NumericPackages.ToLogicVector, "s|b", call =>
            Vector(Standard.LogicVector, call.Vector(0).Items.Select(item => AsLogic((Bit)item)))
        );
        return scope;
    }

    /// <summary>The functions that <c>numeric_std</c> has too.</summary>
    public static void AddStrengthStrippers(Region scope)
    {
        Packages.Add(scope, "to_x01", "s|b", call => Map(call.Bits(0), bit => Stripped(bit, "")));
        Packages.Add(scope, "to_x01z", "s|b", call => Map(call.Bits(0), bit => Stripped(bit, "Z")));
        Packages.Add(scope, "to_ux01", "s|b", call => Map(call.Bits(0), bit => Stripped(bit, "U")));
        Packages.Add(scope, "is_x", "s", call => Standard.Truth(Literal.Of(HasUnknown(call.Bits(0)))));
        Packages.Add(scope, "to_01", "s xmap?", call =>
        {
            // One unknown element spoils the whole vector.
            var value = call.Bits(0);
            bool isSpoilt = HasUnknown(value);
            var replacement = call.Count == 2 ? call.Bit(1) : Level('0');
            return Map(value, bit => isSpoilt ? replacement : Stripped(bit, ""));
        });
    }

    public static bool HasUnknown(Typed value) =>
        value is Composite whole ? whole.Items.Any(HasUnknown) : value is Bit { IsUnknown: true };

    private static Bit Level(char level) => (Bit)Typed.At(Standard.Logic, Standard.Logic.PositionOf(level));

    private static Bit AsLogic(Bit bit) => new(Standard.Logic, bit.Wire, bit.Special);

    private static Composite Vector(DataType type, IEnumerable<Bit> bits)
    {
        Typed[] items = [.. bits];
        return new Composite(type with { Extent = Extent.Downwards(items.Length) }, items);
    }

    private static Typed Map(Typed value, Func<Bit, Bit> map)
    {
        if (value is not Composite vector)
        {
            return map((Bit)value);
        }

        var type = vector.Type.Is(Standard.BitVector) ? Standard.LogicVector : vector.Type;
        return Vector(type, vector.Items.Cast<Bit>().Select(map));
    }

    /// <summary>A weak level as its strong one, and an unknown one as 'X' unless it is among those to keep.</summary>
    private static Bit Stripped(Bit bit, string kept)
    {
        if (!bit.IsUnknown)
        {
            return new Bit(Standard.Logic, bit.Wire);
        }

        return kept.Contains(bit.Special!.Value) ? bit : Level('X');
    }

    private static Bit ToBit(BuiltinCall call, Bit bit)
    {
        var replacement = call.Count == 2 ? call.Wire(1) : Literal.False;
        return new Bit(Standard.Bit, bit.IsUnknown ? replacement : bit.Wire);
    }

    /// <summary>The strongest drivers decide. Where they disagree, the level is unknown.</summary>
    private static Typed Resolved(BuiltinCall call)
    {
        static int StrengthOf(Bit bit) =>
            bit.Special switch
            {
                'Z' => 0,
                'W' or 'L' or 'H' => 1,
                'U' => 3,
                _ => 2,
            };
        List<Bit> drivers = [.. call.Vector(0).Items.Cast<Bit>()];
        if (drivers.Count <= 1)
        {
            return drivers.FirstOrDefault() ?? Level('Z');
        }

        int strength = drivers.Max(StrengthOf);
        var strongest = drivers.FindAll(driver => StrengthOf(driver) == strength);
        if (strongest.Exists(driver => driver.Special == '-'))
        {
            return Level('X');
        }

        var agree = call.Design.Draft.And(strongest.Select(driver => call.Design.Gates.Equal(driver, strongest[0])));
        return call.Design.Gates.Choose(agree, strongest[0], Level(strength == 1 ? 'W' : 'X'), call.Place);
    }
}
