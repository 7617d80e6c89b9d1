using System.Collections.Immutable;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>Resolves the names in one formula, and brings it into the form of <see cref="ModalExpr"/>.</summary>
internal sealed class FormulaBinder
{
    private readonly Signature _signature;
    private readonly List<ModalExpr> _all = [];
    private readonly HashSet<Fixpoint> _entered = [];
    private readonly Dictionary<ModalExpr, int> _priorities = [];
    private bool _isNegated;

    public FormulaBinder(Signature signature, FormulaSyntax syntax)
    {
        (_signature, Label) = (signature, Frame.SlotFor("", Sort.Any));
        Actions = new ActionFormulas(signature, Label);
        Root = Bind(syntax, new Context(new DataScope(Frame), []), isPositive: true);
        Prioritise(Root);

        // A jump reads what its fixpoint's body does, which may hold the jump itself.
        for (int before = -1, size = 0; size != before; (before, size) = (size, _all.Sum(expr => expr.Free.Count)))
        {
            _all.ForEach(expr => expr.Free.UnionWith([.. Reads(expr)]));
        }
    }

    public VariableFrame Frame { get; } = new(sharesSlots: false);

    /// <summary>The variable that holds a step's label.</summary>
    public Slot Label { get; }

    public ActionFormulas Actions { get; }

    public ModalExpr Root { get; }

    private IEnumerable<int> Reads(ModalExpr expr) =>
        expr switch
        {
            DataConditionExpr fact => fact.Condition.Free,
            Quantified quantified => expr.Parts[0].Free.Except(quantified.Variables.Select(slot => slot.Index)),
            Modality modality => modality.Condition.Free.Where(slot => slot != Label.Index).Concat(expr.Parts[0].Free),
            FixpointCall jump => jump
                .Fixpoint.Body.Free.Except(jump.Fixpoint.Parameters.Select(slot => slot.Index))
                .Concat(jump.Arguments.SelectMany(argument => argument.Free)),
            _ => expr.Parts.SelectMany(part => part.Free),
        };

    /// <summary>Gives each fixpoint the least priority of its parity that is not below any inside it, and returns the highest.</summary>
    private int Prioritise(ModalExpr expr)
    {
        if (expr is FixpointCall { Fixpoint: var fixpoint } && _entered.Add(fixpoint))
        {
            int inner = Prioritise(fixpoint.Body);
            return _priorities[expr] = fixpoint.Priority = inner + (inner % 2 == 0 == fixpoint.IsGreatest ? 0 : 1);
        }

        return _priorities.TryGetValue(expr, out int known)
            ? known
            : _priorities[expr] = expr.Parts.Select(Prioritise).DefaultIfEmpty().Max();
    }

    private T Noted<T>(T expr)
        where T : ModalExpr
    {
        expr.IsNegated = _isNegated;
        _all.Add(expr);
        return expr;
    }

    private ModalExpr Bind(FormulaSyntax syntax, Context context, bool isPositive)
    {
        bool outerIsNegated = _isNegated;
        _isNegated = !isPositive;
        var expr = Translate(syntax, context, isPositive);
        _isNegated = outerIsNegated;
        return expr;
    }

