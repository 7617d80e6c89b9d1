using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// The structural operational semantics of all three languages: which steps a process has, and what follows each. A
/// <c>sum</c> gives one open step with unknowns, which is listed here if that is easy, and is otherwise left for a
/// communication to bind. It is for one thread at a time.
/// </summary>
internal sealed class OperationalSemantics(
    Signature signature,
    VariableFrame frame,
    ParallelComposition composition,
    Calculus calculus
)
{
    /// <summary>Calls nested deeper, with no action between them, are taken for unguarded recursion.</summary>
    private const int DeepestUnfolding = 5_000;

    /// <summary>
    /// A sum that takes more refinements to list waits for a communication. More would list more sums in vain.
    /// </summary>
    private const int EagerEffort = 1_000;

    private readonly Rewriter _rewriter = signature.Rewriter;
    private readonly Dictionary<ProcessParts, ProcessTerm> _processes = [];

    /// <summary>Heads the values that a closure holds, so that the pool shares them.</summary>
    private readonly Symbol _tuple = new("", Sort.Any, isConstructor: true);

    /// <summary>The calls that are being unfolded. One with open arguments is entered by its definition.</summary>
    private readonly HashSet<object> _unfolding = [];

    public Signature Signature => signature;

    public ParallelComposition Composition => composition;

    public Calculus Calculus => calculus;

    public ProcessTerm Done => Share(new ProcessParts(ProcessKind.Done));

    public ProcessTerm Terminated => Share(new ProcessParts(ProcessKind.Terminated));

    public ProcessTerm Start(ProcessExpr expr) => Start(expr, new DataTerm[frame.Size]);

    /// <summary>The steps of a process, with each sum listed if that is easy.</summary>
    public List<ProcessStep> StepsOf(ProcessTerm process)
    {
        if (process.Steps is not null && process.KeptReceiversOpen == composition.KeepsReceiversOpen)
        {
            return process.Steps;
        }

        List<ProcessStep> steps = [.. DeriveSteps(process).SelectMany(ListInstances)];

        // An open step is not kept: its unknowns must not be shared by two components in the same state.
        process.Steps = steps.Exists(step => step.IsOpen) ? null : steps;
        process.KeptReceiversOpen = composition.KeepsReceiversOpen;
        return steps;
    }

    /// <summary>
    /// Binds a step's variables in each way that meets its conditions, for as long as the visitor says true.
    /// </summary>
    /// <returns>The variable that had too many values, if one had.</returns>
    public UnknownTerm? ForEachInstance(ProcessStep step, Func<bool> visit, int effort, bool takesAny = false)
    {
        UnknownTerm? Needs() =>
            PendingTerm.BlockerOf([.. step.Actions.Concat(step.Needs).Select(_rewriter.Instantiate)]);
        bool Visit(DataTerm truth)
        {
            if (truth != _rewriter.Pool.True)
            {
                throw Undecided(truth, step.Variables.FirstOrDefault()?.Place);
            }

            return visit();
        }

        return _rewriter.Enumerator.Search(
            step.Variables,
            () => AllHold(step.Conditions),
            Needs,
            Visit,
            effort,
            takesAny
        );
    }

    /// <summary>A step's actions, under the present bindings, as one term.</summary>
    public DataTerm LabelOf(ProcessStep step) => signature.Label(step.Actions.Select(_rewriter.Instantiate));

    private static InputException Undecided(DataTerm truth, SourceSpan? place) =>
        new(
            DiagnosticCode.UndefinedValue,
            place,
            $"a condition is neither true nor false: it comes down to {TermText.Of(truth)}",
            "an equation is missing, or a function is used outside its domain"
        );

    /// <summary>The open values among those that an expression reads.</summary>
    private static DataTerm[] OpenValues(ProcessExpr expr, DataTerm[] values) =>
        Array.Exists(expr.Free, slot => values[slot].WaitsFor is not null)
            ? [.. expr.Free.Select(slot => values[slot]).Where(value => value.WaitsFor is not null)]
            : [];

    /// <summary>
    /// The conjunction of some conditions. Those after a false one may be undefined, and are not evaluated.
    /// </summary>
    private DataTerm AllHold(DataTerm[] conditions)
    {
        var all = _rewriter.Pool.True;
        for (int i = 0; i < conditions.Length && all != _rewriter.Pool.False; i++)
        {
            all = _rewriter.Booleans.And(all, _rewriter.Instantiate(conditions[i]));
        }

        return all;
    }

    private ProcessTerm Share(ProcessParts parts)
    {
        if (!_processes.TryGetValue(parts, out var process))
        {
            process = new ProcessTerm(parts);
            _processes[parts] = process;
        }

        return process;
    }

    /// <summary>
    /// An expression with just the values that it reads, so that a dead variable makes no new state.
    /// </summary>
    private ProcessTerm Closure(ProcessExpr expr, DataTerm[] values)
    {
        var captured = Array.ConvertAll(expr.Free, slot => _rewriter.Instantiate(values[slot]));
        return Share(new ProcessParts(ProcessKind.Closure, expr, _rewriter.Pool.Make(_tuple, captured)));
    }

    private DataTerm[] ValuesOf(ProcessTerm closure)
    {
        var values = new DataTerm[frame.Size];
        int[] free = closure.Parts.Code!.Free;
        for (int i = 0; i < free.Length; i++)
        {
            values[free[i]] = closure.Parts.Values!.Arguments[i];
        }

        return values;
    }

    /// <summary><c>first . closure</c>. Nothing follows a deadlock.</summary>
    private ProcessTerm Sequence(ProcessTerm first, ProcessTerm closure)
    {
        if (first.Kind == ProcessKind.Done)
        {
            return Start(closure.Parts.Code!, ValuesOf(closure));
        }

        return first.IsDelta ? first : Share(new ProcessParts(ProcessKind.Sequence, Left: first, Right: closure));
    }

    /// <summary>
    /// <c>left || right</c>, without a side that has ended. In CCS that is also the agent <c>0</c>.
    /// </summary>
    private ProcessTerm Parallel(ProcessTerm left, ProcessTerm right)
    {
        bool HasEnded(ProcessTerm process) =>
            process.Kind == ProcessKind.Done || (calculus == Calculus.Ccs && process.IsDelta);
        if (HasEnded(left))
        {
            return right;
        }

        return HasEnded(right) ? left : Share(new ProcessParts(ProcessKind.Parallel, Left: left, Right: right));
    }

    /// <summary>
    /// A process under a filter. One that changes nothing is left out, so a recursion does not pile it up.
    /// </summary>
    private ProcessTerm Filtered(ActionFilter filter, ProcessTerm process)
    {
        bool changesNothing =
            process.Kind == ProcessKind.Done
            || process.IsDelta
            || (filter.IsIdempotent && process.Parts.Filter == filter);
        return changesNothing ? process : Share(new ProcessParts(ProcessKind.Filtered, Left: process, Filter: filter));
    }

    /// <summary>The state in which an expression starts: calls are unfolded, and conditions decided.</summary>
    private ProcessTerm Start(ProcessExpr expr, DataTerm[] values)
    {
        switch (expr)
        {
            case InstanceExpr instance:
                return Unfold(instance, values, StartCall);
            case PairExpr { Operator: "." } sequence:
                return Sequence(Start(sequence.Left, values), Closure(sequence.Right, values));
            case PairExpr { Operator: "||" } parallel:
                return Parallel(Start(parallel.Left, values), Start(parallel.Right, values));
            case FilterExpr filtered:
                return Filtered(filtered.Filter, Start(filtered.Body, values));
            case ConditionExpr choice when _rewriter.Evaluate(choice.Condition, values) is { IsValue: true } truth:
                return Start(truth == _rewriter.Pool.True ? choice.Then : choice.Otherwise, values);
            default:
                return Closure(expr, values);
        }
    }

    private ProcessTerm StartCall(ProcessExpr body, DataTerm[] values, DataTerm call)
    {
        var process = Start(body, values);
        if (!process.IsDelta)
        {
            process.Call ??= call;
        }

        return process;
    }

    /// <summary>
    /// Does some work on the body of a called process, given its parameters' values and the call as a term.
    /// </summary>
    private T Unfold<T>(InstanceExpr instance, DataTerm[] values, Func<ProcessExpr, DataTerm[], DataTerm, T> work)
    {
        var definition = instance.Definition;
        var arguments = EvaluateAll(instance.Arguments, values);
        var bodyValues = new DataTerm[frame.Size];
        for (int i = 0; i < arguments.Length; i++)
        {
            bodyValues[definition.Parameters[i].Index] = arguments[i];
        }

        var call = _rewriter.Pool.Make(definition.Symbol, arguments);
        object key = call.WaitsFor is null ? call : definition;
        if (_unfolding.Count > DeepestUnfolding || !_unfolding.Add(key))
        {
            throw new InputException(
                DiagnosticCode.Circular,
                instance.Place,
                $"the recursion of '{definition.Name}' is unguarded: it is called again before any action",
                "put an action before the call"
            );
        }

        try
        {
            return work(definition.Body, bodyValues, call);
        }
        finally
        {
            _unfolding.Remove(key);
        }
    }

    private DataTerm[] EvaluateAll(DataExpr[] exprs, DataTerm[] values) =>
        Array.ConvertAll(exprs, expr => Rewriter.DeferIfOpen(() => _rewriter.Evaluate(expr, values)));

    /// <summary>The rules for a running process.</summary>
    private IEnumerable<ProcessStep> DeriveSteps(ProcessTerm process)
    {
        var parts = process.Parts;
        switch (process.Kind)
        {
            case ProcessKind.Closure:
                return Steps(parts.Code!, ValuesOf(process));
            case ProcessKind.Sequence:
                return StepsOf(parts.Left!).Select(step => step.Within(after => Sequence(after, parts.Right!), []));
            case ProcessKind.Parallel:
                ParallelOperand left = new(StepsOf(parts.Left!), () => parts.Left!, []);
                ParallelOperand right = new(StepsOf(parts.Right!), () => parts.Right!, []);
                return MergeSteps(left, right, interleaves: true);
            case ProcessKind.Filtered:
                return FilterSteps(parts.Filter!, StepsOf(parts.Left!));
            default:
                return [];
        }
    }

    /// <summary>The rules for an expression that has not yet done anything.</summary>
    private List<ProcessStep> Steps(ProcessExpr expr, DataTerm[] values)
    {
        InputException.ThrowIfTooDeep(expr.Place);
        switch (expr)
        {
            case ActionExpr multiAction:
                DataTerm Evaluate(CallExpr action) =>
                    _rewriter.Pool.Make(action.Symbol, EvaluateAll(action.Operands, values));
                return [new ProcessStep(Array.ConvertAll(multiAction.Actions, Evaluate), () => Done)];
            case InstanceExpr instance:
                return Unfold(instance, values, (body, bodyValues, _) => Steps(body, bodyValues));
            case PairExpr { Operator: "+" }:
                // A long choice nests to the right; the loop saves the stack.
                List<ProcessStep> alternatives = [];
                while (expr is PairExpr { Operator: "+" } alternative)
                {
                    alternatives.AddRange(Steps(alternative.Left, values));
                    expr = alternative.Right;
                }

                return [.. alternatives, .. Steps(expr, values)];
            case PairExpr { Operator: "." } sequence:
                ProcessTerm Continue(ProcessTerm after) => Sequence(after, Closure(sequence.Right, values));
                var firstSteps = Steps(sequence.Left, values);
                return firstSteps.ConvertAll(step => step.Within(Continue, OpenValues(sequence.Right, values)));
            case PairExpr parallel:
                return ParallelSteps(parallel, values);
            case SumExpr sum:
                DataTerm[] sumValues = [.. values];
                var variables = UnknownTerm.FillSlots(sum.Variables, sumValues, sum.Place);
                var bodySteps = Steps(sum.Body, sumValues);
                return bodySteps.ConvertAll(step => step with { Variables = [.. variables, .. step.Variables] });
            case ConditionExpr choice:
                return ConditionalSteps(choice, values);
            case FilterExpr filtered:
                return [.. FilterSteps(filtered.Filter, Steps(filtered.Body, values))];
            default:
                return [];
        }
    }

    private List<ProcessStep> ConditionalSteps(ConditionExpr choice, DataTerm[] values)
    {
        var truth = Rewriter.DeferIfOpen(() => _rewriter.Evaluate(choice.Condition, values));
        if (truth.WaitsFor is null)
        {
            if (!truth.IsValue)
            {
                throw Undecided(truth, choice.Place);
            }

            return Steps(truth == _rewriter.Pool.True ? choice.Then : choice.Otherwise, values);
        }

        // An outer condition comes first, as it may be what makes an inner one defined.
        var falsity = Rewriter.DeferIfOpen(() => _rewriter.Booleans.Not(_rewriter.Instantiate(truth)));
        return
        [
            .. Steps(choice.Then, values).Select(step => step with { Conditions = [truth, .. step.Conditions] }),
            .. Steps(choice.Otherwise, values).Select(step => step with { Conditions = [falsity, .. step.Conditions] }),
        ];
    }

    private IEnumerable<ProcessStep> FilterSteps(ActionFilter filter, List<ProcessStep> steps) =>
        steps
            .SelectMany(step => filter.Apply(step, composition))
            .Select(step => step.Within(after => Filtered(filter, after), []));

    /// <summary>
    /// In the left merge <c>||_</c> only the left side may start, and in <c>|</c> only both at once.
    /// </summary>
    private List<ProcessStep> ParallelSteps(PairExpr pair, DataTerm[] values)
    {
        var leftSteps = Steps(pair.Left, values);
        var rightSteps = pair.Operator == "||_" ? [] : Steps(pair.Right, values);
        ParallelOperand left = new(leftSteps, () => Start(pair.Left, values), OpenValues(pair.Left, values));
        ParallelOperand right = new(rightSteps, () => Start(pair.Right, values), OpenValues(pair.Right, values));
        return MergeSteps(left, right, interleaves: pair.Operator != "|");
    }

    /// <summary>The steps of each side alone, if they interleave, and then those of both at once.</summary>
    private List<ProcessStep> MergeSteps(ParallelOperand left, ParallelOperand right, bool interleaves)
    {
        _rewriter.Budget.ThrowIfSpent();
        List<ProcessStep> steps = [];
        if (interleaves)
        {
            steps.AddRange(left.Steps.Select(step => step.Within(after => Parallel(after, right.Idle()), right.Needs)));
            steps.AddRange(right.Steps.Select(step => step.Within(after => Parallel(left.Idle(), after), left.Needs)));
        }

        foreach (var a in left.Steps)
        {
            foreach (var b in right.Steps)
            {
                steps.AddRange(composition.Merge(a, b, () => Parallel(a.Target(), b.Target())));
            }
        }

        return steps;
    }

    /// <summary>The closed instances of a step if they are easy to list, or else the step itself.</summary>
    private List<ProcessStep> ListInstances(ProcessStep step)
    {
        bool isClosed = !step.IsOpen && step.Conditions.Length == 0;
        if (
            isClosed
            || (composition.KeepsReceiversOpen && Array.Exists(step.Actions, action => action.WaitsFor is not null))
        )
        {
            return [step];
        }

        List<ProcessStep> instances = [];
        bool Add()
        {
            var bindings = Array.ConvertAll(step.Variables, _rewriter.Instantiate);
            var actions = Array.ConvertAll(step.Actions, _rewriter.Instantiate);
            instances.Add(new ProcessStep(actions, () => step.TargetUnder(bindings)));
            return true;
        }

        try
        {
            return ForEachInstance(step, Add, EagerEffort) is null ? instances : [step];
        }
        catch (InputException) when (step.IsOpen)
        {
            // The values that go wrong may never be communicated.
            return [step];
        }
    }

    /// <summary>One side of a parallel composition.</summary>
    /// <param name="Steps">Its steps.</param>
    /// <param name="Idle">Makes its state for when only the other side moves.</param>
    /// <param name="Needs">The open values that this state reads.</param>
    private sealed record ParallelOperand(List<ProcessStep> Steps, Func<ProcessTerm> Idle, DataTerm[] Needs);
}
