using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// Turns process syntax into <see cref="ProcessExpr"/>s: it resolves names and checks sorts. Expressions that are
/// written alike become one object, and all processes share one frame of variables, so equal states are found equal.
/// </summary>
internal sealed class ProcessBinder(Signature signature, DiagnosticBag diagnostics)
{
    private readonly Dictionary<string, List<ProcessDefinition>> _definitions = [];

    /// <summary>Each expression and each filter, by a text that identifies it.</summary>
    private readonly Dictionary<string, ProcessExpr> _shared = [];
    private readonly Dictionary<string, ActionFilter> _filters = [];

    /// <summary>The process whose body is being bound.</summary>
    private string? _caller;

    public VariableFrame Frame { get; } = new();

    /// <summary>The names of the processes that another process calls.</summary>
    public HashSet<string> Called { get; } = [];

    /// <summary>Declares all processes, and then binds their bodies, as any may call any other.</summary>
    public void Define(List<ProcessEquation> equations)
    {
        List<(ProcessDefinition Definition, ProcessSyntax Body)> declared = [];
        foreach (var equation in equations)
        {
            diagnostics.Attempt(() => declared.Add((Declare(equation), equation.Body)));
        }

        if (diagnostics.HasErrors)
        {
            return;
        }

        foreach (var (definition, body) in declared)
        {
            diagnostics.Attempt(() => BindBody(definition, body));
        }
    }

