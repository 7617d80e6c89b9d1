using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>The operational rules of processes, for all three languages. It is for one thread at a time.</summary>
internal sealed class OperationalSemantics(
    Signature signature,
    VariableFrame frame,
    ParallelComposition merger,
    Calculus calculus
)
{
    private const int DeepestUnfolding = 5_000;

    /// <summary>A sum that takes more than this to list waits for a communication to settle it.</summary>
    private const int EagerEffort = 1_000;

    private readonly Rewriter _rewriter = signature.Rewriter;
    private readonly Dictionary<ProcessParts, ProcessTerm> _processes = [];
    private readonly Symbol _tuple = new("", Sort.Any, isConstructor: true);
    private readonly HashSet<object> _unfolding = [];

    public Signature Signature => signature;

    public ParallelComposition Merger => merger;

    public Calculus Calculus => calculus;

    public ProcessTerm Done => Share(new ProcessParts(ProcessKind.Done));

    public ProcessTerm Gone => Share(new ProcessParts(ProcessKind.Gone));

    public ProcessTerm Start(ProcessExpr expr) => Start(expr, new Term[frame.Size]);

    /// <summary>The steps of a process, with each sum listed if that is easy.</summary>
    public List<ProcessStep> StepsOf(ProcessTerm process)
    {
        if (process.Steps is not null && process.KeptReceiversOpen == merger.KeepsReceiversOpen)
        {
            return process.Steps;
        }

        var parts = process.Parts;
        List<ProcessStep> steps =
        [
            .. (
                process.Kind switch
                {
                    ProcessKind.Closure => Steps(parts.Code!, ValuesOf(process)),
                    ProcessKind.Sequence => StepsOf(parts.Left!)
                        .Select(step => step.Within(after => Then(after, parts.Right!), [])),
                    ProcessKind.Parallel => Interleave(
                        "||",
                        StepsOf(parts.Left!),
                        StepsOf(parts.Right!),
                        (() => parts.Left!, []),
                        (() => parts.Right!, [])
                    ),
                    ProcessKind.Filtered => Filter(parts.Filter!, StepsOf(parts.Left!)),
                    _ => [],
                }
            ).SelectMany(Settle),
        ];
        (process.Steps, process.KeptReceiversOpen) = (
            steps.Exists(step => step.IsOpen) ? null : steps,
            merger.KeepsReceiversOpen
        );
        return steps;
    }

    /// <summary>Binds a step's variables in each way that meets its conditions. Gives the one that had too many values, if one had.</summary>
    public UnknownTerm? ForEachInstance(ProcessStep step, Func<bool> visit, int effort, bool takesAny = false) =>
        _rewriter.Enumerator.Search(
            step.Variables,
            () =>
                step.Conditions.Aggregate(_rewriter.Pool.True, (all, condition) =>
                    all == _rewriter.Pool.False ? all : _rewriter.Logic.And(all, _rewriter.Current(condition))
                ),
            () => PendingTerm.BlockerOf([.. step.Actions.Concat(step.Needs).Select(_rewriter.Current)]),
            truth =>
                truth == _rewriter.Pool.True ? visit() : throw Undecided(truth, step.Variables.FirstOrDefault()?.Place),
            effort,
            takesAny
        );

    /// <summary>A step's actions, under the present bindings, as one term.</summary>
    public Term LabelOf(ProcessStep step) => signature.Label(step.Actions.Select(_rewriter.Current));

    private static InputException Undecided(Term truth, SourceSpan? place) =>
        new(
            DiagnosticCode.UndefinedValue,
            place,
            $"a condition is neither true nor false: it comes down to {TermText.Of(truth)}",
            "an equation is missing, or a function is used outside its domain"
        );

    private static Term[] OpenValues(ProcessExpr expr, Term[] values) =>
        Array.Exists(expr.Free, slot => values[slot].WaitsFor is not null)
            ? [.. expr.Free.Select(slot => values[slot]).Where(value => value.WaitsFor is not null)]
            : [];

    private ProcessTerm Share(ProcessParts parts) =>
        _processes.TryGetValue(parts, out var process) ? process : _processes[parts] = new ProcessTerm(parts);

    private ProcessTerm Close(ProcessExpr expr, Term[] values) =>
        Share(
            new ProcessParts(
                ProcessKind.Closure,
                expr,
                _rewriter.Pool.Make(_tuple, Array.ConvertAll(expr.Free, slot => _rewriter.Current(values[slot])))
            )
        );

    private Term[] ValuesOf(ProcessTerm closure)
    {
        var (values, free) = (new Term[frame.Size], closure.Parts.Code!.Free);
        for (int i = 0; i < free.Length; i++)
        {
            values[free[i]] = closure.Parts.Values!.Arguments[i];
        }

        return values;
    }

    private ProcessTerm Then(ProcessTerm first, ProcessTerm closure) =>
        first.Kind == ProcessKind.Done ? Start(closure.Parts.Code!, ValuesOf(closure))
        : first.Parts.Code is DeltaExpr ? first
        : Share(new ProcessParts(ProcessKind.Sequence, Left: first, Right: closure));

    private ProcessTerm Both(ProcessTerm left, ProcessTerm right)
    {
        bool IsNothing(ProcessTerm process) =>
            process.Kind == ProcessKind.Done || (calculus == Calculus.Ccs && process.Parts.Code is DeltaExpr);
        return IsNothing(left) ? right
            : IsNothing(right) ? left
            : Share(new ProcessParts(ProcessKind.Parallel, Left: left, Right: right));
    }

    private ProcessTerm Under(ActionFilter filter, ProcessTerm process) =>
        process.Kind == ProcessKind.Done
        || process.Parts.Code is DeltaExpr
        || (filter.IsIdempotent && process.Parts.Filter == filter)
            ? process
            : Share(new ProcessParts(ProcessKind.Filtered, Left: process, Filter: filter));

    /// <summary>The state in which an expression starts: calls are unfolded, and conditions decided.</summary>
    private ProcessTerm Start(ProcessExpr expr, Term[] values) =>
        expr switch
        {
            InstanceExpr instance => Unfold(instance, values, (inner, call) =>
            {
                var process = Start(instance.Definition.Body, inner);
                process.Call ??= process.Parts.Code is DeltaExpr ? null : call;
                return process;
            }),
            PairExpr { Operator: "." } sequence => Then(Start(sequence.Left, values), Close(sequence.Right, values)),
            PairExpr { Operator: "||" } parallel => Both(Start(parallel.Left, values), Start(parallel.Right, values)),
            FilterExpr filtered => Under(filtered.Filter, Start(filtered.Body, values)),
            ConditionExpr choice when _rewriter.Evaluate(choice.Condition, values) is { IsValue: true } truth => Start(
                truth == _rewriter.Pool.True ? choice.Then : choice.Otherwise,
                values
            ),
            _ => Close(expr, values),
        };

    private T Unfold<T>(InstanceExpr instance, Term[] values, Func<Term[], Term, T> work)
    {
        var (definition, inner) = (instance.Definition, new Term[frame.Size]);
        var call = _rewriter.Pool.Make(
            definition.Symbol,
            [
                .. instance.Arguments.Select(
                    (argument, i) =>
                        inner[definition.Parameters[i].Index] = Rewriter.Lasting(() =>
                            _rewriter.Evaluate(argument, values)
                        )
                ),
            ]
        );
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
            return work(inner, call);
        }
        finally
        {
            _unfolding.Remove(key);
        }
    }

    private List<ProcessStep> Steps(ProcessExpr expr, Term[] values)
    {
        InputException.ThrowIfTooDeep(expr.Place);
        switch (expr)
        {
            case ActionExpr action:
                Term Evaluate(CallExpr own) =>
                    _rewriter.Pool.Make(
                        own.Symbol,
                        Array.ConvertAll(own.Operands, operand =>
                            Rewriter.Lasting(() => _rewriter.Evaluate(operand, values))
                        )
                    );
                return [new ProcessStep(Array.ConvertAll(action.Actions, Evaluate), () => Done)];
            case InstanceExpr instance:
                return Unfold(instance, values, (inner, _) => Steps(instance.Definition.Body, inner));
            case PairExpr { Operator: "+" }:
                List<ProcessStep> options = [];
                for (; expr is PairExpr { Operator: "+" } choice; expr = choice.Right)
                {
                    options.AddRange(Steps(choice.Left, values));
                }

                return [.. options, .. Steps(expr, values)];
            case PairExpr { Operator: "." } sequence:
                return Steps(sequence.Left, values)
                    .ConvertAll(step =>
                        step.Within(
                            after => Then(after, Close(sequence.Right, values)),
                            OpenValues(sequence.Right, values)
                        )
                    );
            case PairExpr pair:
                (Func<ProcessTerm>, Term[]) Idle(ProcessExpr side) =>
                    (() => Start(side, values), OpenValues(side, values));
                return Interleave(
                    pair.Operator,
                    Steps(pair.Left, values),
                    pair.Operator == "||_" ? [] : Steps(pair.Right, values),
                    Idle(pair.Left),
                    Idle(pair.Right)
                );
            case SumExpr sum:
                Term[] bound = [.. values];
                UnknownTerm[] variables =
                [
                    .. sum.Variables.Select(slot =>
                        (UnknownTerm)(bound[slot.Index] = new UnknownTerm(slot.Sort, slot.Name, sum.Place))
                    ),
                ];
                return Steps(sum.Body, bound)
                    .ConvertAll(step => step with { Variables = [.. variables, .. step.Variables] });
            case ConditionExpr choice:
                return Decide(choice, values);
            case FilterExpr filtered:
                return [.. Filter(filtered.Filter, Steps(filtered.Body, values))];
            default:
                return [];
        }
    }

    private List<ProcessStep> Decide(ConditionExpr choice, Term[] values)
    {
        var truth = Rewriter.Lasting(() => _rewriter.Evaluate(choice.Condition, values));
        if (truth.WaitsFor is null)
        {
            return truth.IsValue
                ? Steps(truth == _rewriter.Pool.True ? choice.Then : choice.Otherwise, values)
                : throw Undecided(truth, choice.Place);
        }

        // An outer condition comes first, as it may be what makes an inner one defined.
        var falsity = Rewriter.Lasting(() => _rewriter.Logic.Not(_rewriter.Current(truth)));
        return
        [
            .. Steps(choice.Then, values).Select(step => step with { Conditions = [truth, .. step.Conditions] }),
            .. Steps(choice.Otherwise, values).Select(step => step with { Conditions = [falsity, .. step.Conditions] }),
        ];
    }

    private IEnumerable<ProcessStep> Filter(ActionFilter filter, List<ProcessStep> steps) =>
        steps
            .SelectMany(step => filter.Apply(step, merger))
            .Select(step => step.Within(after => Under(filter, after), []));

    private List<ProcessStep> Interleave(
        string symbol,
        List<ProcessStep> lefts,
        List<ProcessStep> rights,
        (Func<ProcessTerm> State, Term[] Needs) left,
        (Func<ProcessTerm> State, Term[] Needs) right
    )
    {
        _rewriter.Budget.ThrowIfSpent();
        return
        [
            .. symbol == "|" ? [] : lefts.Select(step => step.Within(after => Both(after, right.State()), right.Needs)),
            .. symbol == "|" ? [] : rights.Select(step => step.Within(after => Both(left.State(), after), left.Needs)),
            .. lefts.SelectMany(a => rights.SelectMany(b => merger.Merge(a, b, () => Both(a.Target(), b.Target())))),
        ];
    }

    /// <summary>The closed steps of a family, or else the family itself.</summary>
    private List<ProcessStep> Settle(ProcessStep step)
    {
        if (
            (!step.IsOpen && step.Conditions.Length == 0)
            || (merger.KeepsReceiversOpen && Array.Exists(step.Actions, action => action.WaitsFor is not null))
        )
        {
            return [step];
        }

        List<ProcessStep> instances = [];
        bool Add()
        {
            var bindings = Array.ConvertAll(step.Variables, _rewriter.Current);
            instances.Add(
                new ProcessStep(Array.ConvertAll(step.Actions, _rewriter.Current), () => TargetUnder(step, bindings))
            );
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

    private static ProcessTerm TargetUnder(ProcessStep step, Term[] bindings)
    {
        var before = Array.ConvertAll(step.Variables, variable => variable.Binding);
        void Bind(Term?[] values) =>
            step
                .Variables.Zip(values)
                .ToList()
                .ForEach(pair => pair.First.Binding = pair.Second == pair.First ? null : pair.Second);
        Bind(bindings);
        try
        {
            return step.Target();
        }
        finally
        {
            Bind(before);
        }
    }
}
