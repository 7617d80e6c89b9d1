using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A region's names, for PSL. Its conditions are literals of the circuit, so the whole design must have been read.</summary>
internal sealed record VhdlPslHost(Elaborator Design, Scope Scope, int Depth = 0) : IPslHost<Expression>
{
    private const int DeepestExpansion = 200;

    public Literal Condition(Expression expression) => expression is Application { Prefix: Name { Text: "ended" }, Arguments: [var only] } && Scope.Find("ended") is null
        ? Design.Claims.Psl.Ended(new PslNode<Expression>(only.Value.Place, "host") { Expression = only.Value }, this)
        : Design.Wiring.Resolve(InPsl(() => Design.Evaluator.Condition(expression, Scope)));

    public BigInteger Constant(Expression expression) => Design.Evaluator.Constant(expression, Scope);

    public IPslHost<Expression> With(Token variable, BigInteger value, bool isBoolean)
    {
        var inner = Scope.Inner();
        inner.Declare(variable, Typed.At(isBoolean ? Standard.Boolean : Standard.AnyInteger, value));
        return this with { Scope = inner };
    }

    public void RequireClock(Expression clock) => Design.Claims.RequireClock(clock, Scope);

    public (PslNode<Expression> Node, IPslHost<Expression> Host)? Expand(Expression expression)
    {
        var (name, arguments) = expression is Application application ? (application.Prefix, application.Arguments) : (expression, []);
        return expression switch
        {
            PslArgument argument => (argument.Node, this),
            Operation { Operator: "not", Operands: [var operand] } when Expand(operand) is var (node, host) => (new PslNode<Expression>(expression.Place, "not", node), host),
            _ => (name is Name { Text: var text } ? Scope.Find(text) : null) switch
            {
                Passed passed => (passed.Node, passed.Host),
                Closure<PslDeclaration> named => (named.Declaration.Body, Instantiate(named, arguments, expression.Place)),
                _ => null,
            },
        };
    }

    private T InPsl<T>(Func<T> evaluate) => Design.In(new Flow(Design, Scope) { IsInPsl = true }, evaluate);

    private VhdlPslHost Instantiate(Closure<PslDeclaration> named, List<Association> arguments, SourceSpan place)
    {
        var ((_, name, parameters, _), inner) = (named.Declaration, named.Scope.Inner());
        if (arguments.Count != parameters.Count || Depth > DeepestExpansion)
        {
            throw arguments.Count != parameters.Count
                ? new InputException(DiagnosticCode.TypeMismatch, place, $"'{name.Spelling()}' takes {parameters.Count} argument(s), not {arguments.Count}")
                : new InputException(DiagnosticCode.Circular, place, $"'{name.Spelling()}' is defined in terms of itself");
        }

        foreach (var (parameter, (_, actual)) in parameters.Zip(arguments))
        {
            inner.Declare(parameter, Expand(actual) is var (node, host) ? new Passed(node, host) : InPsl(() => Design.Evaluator.Evaluate(actual, Scope)));
        }

        return new VhdlPslHost(Design, inner, Depth + 1);
    }

    /// <summary>A parameter that was given a sequence or a property.</summary>
    private sealed record Passed(PslNode<Expression> Node, IPslHost<Expression> Host);
}
