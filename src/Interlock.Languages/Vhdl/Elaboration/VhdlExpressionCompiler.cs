using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Evaluates an expression from outside the design, in its top architecture.</summary>
internal sealed class VhdlExpressionCompiler(VhdlElaborator design, Region top)
{
    public CompiledExpression Build(SourceText text)
    {
        var tokens = new VhdlLexer(text, design.Diagnostics).Scan();
        var expression = new ExpressionParser(tokens, hasLetters: false).Expression();
        var value = tokens.AtEnd
            ? design.In(new Flow(design, top) { IsInPsl = true }, () =>
                Typing.Usual(design.Evaluator.Evaluate(expression, top))
            )
            : throw tokens.Unexpected("the end of the expression");
        if (value is Bit bit)
        {
            var wire = design.Wiring.Resolve(design.Gates.WireOf(bit));
            return new CompiledExpression(
                new Signal(text.Content, [wire], code => TraceSignals.Spell(bit.Type, (long)code), expression.Place),
                0
            )
            {
                Truth = wire,
            };
        }

        var amount =
            value is Number number ? number.Amount
            : value.Type.IsSigned is bool isSigned ? design.Numerics.AmountOf(value, isSigned)
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                "a scalar, or a signed or unsigned vector, is needed here"
            );
        return new CompiledExpression(
            new Signal(
                text.Content,
                Array.ConvertAll(amount.Bits, design.Wiring.Resolve),
                code => value is Number ? value.Type.Spell((long)(amount.Offset + code)) : $"{amount.Offset + code}",
                expression.Place
            ),
            value is Number && value.Type.Kind != TypeKind.Integer ? null : amount.Offset
        );
    }
}
