using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Evaluates the SMV expressions inside a <c>PSLSPEC</c>, for the PSL layer that VHDL uses too.</summary>
internal sealed class SmvPslHost(ConditionCompiler conditions, ConstantEvaluator constants, InstanceScope scope)
    : IPslHost<Expression>
{
    public Literal CompileCondition(Expression expression)
    {
        var formula = new FormulaBuilder(conditions, constants, PropertyKind.Invariant, scope).Build(expression);
        if (!formula.IsAtom)
        {
            throw new InputException(DiagnosticCode.Misplaced, expression.Place, "a Boolean is needed here");
        }

        return formula.Literal;
    }

    public BigInteger EvaluateConstant(Expression expression) => constants.Integer(expression, scope);

    public IPslHost<Expression> WithVariable(Token variable, BigInteger value, bool isBoolean) =>
        new SmvPslHost(conditions, constants, scope.With(new LoopCounter(variable.Text, value, isBoolean)));

    /// <summary>SMV has no named sequences or properties.</summary>
    public (PslNode<Expression> Node, IPslHost<Expression> Host)? Expand(Expression expression) => null;

    public void CheckAmbiguity(PslNode<Expression> node)
    {
        // A model is one text, so its parser has seen every declaration and has refused what is ambiguous.
    }

    public void RequireClock(Expression clock) =>
        throw new InputException(DiagnosticCode.Unsupported, clock.Place, "an SMV model has no clock");
}
