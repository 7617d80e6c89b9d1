using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Library;

/// <summary>The functions that PSL adds to VHDL.</summary>
internal static class PslFunctions
{
    private const int LongestDelay = 10_000;

    public static void AddTo(Region scope, VhdlElaborator design)
    {
        var graph = design.Graph;
        void Add(string names, string formals, Func<BuiltinCall, Value> body) =>
            Packages.Add(scope, names, formals, call => Guarded(call, body));
        Value Guarded(BuiltinCall call, Func<BuiltinCall, Value> body)
        {
            if (!design.Flow.IsInPsl)
            {
                string message = $"'{call.Name}' belongs to PSL, and can stand only in its directives";
                throw new InputException(DiagnosticCode.Misplaced, call.Place, message);
            }

            return body(call);
        }

        Typed Previous(Typed value) => Gates.Map(value, scalar => scalar switch
                {
                    Bit bit => new Bit(bit.Type, design.Wiring.Previous(design.Gates.WireOf(bit))),
                    Number number => new Number(number.Type, Delayed(number.Amount)),
                    _ => scalar,
                });
        BoundedInteger Delayed(BoundedInteger amount) =>
            graph.Add(
                BoundedInteger.FromBits(Array.ConvertAll(amount.Bits, design.Wiring.Previous)),
                BoundedInteger.Constant(amount.Offset)
            );
        BoundedInteger Ones(BuiltinCall call) =>
            design
                .Gates.BitsOf(call.Vector(0))
                .Aggregate(BoundedInteger.Constant(0), (sum, bit) => graph.Add(sum, BoundedInteger.FromBits([bit])));

        Add("prev", "value cycles?", call =>
            (call.Count == 1 ? 1 : call.Size(1)) is var delay and <= LongestDelay
                ? Enumerable.Range(0, delay).Aggregate(Typing.Usual(call[0]), (value, _) => Previous(value))
                : throw new InputException(
                    DiagnosticCode.TooLarge,
                    call.Place,
                    $"'prev' can look back {LongestDelay:N0} cycles at most"
                )
        );
        Add("stable", "value", call =>
            Standard.Truth(design.Gates.Equal(Typing.Usual(call[0]), Previous(Typing.Usual(call[0]))))
        );
        Add("rose fell", "value", call =>
        {
            var level = call.Wire(0).NegatedIf(call.Name == "fell");
            return Standard.Truth(graph.And(level, !design.Wiring.Previous(level)));
        });
        Add("countones", "value", call => Standard.Of(Ones(call)));
        Add("onehot onehot0", "value", call =>
            Standard.Truth(graph.InRange(Ones(call), call.Name == "onehot" ? 1 : 0, 1))
        );
        Add("isunknown", "value", call => Standard.Truth(Literal.Of(LogicPackage.HasUnknown(call.Bits(0)))));
    }
}