    private ModalExpr Translate(FormulaSyntax syntax, Context context, bool isPositive)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        var (place, parts, checker) = (syntax.Place, syntax.Parts, _signature.Checker);
        switch (syntax.Operator)
        {
            case "!":
                return Bind(parts[0], context, !isPositive);
            case "true" or "false" or "&&" or "||" or "=>":
                return Noted(
                    new JunctionExpr(
                        place,
                        syntax.Operator is "true" or "&&" == isPositive,
                        [
                            .. parts.Select(
                                (part, i) => Bind(part, context, isPositive != (i == 0 && syntax.Operator == "=>"))
                            ),
                        ]
                    )
                );
            case "val":
                var condition = checker.Check(syntax.Arguments[0], _signature.Pool.Bool, context.Scope);
                return Noted(new DataConditionExpr(place, isPositive ? condition : _signature.Builtins.Not(condition)));
            case "forall" or "exists":
                var variables = checker.Slots(syntax.Variables, Frame);
                var (body, isAll) = (
                    Bind(parts[0], context with { Scope = context.Scope.With(variables) }, isPositive),
                    syntax.Operator == "forall" == isPositive
                );
                return Noted(
                    body is Quantified inner && inner.IsConjunction == isAll
                        ? new Quantified(place, isAll, [.. variables, .. inner.Variables], inner.Parts[0])
                        : new Quantified(place, isAll, variables, body)
                );
            case "[" or "<":
                return Along(
                    parts[0],
                    Bind(parts[1], context, isPositive),
                    syntax.Operator == "[" == isPositive,
                    context.Scope,
                    place
                );
            case "mu" or "nu":
                Fixpoint fixpoint = new(syntax.Operator == "nu" == isPositive, checker.Slots(syntax.Variables, Frame));
                fixpoint.Body = Bind(
                    parts[0],
                    new Context(
                        context.Scope.With(fixpoint.Parameters),
                        context.Fixpoints.SetItem(syntax.Name!.Text, (fixpoint, isPositive))
                    ),
                    isPositive
                );
                fixpoint.Entry = Enter(fixpoint, syntax, context);
                return fixpoint.Entry;
            default:
                string name = syntax.Name!.Text;
                return !context.Fixpoints.TryGetValue(name, out var bound)
                        ? throw new InputException(
                            DiagnosticCode.UnknownName,
                            place,
                            $"'{name}' is not the variable of a 'mu' or 'nu' around it",
                            Spelling.Suggest(name, context.Fixpoints.Keys)
                                ?? "an action belongs in [...] or <...>, and data in val(...)"
                        )
                    : bound.IsPositive == isPositive ? Enter(bound.Fixpoint, syntax, context)
                    : throw new InputException(
                        DiagnosticCode.Misplaced,
                        place,
                        $"'{name}' stands under an odd number of negations, so its fixpoint has no meaning"
                    );
        }
    }

    private FixpointCall Enter(Fixpoint fixpoint, FormulaSyntax syntax, Context context) =>
        Noted(
            new FixpointCall(
                syntax.Place,
                fixpoint,
                _signature
                    .Checker.Choose(
                        [fixpoint],
                        own => [.. own.Parameters.Select(slot => slot.Sort)],
                        syntax.Arguments,
                        context.Scope,
                        syntax.Name!.Text,
                        syntax.Place
                    )
                    .Arguments!
            )
        );

    /// <summary>A formula after all, or some, of the sequences that a regular expression describes.</summary>
    private ModalExpr Along(FormulaSyntax sequences, ModalExpr then, bool isAll, DataScope scope, SourceSpan place)
    {
        var parts = sequences.Parts;
        switch (sequences.Operator)
        {
            case ".":
                return Along(parts[0], Along(parts[1], then, isAll, scope, place), isAll, scope, place);
            case "+":
                return Noted(
                    new JunctionExpr(place, isAll, [.. parts.Select(part => Along(part, then, isAll, scope, place))])
                );
            case "*" or "+*":
                Fixpoint repeated = new(isAll, []);
                var again = Noted(new FixpointCall(place, repeated, []));
                repeated.Body =
                    sequences.Operator == "*"
                        ? Noted(new JunctionExpr(place, isAll, then, Along(parts[0], again, isAll, scope, place)))
                        : Along(parts[0], Noted(new JunctionExpr(place, isAll, then, again)), isAll, scope, place);
                repeated.Entry = Noted(new FixpointCall(place, repeated, []));
                return repeated.Entry;
            default:
                return Noted(new Modality(place, isAll, Actions.Bind(sequences, scope), then) { Action = sequences });
        }
    }

    /// <summary>The variables in scope, and the fixpoints with whether each stands under an even number of negations.</summary>
    private sealed record Context(
        DataScope Scope,
        ImmutableDictionary<string, (Fixpoint Fixpoint, bool IsPositive)> Fixpoints
    );
}
