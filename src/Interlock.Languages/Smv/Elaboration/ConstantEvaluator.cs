using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Evaluates the expressions that must be known while the model is compiled: bounds, widths, subscripts in declarations
/// and the conditions of loops. They are evaluated like any other, and are constant if their gates fold away.
/// </summary>
internal sealed class ConstantEvaluator(Aig graph, SmvEvaluator evaluator, UndefinedCases undefinedCases)
{
    public BigInteger Integer(Expression expression, InstanceScope scope) =>
        TryInteger(expression, scope) ?? throw SmvConversions.NotConstant(expression);

    public bool Condition(Expression expression, InstanceScope scope) =>
        TryCondition(expression, scope) ?? throw SmvConversions.NotConstant(expression);

    /// <summary>The number, or null if it depends on a variable.</summary>
    public BigInteger? TryInteger(Expression expression, InstanceScope scope) =>
        TryEvaluate(expression, () => evaluator.EvaluateIndex(expression, scope));

    /// <summary>The truth value, or null if it depends on a variable.</summary>
    public bool? TryCondition(Expression expression, InstanceScope scope)
    {
        BoundedInteger EvaluateAsBit() => BoundedInteger.FromBits([evaluator.EvaluateCondition(expression, scope)]);
        return TryEvaluate(expression, EvaluateAsBit)?.IsOne;
    }

    private BigInteger? TryEvaluate(Expression expression, Func<BoundedInteger> evaluate)
    {
        try
        {
            var number = undefinedCases.Capture(evaluate, out var undefined);
            if (undefined?.When == Literal.True)
            {
                // It is undefined under every valuation, so any one will show the cause.
                var cause = undefined.CauseIn(new Valuation(graph, _ => false));
                throw new InputException(DiagnosticCode.UndefinedValue, expression.Place, cause.Message!);
            }

            return undefined is null ? number.ConstantValue : null;
        }
        catch (EarlyVariableReadException)
        {
            return null;
        }
    }
}

/// <summary>A variable was read before variables have bits, so the expression is not a constant.</summary>
internal sealed class EarlyVariableReadException : Exception;
