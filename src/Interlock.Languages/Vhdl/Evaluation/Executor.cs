using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Runs the statements of one process or one call. Loops are unrolled.</summary>
internal sealed class Executor(VhdlElaborator design)
{
    private const int MostRounds = 1 << 20;

    /// <summary>A loop that a signal has to end may never end for the unrolling, and grows with each round.</summary>
    private const int MostOpenRounds = 1 << 10;

    private readonly List<(string? Label, Junction Exit, Junction Next)> _loops = [];

    public Junction? Returns { get; init; }

    /// <summary>Where <c>wait;</c> leads, in a process that runs once.</summary>
    public Junction? Stops { get; init; }

    public VhdlType? Result { get; init; }

    private Flow Flow => design.Flow;

    public void Run(List<Statement> statements, Region scope)
    {
        foreach (var statement in statements.TakeWhile(_ => Flow.Path != Literal.False))
        {
            InputException.ThrowIfTooDeep(statement.Place);
            Run(statement, scope);
        }
    }

    private void Run(Statement statement, Region scope)
    {
        switch (statement)
        {
            case Assignment assignment:
                Assign(assignment, scope);
                break;
            case IfStatement choice:
                Flow.Branch(
                    design.Evaluator.Condition(choice.Condition, scope),
                    () => Run(choice.Then, scope),
                    () => Run(choice.Else, scope),
                    choice.Place
                );
                break;
            case CaseStatement choice:
                Choose(
                    choice,
                    new Choices(design, choice.Subject, choice.IsMatching, scope).Conditions(
                        choice.Alternatives.ConvertAll(alternative => alternative.Choices)
                    ),
                    0,
                    choice.Alternatives.Count,
                    scope
                );
                break;
            case Loop loop:
                Flow.Until(exit => Unroll(loop, exit, scope), loop.Place);
                break;
            case LoopControl jump:
                var (_, end, next) = _loops.FindLast(own => jump.Loop is null || own.Label == jump.Loop.Text);
                Flow.Leave(
                    (jump.Keyword.Text == "exit" ? end : next)
                        ?? throw new InputException(
                            DiagnosticCode.Misplaced,
                            jump.Place,
                            $"this '{jump.Keyword.Text}' is in no such loop"
                        )
                );
                break;
            case Return leave:
                var returns =
                    Returns is not null && Result is null == leave.Value is null
                        ? Returns
                        : throw new InputException(
                            DiagnosticCode.Misplaced,
                            leave.Place,
                            "a function returns a value, a procedure none, and a process cannot return"
                        );
                Flow.Leave(returns, Result is null ? null : design.Evaluator.Evaluate(leave.Value!, Result, scope));
                break;
            case ProcedureCall call:
                design.Calls.Procedure(call.Call, scope);
                break;
            case Assertion assertion:
                Assert(assertion, scope);
                break;
            case WaitStatement { IsForEver: true } when Stops is not null:
                Flow.Leave(Stops);
                break;
            default:
                throw new InputException(
                    DiagnosticCode.Unsupported,
                    statement.Place,
                    "hardware cannot wait here",
                    "a process may wait once, for the clock's edge, as its first statement"
                );
        }
    }

    /// <summary>Runs the first of some alternatives that applies, given that one does. A long table is halved, so that it does not nest deeply.</summary>
    private void Choose(CaseStatement choice, List<Literal> conditions, int start, int end, Region scope)
    {
        const int LongTable = 256;
        if (end - start == 1)
        {
            Run(choice.Alternatives[start].Body, scope);
            return;
        }

        int middle = end - start > LongTable ? (start + end) / 2 : start + 1;
        Flow.Branch(
            design.Graph.Or(conditions[start..middle]),
            () => Choose(choice, conditions, start, middle, scope),
            () => Choose(choice, conditions, middle, end, scope),
            choice.Place
        );
    }

    private void Assert(Assertion assertion, Region scope)
    {
        if (design.Claims.IsOnlyANote(assertion.Severity, scope))
        {
            return;
        }

        var fails = design.Graph.And(
            Flow.IsReached,
            assertion.Condition is null ? Literal.True : !design.Evaluator.Condition(assertion.Condition, scope)
        );
        if (Flow.Owner is null && fails == Literal.True)
        {
            throw new InputException(
                DiagnosticCode.UndefinedValue,
                assertion.Place,
                "this assertion fails while a constant is worked out"
            );
        }

        // What a subprogram asserts of its constants is no property of the design.
        if (Flow is { Owner: not null, IsInPsl: false } && (Returns is null || fails != Literal.False))
        {
            design.Claims.AddAssertion(Flow.Owner.Path, assertion, fails);
        }
    }

