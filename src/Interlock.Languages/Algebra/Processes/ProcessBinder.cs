using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>Resolves the names in processes. All processes share one frame of variables.</summary>
internal sealed class ProcessBinder(Signature signature, DiagnosticBag diagnostics)
{
    private readonly Dictionary<string, List<ProcessDefinition>> _definitions = [];
    private readonly Dictionary<string, ProcessExpr> _shared = [];
    private readonly Dictionary<string, ActionFilter> _filters = [];

    public VariableFrame Frame { get; } = new();

    /// <summary>The names of the processes that another process calls.</summary>
    public HashSet<string> Called { get; } = [];

    private string? Caller { get; set; }

    public void Define(List<ProcessEquation> equations)
    {
        List<(ProcessDefinition Definition, ProcessSyntax Body)> declared = [];
        equations.ForEach(equation => diagnostics.Attempt(() => declared.Add((Declare(equation), equation.Body))));
        foreach (var (definition, body) in diagnostics.HasErrors ? [] : declared)
        {
            Caller = definition.Name;
            diagnostics.Attempt(() => definition.Body = Bind(body, new DataScope(Frame).With(definition.Parameters)));
        }
    }

    public ProcessExpr Bind(ProcessSyntax syntax, DataScope scope)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        switch (syntax)
        {
            case Invocation invocation:
                return Invoke(invocation, scope);
            case TimeLock:
                return Share("delta", new DeltaExpr(syntax.Place));
            case Composition composition:
                var (left, right) = (Bind(composition.Left, scope), Bind(composition.Right, scope));
                return
                    composition.Operator == "|"
                    && left is ActionExpr a
                    && right is ActionExpr b
                    && signature.HasMultiActions
                    ? Actions(syntax.Place, [.. a.Actions, .. b.Actions])
                    : Share(
                        $"{left.Number}{composition.Operator}{right.Number}",
                        new PairExpr(syntax.Place, composition.Operator, left, right)
                    );
            case Summation sum:
                var slots = signature.Checker.Slots(sum.Variables, Frame);
                var body = Bind(sum.Body, scope.With(slots));
                return Share(
                    $"sum {string.Join(',', slots.Select(slot => slot.Index))}.{body.Number}",
                    new SumExpr(syntax.Place, slots, body)
                );
            case Guarded guarded:
                var (condition, then) = (
                    signature.Checker.Check(guarded.Condition, signature.Pool.Bool, scope),
                    Bind(guarded.Then, scope)
                );
                var otherwise = guarded.Otherwise is null
                    ? Share("delta", new DeltaExpr(syntax.Place))
                    : Bind(guarded.Otherwise, scope);
                return Share(
                    $"{condition.Key}?{then.Number}:{otherwise.Number}",
                    new ConditionExpr(syntax.Place, condition, then, otherwise)
                );
            default:
                var filtered = (Filtered)syntax;
                string key =
                    $"{filtered.Operator} {string.Join(',', filtered.Rules.Select(rule => $"{string.Join('|', rule.From.Select(name => name.Text))}>{rule.To?.Text}"))}";
                var (filter, inner) = (
                    _filters.GetValueOrDefault(key) ?? (_filters[key] = FilterOf(filtered)),
                    Bind(filtered.Body, scope)
                );
                return Share($"{key} {inner.Number}", new FilterExpr(syntax.Place, filter, inner));
        }
    }

    /// <summary>The rule with its names resolved; a result of null is <c>tau</c>.</summary>
    public ActionRule RuleOf(NameRule rule)
    {
        Symbol Known(Token name) =>
            signature.Actions.ContainsKey(name.Text)
                ? signature.ActionNamed(name.Text)
                : throw new InputException(
                    DiagnosticCode.UnknownName,
                    name.Place,
                    $"there is no action '{name.Text}'",
                    Spelling.Suggest(name.Text, signature.Actions.Keys)
                );
        return new ActionRule([.. rule.From.Select(Known)], rule.To is null or { Text: "tau" } ? null : Known(rule.To));
    }

    private ActionFilter FilterOf(Filtered filtered)
    {
        var kind = Enum.Parse<FilterKind>(filtered.Operator, ignoreCase: true);
        HashSet<string> used = [];
        foreach (var rule in kind is FilterKind.Comm or FilterKind.Rename ? filtered.Rules : [])
        {
            if (rule.From[0].Text == "tau")
            {
                throw new InputException(DiagnosticCode.Misplaced, rule.From[0].Place, "'tau' cannot be renamed");
            }

            if (rule.From.DistinctBy(name => name.Text).FirstOrDefault(name => !used.Add(name.Text)) is { } twice)
            {
                throw new InputException(
                    DiagnosticCode.DuplicateName,
                    twice.Place,
                    $"'{twice.Text}' is on the left of two of these rules"
                );
            }

            if (kind == FilterKind.Comm && rule.From.Count < 2)
            {
                throw new InputException(
                    DiagnosticCode.Syntax,
                    rule.From[0].Place,
                    "a communication needs two actions or more"
                );
            }
        }

        return new ActionFilter(kind, [.. filtered.Rules.Where(rule => rule.From[0].Text != "tau").Select(RuleOf)]);
    }

    private ProcessDefinition Declare(ProcessEquation equation)
    {
        ProcessDefinition definition = new(
            equation.Name.Text,
            signature.Checker.Slots(equation.Parameters, Frame),
            equation.Name.Place
        );
        _definitions.TryAdd(definition.Name, []);
        if (
            _definitions[definition.Name]
                .Exists(other =>
                    other
                        .Parameters.Select(slot => slot.Sort.Name)
                        .SequenceEqual(definition.Parameters.Select(slot => slot.Sort.Name))
                )
        )
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                definition.Place,
                $"the process '{definition.Name}' is defined twice"
            );
        }

        _definitions[definition.Name].Add(definition);
        return
            equation
                .Parameters.GroupBy(parameter => parameter.Name.Text)
                .FirstOrDefault(same => same.Count() > 1)
                ?.Last()
                .Name
                is { } twice
            ? throw new InputException(
                DiagnosticCode.DuplicateName,
                twice.Place,
                $"the parameter '{twice.Text}' is declared twice"
            )
            : definition;
    }

    private ProcessExpr Share(string key, ProcessExpr expr)
    {
        expr.Number = _shared.Count;
        var shared = _shared.TryAdd(key, expr) ? expr : _shared[key];
        shared.Places.Add(expr.Place);
        return shared;
    }

    private ProcessExpr Actions(SourceSpan place, CallExpr[] actions) =>
        Share($"act {string.Join('|', actions.Select(action => action.Key))}", new ActionExpr(place, actions));

    private ProcessExpr Invoke(Invocation invocation, DataScope scope)
    {
        var (name, place) = (invocation.Name.Text, invocation.Place);
        if (name is "tau" or "delta")
        {
            return name == "tau" ? Actions(place, []) : Share(name, new DeltaExpr(place));
        }

        var processes = _definitions.GetValueOrDefault(name) ?? [];
        List<(ProcessDefinition? Process, Sort[] Sorts)> candidates =
        [
            .. processes.Select(process => (process, Array.ConvertAll(process.Parameters, slot => slot.Sort))),
            .. (signature.Actions.GetValueOrDefault(name) ?? []).Select(sorts => ((ProcessDefinition?)null, sorts)),
        ];
        if (candidates.Count == 0)
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                invocation.Name.Place,
                $"there is no action or process '{name}'",
                Spelling.Suggest(name, [.. _definitions.Keys, .. signature.Actions.Keys])
            );
        }

        if (invocation.Assignments is [var (parameter, _), ..] && processes.Count == 0)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                parameter.Place,
                $"'{name}' is an action, so it has no named parameters"
            );
        }

        var given =
            invocation.Assignments is { } assignments && processes.Count > 0
                ? Assigned(invocation, assignments, processes, scope)
                : invocation.Arguments;
        var (chosen, arguments) = signature.Checker.Choose(
            candidates,
            candidate => candidate.Sorts,
            given,
            scope,
            name,
            place
        );
        if (chosen.Process is null)
        {
            return Actions(place, [new CallExpr(signature.ActionNamed(name), Sort.Any, arguments!)]);
        }

        Called.UnionWith(name == Caller ? [] : [name]);
        return Share(
            $"call {chosen.Process.Symbol.Number} {string.Join(',', arguments.Select(argument => argument!.Key))}",
            new InstanceExpr(place, chosen.Process, arguments!)
        );
    }

    private static List<DataSyntax> Assigned(
        Invocation invocation,
        List<(Token Name, DataSyntax Value)> assignments,
        List<ProcessDefinition> processes,
        DataScope scope
    )
    {
        HashSet<string> assigned = [];
        if (assignments.Find(assignment => !assigned.Add(assignment.Name.Text)).Name is { } twice)
        {
            throw new InputException(DiagnosticCode.DuplicateName, twice.Place, $"'{twice.Text}' is given two values");
        }

        var fitting = processes.FindAll(process =>
            assignments.TrueForAll(assignment =>
                Array.Exists(process.Parameters, slot => slot.Name == assignment.Name.Text)
            )
        );
        var process = fitting.Find(own =>
            own.Parameters.All(slot =>
                scope.Variables.ContainsKey(slot.Name)
                || assignments.Exists(assignment => assignment.Name.Text == slot.Name)
            )
        )
            ?? fitting.FirstOrDefault()
            ?? throw new InputException(
                DiagnosticCode.UnknownName,
                invocation.Place,
                $"'{invocation.Name.Text}' does not have all these parameters",
                $"it has {string.Join(", ", processes[0].Parameters.Select(slot => slot.Name))}"
            );
        return
        [
            .. process.Parameters.Select(slot =>
                assignments.Find(assignment => assignment.Name.Text == slot.Name).Value
                ?? new DataName(invocation.Name with { Text = slot.Name })
            ),
        ];
    }
}
