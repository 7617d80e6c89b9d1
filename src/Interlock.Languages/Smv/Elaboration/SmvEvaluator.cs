using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Turns expressions into symbolic values, and checks their types as it goes. A type error is thrown. Where a value is
/// undefined only in some states, as for a division by a variable, the condition goes to <see cref="UndefinedCases"/>.
/// </summary>
internal sealed partial class SmvEvaluator(
    Aig graph,
    Dialect dialect,
    ProcessInstance mainProcess,
    Substitution nextState,
    NameResolver names,
    ConstantClashes clashes,
    CycleDetector cycles,
    SmvConversions convert,
    SmvOperators operators,
    SmvFunctions functions,
    BranchMerger merger,
    UndefinedCases undefinedCases,
    VariableCompiler compileVariable,
    Budget budget
)
{
    /// <summary>NuSMV's built-in variable that names the process which takes the step.</summary>
    private const string ProcessSelector = "_process_selector_";

    private readonly Dictionary<UndefinedCase, UndefinedCase> _undefinedInNextState = [];

    public SmvValue Evaluate(Expression expression, InstanceScope scope)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            BooleanLiteral literal => new BooleanValue(Literal.Of(literal.Value)),
            IntegerLiteral literal => IntegerValue.Of(literal.Value),
            WordLiteral literal => new WordValue(BitVectors.Constant(literal.Value, literal.Width), literal.Signed),
            SetLiteral set => merger.Union(EvaluateAll(set.Items, scope), set.Items),
            ArrayLiteral array => EvaluateArray(array, scope),
            Unary { TightOperand: { } tight } when IsWord(tight, scope) => throw AmbiguousNegation(expression),
            Unary unary => operators.Apply(unary, Evaluate(unary.Operand, scope)),
            Binary binary => EvaluateBinary(binary, scope),
            Case choice => EvaluateCase(choice, scope),
            Call call => EvaluateCall(call, scope),
            BitSelection selection => EvaluateBitSelection(selection, scope),
            Temporal => throw MisplacedTemporal(expression),
            _ => EvaluateReference(expression, scope),
        };
    }

    public Literal EvaluateCondition(Expression expression, InstanceScope scope) =>
        convert.ToBoolean(Evaluate(expression, scope), expression);

    /// <summary>An expression that is used as a subscript or a bound. Here a word may stand for its number.</summary>
    public BoundedInteger EvaluateIndex(Expression expression, InstanceScope scope)
    {
        var value = Evaluate(expression, scope);
        return value is WordValue word ? word.ToInteger() : convert.ToInteger(value, expression);
    }

    /// <summary>Refuses a value that reads what its place may not, and points at the part that does.</summary>
    /// <param name="forbidden">The kinds of leaves that may not be read: inputs, the next state or who runs.</param>
    /// <param name="literals">The literals of the expression's value.</param>
    /// <param name="expression">The expression.</param>
    /// <param name="scope">Where its names are looked up.</param>
    /// <param name="where">The kind of place that it is in, for the message.</param>
    public void ForbidReading(
        LeafKinds forbidden,
        IEnumerable<Literal> literals,
        Expression expression,
        InstanceScope scope,
        string where
    )
    {
        if (!literals.Any(literal => graph.Reads(literal, forbidden)))
        {
            return;
        }

        var culprit = expression;
        while (culprit.Operands.FirstOrDefault(operand => Reads(operand, scope, forbidden)) is { } inner)
        {
            culprit = inner;
        }

        string message = $"{culprit.Quoted} {DescribeRead(culprit, scope, forbidden)}, which is not allowed in {where}";
        throw new InputException(DiagnosticCode.Misplaced, culprit.Place, message);
    }

    // The older dialects have no words. Every tool that has them lets '!' bind tightly.
    private static InputException AmbiguousNegation(Expression negation) =>
        new(
            DiagnosticCode.Syntax,
            negation.Place,
            $"in {negation.Quoted}, '!' could negate the first word or all that follows",
            "say which with parentheses"
        );

    private static InputException MisplacedTemporal(Expression temporal) =>
        new(
            DiagnosticCode.Misplaced,
            temporal.Place,
            "a temporal operator is not allowed here",
            "it belongs in a SPEC or LTLSPEC, under ! & | xor xnor -> <-> only"
        );

    private static bool AreAllNumbers(List<SmvValue> values) =>
        values
            .SelectMany(SetValue.ElementsOf)
            .All(element => element.Value is BooleanValue || SmvConversions.IsInteger(element.Value));

    private bool Reads(Expression expression, InstanceScope scope, LeafKinds kinds)
    {
        var value = undefinedCases.Ignore(() => Evaluate(expression, scope));
        return value.Literals.Any(literal => graph.Reads(literal, kinds));
    }

    private string DescribeRead(Expression expression, InstanceScope scope, LeafKinds forbidden)
    {
        if (Reads(expression, scope, forbidden & LeafKinds.Next))
        {
            return "refers to the next state";
        }

        bool readsRunning = Reads(expression, scope, forbidden & LeafKinds.Running);
        return readsRunning ? "tells which process runs" : "depends on an input";
    }

    private bool IsWord(Expression expression, InstanceScope scope)
    {
        // A loose negation is never a word: its own evaluation refuses that.
        if (expression is Unary { Operator: "!", TightOperand: not null })
        {
            return false;
        }

        return undefinedCases.Ignore(() => Evaluate(expression, scope)) is WordValue;
    }

    private List<SmvValue> EvaluateAll(List<Expression> expressions, InstanceScope scope) =>
        expressions.ConvertAll(expression => Evaluate(expression, scope));

    private AggregateValue EvaluateArray(ArrayLiteral array, InstanceScope scope)
    {
        var parts = EvaluateAll(array.Items, scope);
        merger.RequireCommonType(parts, array.Items);
        return new AggregateValue([.. parts.Select((_, index) => Entity.KeyOf(index))], parts);
    }

    private WordValue EvaluateBitSelection(BitSelection selection, InstanceScope scope)
    {
        var target = Evaluate(selection.Target, scope);
        var high = Evaluate(selection.High, scope);
        var low = Evaluate(selection.Low, scope);
        return functions.SelectBits(selection, target, high, low);
    }

    private SmvValue EvaluateBinary(Binary binary, InstanceScope scope)
    {
        bool testsSelector = binary is { Operator: "=" or "!=" or "in", Left: Name { Text: ProcessSelector } };
        if (testsSelector && !scope.Declares(ProcessSelector))
        {
            return new BooleanValue(IsRunning(binary.Right, scope).NegatedIf(binary.Operator == "!="));
        }

        // The right operand's undefined cases count only where the left operand leaves the result open.
        var left = Evaluate(binary.Left, scope);
        var rightMatters = (binary.Operator, left) switch
        {
            ("&" or "->", BooleanValue boolean) => boolean.Bit,
            ("|", BooleanValue boolean) => !boolean.Bit,
            _ => Literal.True,
        };
        var right = undefinedCases.Under(rightMatters, () => Evaluate(binary.Right, scope));
        return operators.Apply(binary, left, right);
    }

    /// <summary>Whether the step is taken by a process, or by one of a set of processes.</summary>
    private Literal IsRunning(Expression processes, InstanceScope scope)
    {
        if (processes is SetLiteral set)
        {
            return graph.Or(set.Items.Select(item => IsRunning(item, scope)));
        }

        if (processes is Name { Text: "main" })
        {
            return mainProcess.Running;
        }

        if (ResolveSingle(processes, scope, processes) is not ModuleInstance instance)
        {
            string message = $"{processes.Quoted} is not a process";
            throw new InputException(DiagnosticCode.TypeMismatch, processes.Place, message);
        }

        return instance.Process.Running;
    }

    private SmvValue EvaluateCase(Case choice, InstanceScope scope)
    {
        List<Literal> conditions = [];
        List<SmvValue> values = [];
        var noBranchYet = Literal.True;
        foreach (var branch in choice.Branches)
        {
            var condition = undefinedCases.Under(noBranchYet, () => EvaluateCondition(branch.Condition, scope));
            var isTaken = graph.And(noBranchYet, condition);
            conditions.Add(condition);
            values.Add(undefinedCases.Under(isTaken, () => Evaluate(branch.Value, scope)));
            noBranchYet = graph.And(noBranchYet, !condition);
        }

        var sources = choice.Branches.ConvertAll(branch => branch.Value);
        if (dialect == Dialect.Cmu && noBranchYet != Literal.False && AreAllNumbers(values))
        {
            // In the 1992 dialect, a case in which no branch applies is 1.
            values.Add(new BooleanValue(Literal.True));
            sources.Add(choice);
        }
        else
        {
            string always = dialect == Dialect.NuSmv ? "TRUE" : "1";
            string hint = $"add a last branch such as '{always} : ...;'";
            undefinedCases.Raise(noBranchYet, choice.Place, "no branch of this case applies", hint);
        }

        return merger.Select(conditions, values, sources);
    }

    private SmvValue EvaluateCall(Call call, InstanceScope scope)
    {
        var first = call.Arguments[0];
        if (call.Function == "next")
        {
            return EvaluateNext(first, scope);
        }

        // A variable's size is taken from its type, so that it can serve as a constant before variables may be read.
        if (call.Function == "sizeof" && ResolveSingle(first, scope, call) is SmvVariable { Type: WordType word })
        {
            return IntegerValue.Of(word.Width);
        }

        return functions.Apply(call, EvaluateAll(call.Arguments, scope));
    }

    private SmvValue EvaluateNext(Expression operand, InstanceScope scope)
    {
        var value = undefinedCases.Capture(() => Evaluate(operand, scope), out var undefined);
        ForbidReading(LeafKinds.Step, value.Literals, operand, scope, "next(...)");
        undefinedCases.Add(undefined?.Map(nextState.Apply, _undefinedInNextState), Literal.True);
        return value.Map(nextState.Apply);
    }
}