    private void Assign(Assignment assignment, Region scope)
    {
        var (edges, place) = (Flow.Edges, assignment.Values[0].Place);
        var values = assignment.Values.ConvertAll(value => design.Evaluator.Evaluate(value, scope));
        if (Flow.Edges != edges)
        {
            throw new InputException(
                DiagnosticCode.Clock,
                place,
                "a clock's edge is no value to assign",
                "test it in an 'if' or a 'when'"
            );
        }

        if (assignment.Target is Aggregate several)
        {
            AssignEach(
                several.Elements.ConvertAll(element =>
                    element.Choices.Count == 0
                        ? TargetOf(element.Value, assignment, scope)
                        : throw Keywords.Unsupported(several.Place, "names in an aggregate that is assigned to are")
                ),
                values[0],
                place
            );
            return;
        }

        var target = TargetOf(assignment.Target, assignment, scope);
        if (assignment.After is not null)
        {
            design.Diagnostics.Add(
                values.Count == 1
                    ? new Diagnostic(
                        Severity.Note,
                        DiagnosticCode.Simulated,
                        design.FirstDelay ??= assignment.After.Place,
                        "delays are ignored, as in synthesis"
                    )
                    : new Diagnostic(
                        Severity.Warning,
                        DiagnosticCode.Simulated,
                        assignment.After.Place,
                        $"hardware has no times, so '{target.Storage.Name}' may have any of these values in any cycle"
                    )
            );
        }

        design.References.Write(
            target,
            values.Aggregate(
                (earlier, later) =>
                    design.Gates.Choose(
                        design.Wiring.AnyLevel(),
                        design.Typing.Fit(earlier, target.Type, place),
                        design.Typing.Fit(later, target.Type, place),
                        place
                    )
            ),
            place
        );
    }

    private void AssignEach(List<Reference> targets, Value value, SourceSpan place)
    {
        var whole =
            Typing.Usual(value) as Composite
            ?? throw new InputException(DiagnosticCode.TypeMismatch, place, "an array or a record is needed here");
        int LengthOf(Reference target) => target.Type.Is(whole.Type) ? (int)target.Type.Extent!.Length : 1;
        int start =
            targets.Sum(LengthOf) == whole.Items.Length
                ? 0
                : throw new InputException(
                    DiagnosticCode.TypeMismatch,
                    place,
                    $"{targets.Sum(LengthOf)} element(s) are needed here, but this has {whole.Items.Length}"
                );
        foreach (var target in targets)
        {
            design.References.Write(
                target,
                target.Type.Is(whole.Type)
                    ? new Composite(target.Type, whole.Items[start..(start + LengthOf(target))])
                    : whole.Items[start],
                place
            );
            start += LengthOf(target);
        }
    }

    private Reference TargetOf(Expression name, Assignment assignment, Region scope) =>
        design.Names.Resolve(name, scope) switch
        {
            Reference { Storage.IsInput: true } => throw new InputException(
                DiagnosticCode.BadAssignment,
                name.Place,
                $"{name.Place.Quoted} is an input, so it cannot be assigned"
            ),
            Reference { Storage.Kind: not StorageKind.Constant and var kind } target => kind
            == StorageKind.Signal
            == assignment.IsToSignal
                ? target
                : throw new InputException(
                    DiagnosticCode.BadAssignment,
                    name.Place,
                    $"{name.Place.Quoted} is a {(assignment.IsToSignal ? "variable" : "signal")}",
                    $"assign it with '{(assignment.IsToSignal ? ":=" : "<=")}'"
                ),
            _ => throw new InputException(
                DiagnosticCode.BadAssignment,
                name.Place,
                $"{name.Place.Quoted} is neither a signal nor a variable"
            ),
        };

    private void Unroll(Loop loop, Junction exit, Region scope)
    {
        var range = loop.Counter is null ? null : design.Evaluator.Range(loop.Head!, scope);
        for (long round = 0; Flow.Path != Literal.False && round != range?.Extent!.Length; round++)
        {
            design.Budget.ThrowIfSpent();
            if (round > MostRounds || (range is null && exit.Count > MostOpenRounds))
            {
                throw new InputException(
                    DiagnosticCode.TooLarge,
                    loop.Place,
                    $"this loop has not ended after {round - 1:N0} rounds",
                    "in hardware, the number of rounds must have a constant bound"
                );
            }

            var inner = scope.Inner();
            if (range is not null)
            {
                inner.Declare(
                    loop.Counter!,
                    Typed.At(range.Kind == TypeKind.Integer ? Standard.AnyInteger : range, range.Extent!.At(round))
                );
            }
            else if (loop.Head is not null)
            {
                Flow.Branch(
                    design.Evaluator.Condition(loop.Head, scope),
                    () => { },
                    () => Flow.Leave(exit),
                    loop.Place
                );
            }

            Flow.Until(
                next =>
                {
                    _loops.Add((loop.Label?.Text, exit, next));
                    Run(loop.Body, inner);
                    _loops.RemoveAt(_loops.Count - 1);
                },
                loop.Place
            );
        }
    }
}
