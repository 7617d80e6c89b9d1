using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Evaluates an expression from outside the model, in its top module.</summary>
internal sealed class SmvExpressionCompiler(SmvElaborator model)
{
    public CompiledExpression Build(PropertyStatement given)
    {
        var (expression, isStrict) = (given.Operands[0], model.Convert.IsStrict);
        if (expression.IsTemporal)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                expression.Place,
                "a temporal operator cannot be used here"
            );
        }

        CompiledExpression Of(Literal[] bits, SmvType type, BoundedInteger? number) =>
            new(new Signal(given.Text, bits, type.Format, given.Place), number?.Offset);
        CompiledExpression Integer(BoundedInteger number) =>
            new(
                new Signal(given.Text, number.Bits, code => Enumeration.TextOf(number.Offset + code), given.Place),
                number.Offset
            )
            {
                Truth =
                    !isStrict && number.Min >= 0 && number.Max <= 1
                        ? model.Graph.Equal(number, BoundedInteger.Constant(1))
                        : null,
            };
        var measure = model.Faults.Capture(
            () =>
                model.Evaluator.Evaluate(expression, new InstanceScope(model.Hierarchy.Top)) switch
                {
                    BooleanValue boolean => Of(
                        [boolean.Bit],
                        new BooleanType(asDigits: !isStrict),
                        BoundedInteger.Constant(0)
                    ) with
                    {
                        Truth = boolean.Bit,
                    },
                    WordValue word => Integer(BoundedInteger.FromBits(word.Bits, word.Signed)),
                    EnumerationValue { Constants.HasSymbols: true } listed => Of(
                        listed.Bits,
                        new EnumerationType(listed.Constants),
                        null
                    ),
                    var other => Integer(model.Convert.ToInteger(other, expression)),
                },
            out var fault
        );
        model.Hazards.Add(fault);
        return measure;
    }
}
