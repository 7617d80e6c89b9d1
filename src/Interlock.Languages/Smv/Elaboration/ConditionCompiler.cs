using Interlock.Core.Circuits;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Compiles a Boolean expression that stands by itself, as a constraint or as an atom of a formula. Nothing around it
/// can rule out its undefined cases any more, so they become checks on the model.
/// </summary>
internal sealed class ConditionCompiler(
    SmvEvaluator evaluator,
    UndefinedCases undefinedCases,
    WellFormednessChecks checks
)
{
    /// <summary>The condition's literal.</summary>
    /// <param name="condition">The expression.</param>
    /// <param name="scope">Where its names are looked up.</param>
    /// <param name="forbidden">What it may not read.</param>
    /// <param name="where">The kind of place that it is in, for the message if it does.</param>
    public Literal Compile(Expression condition, InstanceScope scope, LeafKinds forbidden, string where)
    {
        var literal = undefinedCases.Capture(() => evaluator.EvaluateCondition(condition, scope), out var undefined);
        evaluator.ForbidReading(forbidden, [literal], condition, scope, where);
        checks.AddUndefined(undefined);
        return literal;
    }

    /// <summary>The literal for a part of a condition that was compiled whole, and so needs no checks.</summary>
    public Literal CompilePart(Expression part, InstanceScope scope) =>
        undefinedCases.Ignore(() => evaluator.EvaluateCondition(part, scope));
}
