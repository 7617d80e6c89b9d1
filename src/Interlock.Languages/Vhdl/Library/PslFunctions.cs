using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>
/// The functions that PSL adds to VHDL. Those that look back get a hidden register for each wire and cycle.
/// </summary>
internal sealed class PslFunctions(VhdlElaborator design)
{
    /// <summary>Each cycle costs a register for each bit, so more would only fill the memory.</summary>
    private const int LongestDelay = 10_000;

    public void AddTo(Region scope)
    {
        void Add(string names, string formals, Func<BuiltinCall, Value> body) =>
            Packages.Add(scope, names, formals, call => InPslOnly(call, body));

        Add("prev", "value cycles?", Prev);
        Add("stable", "value", Stable);
        Add("rose fell", "value", RoseOrFell);
        Add("countones", "value", call => Standard.Of(CountOnes(call)));
        Add("onehot", "value", call => Standard.Truth(design.Draft.InRange(CountOnes(call), 1, 1)));
        Add("onehot0", "value", call => Standard.Truth(design.Draft.InRange(CountOnes(call), 0, 1)));
        Add("isunknown", "value", call => Standard.Truth(Literal.Of(LogicPackage.HasUnknown(call.Bits(0)))));
    }

    private Value InPslOnly(BuiltinCall call, Func<BuiltinCall, Value> body)
    {
        if (!design.Execution.IsInProperty)
        {
            string message = $"'{call.Name}' belongs to PSL, and can stand only in its directives";
            throw new InputException(DiagnosticCode.Misplaced, call.Place, message);
        }

        return body(call);
    }

    private Typed Prev(BuiltinCall call)
    {
        int delay = call.Count == 1 ? 1 : call.Size(1);
        if (delay > LongestDelay)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                call.Place,
                $"'prev' can look back {LongestDelay:N0} cycles at most"
            );
        }

        var value = Typing.Usual(call[0]);
        for (int cycle = 0; cycle < delay; cycle++)
        {
            value = ValueGates.Map(value, Previous);
        }

        return value;
    }

    private Bit Stable(BuiltinCall call)
    {
        var now = Typing.Usual(call[0]);
        var before = ValueGates.Map(Typing.Usual(call[0]), Previous);
        return Standard.Truth(design.Gates.Equal(now, before));
    }

    private Bit RoseOrFell(BuiltinCall call)
    {
        var level = call.Wire(0).NegatedIf(call.Name == "fell");
        return Standard.Truth(design.Draft.And(level, !design.Wiring.Previous(level)));
    }

    private BoundedInteger CountOnes(BuiltinCall call)
    {
        var count = BoundedInteger.Constant(0);
        foreach (var bit in design.Gates.BitsOf(call.Vector(0)))
        {
            count = design.Draft.Add(count, BoundedInteger.FromBits([bit]));
        }

        return count;
    }

    private Typed Previous(Typed scalar)
    {
        switch (scalar)
        {
            case Bit bit:
                return new Bit(bit.Type, design.Wiring.Previous(design.Gates.WireOf(bit)));
            case Number number:
                // In the first cycle the registers may hold any bits, so the number's own bounds do not carry over.
                var delayed = BoundedInteger.FromBits(Array.ConvertAll(number.Amount.Bits, design.Wiring.Previous));
                return new Number(
                    number.Type,
                    design.Draft.Add(delayed, BoundedInteger.Constant(number.Amount.Offset))
                );
            default:
                return scalar;
        }
    }
}
