using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// Evaluates the VHDL inside PSL, and expands named sequences and properties. Its conditions are literals of the
/// circuit, so the whole design must have been read.
/// </summary>
/// <param name="Design">The design.</param>
/// <param name="Scope">The region whose names the PSL sees.</param>
/// <param name="Depth">The number of named sequences and properties that are being expanded around it.</param>
internal sealed record VhdlPslHost(VhdlElaborator Design, Region Scope, int Depth = 0) : IPslHost<Expression>
{
    /// <summary>Nothing but a declaration that uses itself nests this deep.</summary>
    private const int DeepestExpansion = 200;

    /// <summary>Whether an operator joins booleans in VHDL, and so may also join properties in PSL.</summary>
    public static bool IsConnective(string symbol) =>
        symbol == "not" || VhdlOperators.LogicOperatorOf(symbol) is not null;

    public Literal CompileCondition(Expression expression)
    {
        if (EndedSequence(expression) is { } sequence)
        {
            return Design.Assertions.Psl.BuildMatchMonitor(NodeOf(sequence), this);
        }

        return Design.Wiring.Resolve(InPsl(() => Design.Evaluator.Condition(expression, Scope)));
    }

    public BigInteger EvaluateConstant(Expression expression) => Design.Evaluator.Constant(expression, Scope);

    public IPslHost<Expression> WithVariable(Token variable, BigInteger value, bool isBoolean)
    {
        var inner = Scope.Inner();
        inner.Declare(variable, Typed.At(isBoolean ? Standard.Boolean : Standard.AnyInteger, value));
        return this with { Scope = inner };
    }

    public void RequireClock(Expression clock) => Design.Assertions.RequireClock(clock, Scope);

    public void CheckAmbiguity(PslNode<Expression> node)
    {
        if (node.Keyword is { } keyword)
        {
            RequireOperator(keyword);
        }

        if (
            IsConnective(node.Operator)
            && node.Operands is [var left, var right]
            && EndsInClosedBoolean(left)
            && IsBoolean(right)
        )
        {
            Design.Diagnostics.Warn(
                DiagnosticCode.Simulated,
                right.Place,
                "by IEEE 1850 this is not under the temporal operator before it, but GHDL puts it there",
                "say which is meant with parentheses"
            );
        }
    }

    public (PslNode<Expression> Node, IPslHost<Expression> Host)? Expand(Expression expression)
    {
        if (expression is PslArgument argument)
        {
            return (argument.Node, this);
        }

        if (expression is Operation operation)
        {
            PslNode<Expression> node = new(operation.Place, operation.Operator, [.. operation.Operands.Select(NodeOf)]);
            return IsPsl(operation) ? (node, this) : null;
        }

        var arguments = (expression as NameWithArguments)?.Arguments ?? [];
        return MeaningOf(expression) switch
        {
            TemporalArgument passed when arguments.Count == 0 => (passed.Node, passed.Host),
            ScopedDeclaration<PslDeclaration> named => (
                named.Declaration.Body,
                Instantiate(named, arguments, expression.Place)
            ),
            _ => null,
        };
    }

    private static PslNode<Expression> NodeOf(Expression expression) =>
        new(expression.Place, "host") { Expression = expression };

    /// <summary>Whether it ends like <c>next[2] (a)</c>, with no parenthesis of its own after that.</summary>
    private static bool EndsInClosedBoolean(PslNode<Expression> node)
    {
        while (IsConnective(node.Operator) && !node.IsParenthesised)
        {
            node = node.Operands[^1];
        }

        bool isClosed = node.Operator == "|->" || node.Operator.StartsWith("next", StringComparison.Ordinal);
        return isClosed
            && node is { IsParenthesised: false, Operands: [.., { Operator: "host", IsParenthesised: true }] };
    }

    private bool IsBoolean(PslNode<Expression> node) =>
        node.Operator == "host"
            ? !IsPsl(node.Expression!)
            : IsConnective(node.Operator) && node.Operands.All(IsBoolean);

    private void RequireOperator(PslKeyword keyword)
    {
        var (word, follower) = keyword;

        // On the command line a capital letter is the operator, and the name can be written in lower case.
        if (word.Text.Length <= 2 || Scope.Find(word.Text) is not { } meaning)
        {
            return;
        }

        bool takesArguments = meaning is not (Storage { Type.IsScalar: true } or Typed { Type.IsScalar: true });
        bool couldBeName =
            follower.Text == "("
                ? takesArguments
                : follower.Text is "+" or "-" or "and" or "or" or "xor" or "nand" or "nor" or "xnor";
        if (couldBeName)
        {
            throw new InputException(
                DiagnosticCode.Syntax,
                word.Place,
                $"'{word.Spelling()}' may be PSL's operator here, or the design's own name",
                "give that name an alias, or rename it"
            );
        }
    }

    private object? MeaningOf(Expression expression) =>
        ((expression as NameWithArguments)?.Prefix ?? expression) is Name name ? Scope.Find(name.Text) : null;

    private Expression? EndedSequence(Expression expression) =>
        expression is NameWithArguments { Prefix: Name { Text: "ended" }, Arguments: [var only] }
        && Scope.Find("ended") is null
            ? only.Value
            : null;

    /// <summary>Whether an expression is something that only PSL has, or connects such things.</summary>
    private bool IsPsl(Expression expression)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            PslArgument => true,
            Operation { Operator: "not", Operands: [var operand] } => IsPsl(operand),
            Operation { Operator: "and" or "or" or "xor" or "nand" or "nor" or "xnor", Operands.Length: 2 } both =>
                both.Operands.Any(IsPsl),
            _ => EndedSequence(expression) is not null
                || MeaningOf(expression) is TemporalArgument or ScopedDeclaration<PslDeclaration>,
        };
    }

    private T InPsl<T>(Func<T> evaluate) => Design.Executions.InProperty(Scope.Path, evaluate);

    private VhdlPslHost Instantiate(
        ScopedDeclaration<PslDeclaration> named,
        List<Association> arguments,
        SourceSpan place
    )
    {
        string name = named.Declaration.Name.Spelling();
        var parameters = named.Declaration.Parameters;
        if (arguments.Count != parameters.Count)
        {
            string message = $"'{name}' takes {parameters.Count} argument(s), not {arguments.Count}";
            throw new InputException(DiagnosticCode.TypeMismatch, place, message);
        }

        if (Depth > DeepestExpansion)
        {
            throw new InputException(DiagnosticCode.Circular, place, $"'{name}' is defined in terms of itself");
        }

        var inner = named.Scope.Inner();
        foreach (var (parameter, (formals, actual)) in parameters.Zip(arguments))
        {
            if (formals.Count > 0)
            {
                throw new InputException(
                    DiagnosticCode.Syntax,
                    formals[0].Place,
                    "PSL passes arguments by position only"
                );
            }

            object meaning = IsPsl(actual)
                ? new TemporalArgument(NodeOf(actual), this)
                : InPsl(() => Design.Evaluator.Evaluate(actual, Scope));
            inner.Declare(parameter, meaning);
        }

        return new VhdlPslHost(Design, inner, Depth + 1);
    }

    /// <summary>A parameter that was given a sequence or a property.</summary>
    internal sealed record TemporalArgument(PslNode<Expression> Node, IPslHost<Expression> Host);
}
