using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Execution;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>
/// Runs the sequential statements of one process or one call. The current <see cref="SymbolicExecution"/> follows all
/// their paths at once.
/// </summary>
internal sealed class Executor(VhdlElaborator design)
{
    private readonly Assignments _assignments = new(design);

    /// <summary>The loops around the statement at hand, innermost last.</summary>
    private readonly List<OpenLoop> _loops = [];

    /// <summary>Where <c>return</c> leads, in a subprogram.</summary>
    public JoinPoint? Returns { get; init; }

    /// <summary>The subtype that a function returns.</summary>
    public DataType? Result { get; init; }

    /// <summary>Where <c>wait;</c> leads, in a process that runs once.</summary>
    public JoinPoint? Stops { get; init; }

    private SymbolicExecution Execution => design.Execution;

    public void Run(List<Statement> statements, Region scope)
    {
        foreach (var statement in statements)
        {
            if (!Execution.HasLivePaths)
            {
                return;
            }

            InputException.ThrowIfTooDeep(statement.Place);
            Run(statement, scope);
        }
    }

    private void Run(Statement statement, Region scope)
    {
        switch (statement)
        {
            case Assignment assignment:
                _assignments.Run(assignment, scope);
                break;
            case IfStatement choice:
                RunIf(choice, scope);
                break;
            case CaseStatement choice:
                RunCase(choice, scope);
                break;
            case Loop loop:
                RunLoop(loop, scope);
                break;
            case LoopControl jump:
                RunExitOrNext(jump);
                break;
            case Return leave:
                RunReturn(leave, scope);
                break;
            case ProcedureCall call:
                design.Calls.Procedure(call.Call, scope);
                break;
            case Assertion assertion:
                RunAssertion(assertion, scope);
                break;
            case WaitStatement { IsForEver: true } when Stops is not null:
                Execution.Jump(Stops);
                break;
            default:
                const string Hint = "a process may wait once, for the clock's edge, as its first statement";
                throw new InputException(
                    DiagnosticCode.Unsupported,
                    statement.Place,
                    "hardware cannot wait here",
                    Hint
                );
        }
    }

    private void RunIf(IfStatement choice, Region scope)
    {
        var condition = design.Evaluator.Condition(choice.Condition, scope);
        Execution.Branch(condition, () => Run(choice.Then, scope), () => Run(choice.Else, scope), choice.Place);
    }

    private void RunCase(CaseStatement choice, Region scope)
    {
        CaseChoices choices = new(design, choice.Subject, choice.IsMatching, scope);
        var conditions = choices.Conditions(choice.Alternatives.ConvertAll(alternative => alternative.Choices));
        Execution.Switch(conditions, index => Run(choice.Alternatives[index].Body, scope), choice.Place);
    }

    private void RunLoop(Loop loop, Region scope)
    {
        var range = loop.Counter is null ? null : design.Evaluator.Range(loop.Head!, scope);
        Execution.RunLoop(range?.Extent!.Length, RunRound, loop.Place, design.Budget);

        void RunRound(long round, JoinPoint exit)
        {
            var inner = scope.Inner();
            if (range is not null)
            {
                var type = range.Kind == TypeKind.Integer ? Standard.AnyInteger : range;
                inner.Declare(loop.Counter!, Typed.At(type, range.Extent!.At(round)));
            }
            else if (loop.Head is not null)
            {
                var goesOn = design.Evaluator.Condition(loop.Head, scope);
                Execution.Branch(goesOn, () => { }, () => Execution.Jump(exit), loop.Place);
            }

            Execution.RunBlock(next => RunBody(new OpenLoop(loop, exit, next), inner), loop.Place);
        }
    }

    private void RunBody(OpenLoop open, Region scope)
    {
        _loops.Add(open);
        Run(open.Loop.Body, scope);
        _loops.RemoveAt(_loops.Count - 1);
    }

    private void RunExitOrNext(LoopControl jump)
    {
        string keyword = jump.Keyword.Text;
        var target = _loops.FindLast(open => jump.Loop is null || open.Loop.Label?.Text == jump.Loop.Text)
            ?? throw new InputException(DiagnosticCode.Misplaced, jump.Place, $"this '{keyword}' is in no such loop");
        Execution.Jump(keyword == "exit" ? target.Exit : target.Next);
    }

    private void RunReturn(Return leave, Region scope)
    {
        bool needsValue = Result is not null;
        bool hasValue = leave.Value is not null;
        if (Returns is null || needsValue != hasValue)
        {
            const string Message = "a function returns a value, a procedure none, and a process cannot return";
            throw new InputException(DiagnosticCode.Misplaced, leave.Place, Message);
        }

        var result = Result is null ? null : design.Evaluator.Evaluate(leave.Value!, Result, scope);
        Execution.Jump(Returns, result);
    }

    private void RunAssertion(Assertion assertion, Region scope)
    {
        if (design.Assertions.IsOnlyANote(assertion.Severity, scope))
        {
            return;
        }

        var isReached = Execution.IsReached;
        var isFalse = assertion.Condition is null
            ? Literal.True
            : !design.Evaluator.Condition(assertion.Condition, scope);
        var fails = design.Draft.And(isReached, isFalse);
        if (Execution.InstancePath is null && fails == Literal.True)
        {
            const string Message = "this assertion fails while a constant is worked out";
            throw new InputException(DiagnosticCode.UndefinedValue, assertion.Place, Message);
        }

        // What a subprogram asserts of its constants is no property of the design.
        bool isSettledInSubprogram = Returns is not null && fails == Literal.False;
        if (Execution is { InstancePath: { } path, IsInProperty: false } && !isSettledInSubprogram)
        {
            design.Assertions.AddSequential(path, assertion, fails);
        }
    }

    /// <summary>A loop, with the places that <c>exit</c> and <c>next</c> lead to in its current round.</summary>
    private sealed record OpenLoop(Loop Loop, JoinPoint Exit, JoinPoint Next);
}
