using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Compiles an expression that is given from outside the model, such as the reward of a schedule, into a signal that
/// can be shown, and where its type allows, be used as a number or as a condition.
/// </summary>
internal sealed class SmvExpressionCompiler(
    Aig graph,
    SmvEvaluator evaluator,
    SmvConversions convert,
    UndefinedCases undefinedCases,
    WellFormednessChecks checks
)
{
    public CompiledExpression Compile(PropertyStatement given, InstanceScope scope)
    {
        var expression = given.Operands[0];
        if (expression.IsTemporal)
        {
            const string Message = "a temporal operator cannot be used here";
            throw new InputException(DiagnosticCode.Misplaced, expression.Place, Message);
        }

        var compiled = undefinedCases.Capture(
            () => FromValue(given, evaluator.Evaluate(expression, scope)),
            out var undefined
        );
        checks.AddUndefined(undefined);
        return compiled;
    }

    private static CompiledExpression FromSymbols(PropertyStatement given, EnumerationValue value)
    {
        EnumerationType type = new(value.Enumeration);
        return new CompiledExpression(new Signal(given.Text, value.Bits, type.Format, given.Place), null);
    }

    private CompiledExpression FromValue(PropertyStatement given, SmvValue value) =>
        value switch
        {
            BooleanValue boolean => FromBoolean(given, boolean.Bit),
            WordValue word => FromInteger(given, word.ToInteger()),
            EnumerationValue { Enumeration.HasSymbols: true } listed => FromSymbols(given, listed),
            _ => FromInteger(given, convert.ToInteger(value, given.Operands[0])),
        };

    /// <summary>As a number, a boolean is its bit with an offset of 0.</summary>
    private CompiledExpression FromBoolean(PropertyStatement given, Literal bit)
    {
        BooleanType type = new(asDigits: !convert.IsStrict);
        return new CompiledExpression(new Signal(given.Text, [bit], type.Format, given.Place), 0) { Truth = bit };
    }

    private CompiledExpression FromInteger(PropertyStatement given, BoundedInteger number)
    {
        Signal signal = new(given.Text, number.Bits, code => Enumeration.TextOf(number.Offset + code), given.Place);
        bool isAlsoBoolean = !convert.IsStrict && number.Min >= 0 && number.Max <= 1;
        return new CompiledExpression(signal, number.Offset)
        {
            Truth = isAlsoBoolean ? graph.Equal(number, BoundedInteger.Constant(1)) : null,
        };
    }
}
