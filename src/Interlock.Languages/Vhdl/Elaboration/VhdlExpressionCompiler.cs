using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// Makes gates of an expression from outside the design, such as a schedule's reward, in the top's architecture.
/// </summary>
internal sealed class VhdlExpressionCompiler(VhdlElaborator design, Region top)
{
    public CompiledExpression Compile(SourceText text)
    {
        var tokens = new VhdlLexer(text, design.Diagnostics).Scan();
        var expression = new VhdlExpressionParser(tokens, hasLetters: false).ParseWholeExpression();
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("the end of the expression");
        }

        var value = design.Executions.InProperty(top.Path, () =>
            Typing.Usual(design.Evaluator.Evaluate(expression, top))
        );
        return value is Bit bit
            ? OfBit(bit, text.Content, expression.Place)
            : OfNumber(value, text.Content, expression.Place);
    }

    private CompiledExpression OfBit(Bit bit, string name, SourceSpan place)
    {
        var wire = design.Wiring.Resolve(design.Gates.WireOf(bit));
        Signal signal = new(name, [wire], code => bit.Type.SpellWires((long)code), place);
        return new CompiledExpression(signal, 0) { Truth = wire };
    }

    private CompiledExpression OfNumber(Typed value, string name, SourceSpan place)
    {
        if (value is not Number && value.Type.IsSigned is null)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                place,
                "a scalar, or a signed or unsigned vector, is needed here"
            );
        }

        var amount = design.Numerics.AmountOf(value, isSigned: value.Type.IsSigned == true);
        bool isEnumeration = value.Type.Kind == TypeKind.Enumeration;
        string Format(BigInteger code) =>
            isEnumeration ? value.Type.Spell((long)(amount.Offset + code)) : $"{amount.Offset + code}";

        // An enumeration's literals are no numbers to add up, so it has no offset.
        Signal signal = new(name, design.Wiring.Resolve(amount.Bits), Format, place);
        return new CompiledExpression(signal, isEnumeration ? null : amount.Offset);
    }
}
