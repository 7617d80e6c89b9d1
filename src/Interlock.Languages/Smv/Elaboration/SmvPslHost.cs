using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>An instance's names, for a <c>PSLSPEC</c>.</summary>
internal sealed record SmvPslHost(SmvElaborator Model, InstanceScope Scope) : IPslHost<Expression>
{
    public Literal Condition(Expression expression) =>
        new FormulaBuilder(Model, PropertyKind.Invariant, Scope).Build(expression) is { IsAtom: true } atom
            ? atom.Literal
            : throw new InputException(DiagnosticCode.Misplaced, expression.Place, "a Boolean is needed here");

    public BigInteger Constant(Expression expression) => Model.Evaluator.Constant(expression, Scope);

    public IPslHost<Expression> With(Token variable, BigInteger value, bool isBoolean) =>
        this with
        {
            Scope = new InstanceScope(Scope.Instance, Scope, variable.Text, value, isBoolean),
        };

    public (PslNode<Expression> Node, IPslHost<Expression> Host)? Expand(Expression expression) => null;

    public void Review(PslNode<Expression> node)
    {
        // A model is one text, so its parser has seen every declaration and has refused what is ambiguous.
    }

    public void RequireClock(Expression clock) =>
        throw new InputException(DiagnosticCode.Unsupported, clock.Place, "an SMV model has no clock");
}