    public ProcessExpr Bind(ProcessSyntax syntax, DataScope scope)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        return syntax switch
        {
            InvocationSyntax invocation => BindInvocation(invocation, scope),
            TimeLock => Delta(syntax.Place),
            BinaryProcessSyntax composition => BindComposition(composition, scope),
            SumSyntax sum => BindSum(sum, scope),
            ConditionalSyntax guarded => BindCondition(guarded, scope),
            _ => BindFilter((ActionFilterSyntax)syntax, scope),
        };
    }

    /// <summary>The rule with its names resolved; a result of null is <c>tau</c>.</summary>
    public ActionRule RuleOf(NameRule rule)
    {
        Symbol[] from = [.. rule.From.Select(DeclaredAction)];
        var to = rule.To is null or { Text: "tau" } ? null : DeclaredAction(rule.To);
        return new ActionRule(from, to);
    }

    private Symbol DeclaredAction(Token name)
    {
        if (!signature.Actions.ContainsKey(name.Text))
        {
            string? hint = Spelling.Suggest(name.Text, signature.Actions.Keys);
            throw new InputException(DiagnosticCode.UnknownName, name.Place, $"there is no action '{name.Text}'", hint);
        }

        return signature.ActionNamed(name.Text);
    }

    private void BindBody(ProcessDefinition definition, ProcessSyntax body)
    {
        _caller = definition.Name;
        definition.Body = Bind(body, new DataScope(Frame).With(definition.Parameters));
    }

    private ProcessExpr BindComposition(BinaryProcessSyntax syntax, DataScope scope)
    {
        var left = Bind(syntax.Left, scope);
        var right = Bind(syntax.Right, scope);
        if (syntax.Operator == "|" && left is ActionExpr a && right is ActionExpr b && signature.HasMultiActions)
        {
            return MultiAction(syntax.Place, [.. a.Actions, .. b.Actions]);
        }

        string key = $"{left.Number}{syntax.Operator}{right.Number}";
        return Share(key, new PairExpr(syntax.Place, syntax.Operator, left, right));
    }

    private ProcessExpr BindSum(SumSyntax sum, DataScope scope)
    {
        var slots = signature.Checker.Slots(sum.Variables, Frame);
        var body = Bind(sum.Body, scope.With(slots));
        string key = $"sum {string.Join(',', slots.Select(slot => slot.Index))}.{body.Number}";
        return Share(key, new SumExpr(sum.Place, slots, body));
    }

    private ProcessExpr BindCondition(ConditionalSyntax guarded, DataScope scope)
    {
        var condition = signature.Checker.Check(guarded.Condition, signature.Pool.Bool, scope);
        var then = Bind(guarded.Then, scope);
        var otherwise = guarded.Otherwise is null ? Delta(guarded.Place) : Bind(guarded.Otherwise, scope);
        string key = $"{condition.Key}?{then.Number}:{otherwise.Number}";
        return Share(key, new ConditionExpr(guarded.Place, condition, then, otherwise));
    }

    private ProcessExpr BindFilter(ActionFilterSyntax filtered, DataScope scope)
    {
        static string KeyOf(NameRule rule) =>
            $"{string.Join('|', rule.From.Select(name => name.Text))}>{rule.To?.Text}";
        string key = $"{filtered.Operator} {string.Join(',', filtered.Rules.Select(KeyOf))}";
        if (!_filters.TryGetValue(key, out var filter))
        {
            filter = NewFilter(filtered);
            _filters[key] = filter;
        }

        var body = Bind(filtered.Body, scope);
        return Share($"{key} {body.Number}", new FilterExpr(filtered.Place, filter, body));
    }

    private ActionFilter NewFilter(ActionFilterSyntax filtered)
    {
        var kind = Enum.Parse<FilterKind>(filtered.Operator, ignoreCase: true);
        if (kind is FilterKind.Comm or FilterKind.Rename)
        {
            CheckLeftSides(filtered.Rules, kind);
        }

        return new ActionFilter(kind, [.. filtered.Rules.Where(rule => rule.From[0].Text != "tau").Select(RuleOf)]);
    }

    /// <summary>The rules of <c>comm</c> and <c>rename</c> must not overlap, or their order would matter.</summary>
    private static void CheckLeftSides(List<NameRule> rules, FilterKind kind)
    {
        HashSet<string> used = [];
        foreach (var rule in rules)
        {
            if (rule.From[0].Text == "tau")
            {
                throw new InputException(DiagnosticCode.Misplaced, rule.From[0].Place, "'tau' cannot be renamed");
            }

            if (rule.From.Find(name => used.Contains(name.Text)) is { } twice)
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

            used.UnionWith(rule.From.Select(name => name.Text));
        }
    }

    private ProcessDefinition Declare(ProcessEquation equation)
    {
        var parameters = signature.Checker.Slots(equation.Parameters, Frame);
        ProcessDefinition definition = new(equation.Name.Text, parameters, equation.Name.Place);
        _definitions.TryAdd(definition.Name, []);
        var overloads = _definitions[definition.Name];
        var sortNames = definition.Domain.Select(sort => sort.Name);
        if (overloads.Exists(other => other.Domain.Select(sort => sort.Name).SequenceEqual(sortNames)))
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                definition.Place,
                $"the process '{definition.Name}' is defined twice"
            );
        }

        overloads.Add(definition);
        var byName = equation.Parameters.GroupBy(parameter => parameter.Name.Text);
        if (byName.FirstOrDefault(namesakes => namesakes.Count() > 1) is { } repeated)
        {
            throw new InputException(
                DiagnosticCode.DuplicateName,
                repeated.Last().Name.Place,
                $"the parameter '{repeated.Key}' is declared twice"
            );
        }

        return definition;
    }

    /// <summary>The first expression that had a key, which notes the place of this one too.</summary>
    private ProcessExpr Share(string key, ProcessExpr expr)
    {
        expr.Number = _shared.Count;
        var shared = _shared.TryAdd(key, expr) ? expr : _shared[key];
        shared.Places.Add(expr.Place);
        return shared;
    }

    private ProcessExpr Delta(SourceSpan place) => Share("delta", new DeltaExpr(place));

    private ProcessExpr MultiAction(SourceSpan place, CallExpr[] actions) =>
        Share($"act {string.Join('|', actions.Select(action => action.Key))}", new ActionExpr(place, actions));

    private ProcessExpr BindInvocation(InvocationSyntax invocation, DataScope scope)
    {
        string name = invocation.Name.Text;
        var place = invocation.Place;
        if (name is "tau" or "delta")
        {
            return name == "tau" ? MultiAction(place, []) : Delta(place);
        }

        var processes = _definitions.GetValueOrDefault(name) ?? [];
        var actions = signature.Actions.GetValueOrDefault(name) ?? [];
        List<Callee> candidates =
        [
            .. processes.Select(process => new Callee(process, process.Domain)),
            .. actions.Select(sorts => new Callee(Process: null, sorts)),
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
            invocation.Assignments is not null && processes.Count > 0
                ? PositionalArguments(invocation, invocation.Assignments, processes, scope)
                : invocation.Arguments;
        var (callee, arguments) = signature.Checker.Choose(
            candidates,
            candidate => candidate.Domain,
            given,
            scope,
            name,
            place
        );
        if (callee.Process is not { } process)
        {
            return MultiAction(place, [new CallExpr(signature.ActionNamed(name), Sort.Any, arguments)]);
        }

        if (name != _caller)
        {
            Called.Add(name);
        }

        string key = $"call {process.Symbol.Number} {string.Join(',', arguments.Select(argument => argument.Key))}";
        return Share(key, new InstanceExpr(place, process, arguments));
    }

    /// <summary>
    /// The arguments that <c>P(x = e)</c> stands for. A parameter that is not assigned is passed on by name.
    /// </summary>
    private static List<DataSyntax> PositionalArguments(
        InvocationSyntax invocation,
        List<DataAssignment> assignments,
        List<ProcessDefinition> processes,
        DataScope scope
    )
    {
        Dictionary<string, DataSyntax> assigned = [];
        foreach (var (name, value) in assignments)
        {
            if (!assigned.TryAdd(name.Text, value))
            {
                throw new InputException(
                    DiagnosticCode.DuplicateName,
                    name.Place,
                    $"'{name.Text}' is given two values"
                );
            }
        }

        bool HasAllAssigned(ProcessDefinition process) =>
            assigned.Keys.All(name => Array.Exists(process.Parameters, parameter => parameter.Name == name));
        var fitting = processes.FindAll(HasAllAssigned);
        if (fitting.Count == 0)
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                invocation.Place,
                $"'{invocation.Name.Text}' does not have all these parameters",
                $"it has {string.Join(", ", processes[0].Parameters.Select(slot => slot.Name))}"
            );
        }

        bool HasValue(Slot parameter) =>
            scope.Variables.ContainsKey(parameter.Name) || assigned.ContainsKey(parameter.Name);
        DataSyntax ArgumentFor(Slot parameter) =>
            assigned.GetValueOrDefault(parameter.Name) ?? new DataName(invocation.Name with { Text = parameter.Name });

        var chosen = fitting.Find(process => process.Parameters.All(HasValue)) ?? fitting[0];
        return [.. chosen.Parameters.Select(ArgumentFor)];
    }

    /// <summary>What a name in a process may mean: a process or, if that is null, an action.</summary>
    private sealed record Callee(ProcessDefinition? Process, Sort[] Domain);
}
