using System.Collections.Immutable;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Resolves the names in one formula, and brings it into positive normal form, as a <see cref="ModalExpr"/>. Under an
/// odd number of negations each operator becomes its dual, so that only conditions on data are left negated.
/// </summary>
internal sealed class FormulaBinder
{
    private readonly Signature _signature;
    private readonly VariableFrame _frame = new(sharesSlots: false);
    private readonly Slot _label;
    private readonly ActionFormulas _actions;
    private readonly List<ModalExpr> _subformulas = [];

    private FormulaBinder(Signature signature)
    {
        _signature = signature;
        _label = _frame.SlotFor("", Sort.Any);
        _actions = new ActionFormulas(signature, _label);
    }

    public static BoundFormula Bind(Signature signature, FormulaSyntax syntax) =>
        new FormulaBinder(signature).BindRoot(syntax);

    private BoundFormula BindRoot(FormulaSyntax syntax)
    {
        var root = Bind(syntax, new Context(new DataScope(_frame), Fixpoints: [], IsNegated: false));
        FixpointPriorities.Assign(root);
        ComputeFreeVariables();
        return new BoundFormula(root, _frame, _label, _actions);
    }

    /// <summary>
    /// A call reads what its fixpoint's body reads, and that body may hold the call itself. So the sets grow until
    /// none changes.
    /// </summary>
    private void ComputeFreeVariables()
    {
        bool hasGrown = true;
        while (hasGrown)
        {
            hasGrown = false;
            foreach (var expr in _subformulas)
            {
                int sizeBefore = expr.Free.Count;
                expr.Free.UnionWith([.. VariablesRead(expr)]);
                hasGrown |= expr.Free.Count > sizeBefore;
            }
        }
    }

    private IEnumerable<int> VariablesRead(ModalExpr expr)
    {
        switch (expr)
        {
            case DataConditionExpr data:
                return data.Condition.Free;
            case QuantifierExpr quantifier:
                return quantifier.Body.Free.Except(quantifier.Variables.Select(slot => slot.Index));
            case ModalityExpr modality:
                return modality.Condition.Free.Where(index => index != _label.Index).Concat(modality.Body.Free);
            case FixpointCall { Fixpoint: var fixpoint } call:
                var captured = fixpoint.Body.Free.Except(fixpoint.Parameters.Select(slot => slot.Index));
                return captured.Concat(call.Arguments.SelectMany(argument => argument.Free));
            default:
                return expr.Parts.SelectMany(part => part.Free);
        }
    }

    /// <summary>Every subformula that is made passes through here.</summary>
    private T Register<T>(T expr, Context context)
        where T : ModalExpr
    {
        expr.IsNegated = context.IsNegated;
        _subformulas.Add(expr);
        return expr;
    }

    private ModalExpr Bind(FormulaSyntax syntax, Context context)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        return syntax.Operator switch
        {
            "!" => Bind(syntax.Parts[0], context.Negate()),
            "true" or "false" or "&&" or "||" or "=>" => BindJunction(syntax, context),
            "val" => BindDataCondition(syntax, context),
            "forall" or "exists" => BindQuantifier(syntax, context),
            "[" or "<" => BindModality(syntax, context),
            "mu" or "nu" => BindFixpoint(syntax, context),
            _ => BindFixpointVariable(syntax, context),
        };
    }

    private JunctionExpr BindJunction(FormulaSyntax syntax, Context context)
    {
        var parts = new ModalExpr[syntax.Parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            // "a => b" is "!a || b".
            bool isAntecedent = i == 0 && syntax.Operator == "=>";
            parts[i] = Bind(syntax.Parts[i], isAntecedent ? context.Negate() : context);
        }

        bool isConjunction = context.FlipIfNegated(syntax.Operator is "true" or "&&");
        return Register(new JunctionExpr(syntax.Place, isConjunction, parts), context);
    }

    private DataConditionExpr BindDataCondition(FormulaSyntax syntax, Context context)
    {
        var written = _signature.Checker.Check(syntax.Arguments[0], _signature.Pool.Bool, context.Scope);
        var condition = context.IsNegated ? _signature.Builtins.Not(written) : written;
        return Register(new DataConditionExpr(syntax.Place, condition), context);
    }

    private QuantifierExpr BindQuantifier(FormulaSyntax syntax, Context context)
    {
        var variables = _signature.Checker.Slots(syntax.Variables, _frame);
        var body = Bind(syntax.Parts[0], context with { Scope = context.Scope.With(variables) });
        bool isUniversal = context.FlipIfNegated(syntax.Operator == "forall");

        // Nested quantifiers of one kind become one, so that a condition in the body bounds all their variables.
        if (body is QuantifierExpr inner && inner.IsConjunction == isUniversal)
        {
            variables = [.. variables, .. inner.Variables];
            body = inner.Body;
        }

        return Register(new QuantifierExpr(syntax.Place, isUniversal, variables, body), context);
    }

    private ModalExpr BindModality(FormulaSyntax syntax, Context context)
    {
        var body = Bind(syntax.Parts[1], context);
        bool isBox = context.FlipIfNegated(syntax.Operator == "[");
        return ExpandRegular(syntax.Parts[0], body, new RegularModality(syntax.Place, isBox, context));
    }

    /// <summary>
    /// <c>[regular]body</c> or <c>&lt;regular&gt;body</c>, with modalities over single steps only. The comments give
    /// the laws for a box, and those for a diamond are their duals.
    /// </summary>
    private ModalExpr ExpandRegular(FormulaSyntax regular, ModalExpr body, RegularModality modality)
    {
        var (place, isBox, context) = modality;
        var parts = regular.Parts;
        switch (regular.Operator)
        {
            case ".":
                // [R.S]f = [R][S]f
                return ExpandRegular(parts[0], ExpandRegular(parts[1], body, modality), modality);
            case "+":
                // [R+S]f = [R]f && [S]f
                var left = ExpandRegular(parts[0], body, modality);
                var right = ExpandRegular(parts[1], body, modality);
                return Register(new JunctionExpr(place, isBox, left, right), context);
            case "*" or "+*":
                return ExpandRepetition(regular, body, modality);
            default:
                var condition = _actions.Bind(regular, context.Scope);
                return Register(new ModalityExpr(place, isBox, condition, body) { Action = regular }, context);
        }
    }

    private FixpointCall ExpandRepetition(FormulaSyntax repetition, ModalExpr body, RegularModality modality)
    {
        var (place, isBox, context) = modality;
        Fixpoint fixpoint = new(isGreatest: isBox, parameters: []);
        var variable = Register(new FixpointCall(place, fixpoint, []), context);
        if (repetition.Operator == "*")
        {
            // [R*]f = nu X. f && [R]X
            var oneMoreRound = ExpandRegular(repetition.Parts[0], variable, modality);
            fixpoint.Body = Register(new JunctionExpr(place, isBox, body, oneMoreRound), context);
        }
        else
        {
            // [R+]f = nu X. [R](f && X)
            var afterRound = Register(new JunctionExpr(place, isBox, body, variable), context);
            fixpoint.Body = ExpandRegular(repetition.Parts[0], afterRound, modality);
        }

        fixpoint.Entry = Register(new FixpointCall(place, fixpoint, []), context);
        return fixpoint.Entry;
    }

    private FixpointCall BindFixpoint(FormulaSyntax syntax, Context context)
    {
        bool isGreatest = context.FlipIfNegated(syntax.Operator == "nu");
        Fixpoint fixpoint = new(isGreatest, _signature.Checker.Slots(syntax.Variables, _frame));
        var bodyContext = context with
        {
            Scope = context.Scope.With(fixpoint.Parameters),
            Fixpoints = context.Fixpoints.SetItem(syntax.Name!.Text, new FixpointBinding(fixpoint, context.IsNegated)),
        };
        fixpoint.Body = Bind(syntax.Parts[0], bodyContext);
        fixpoint.Entry = BindCall(fixpoint, syntax, context);
        return fixpoint.Entry;
    }

    private FixpointCall BindFixpointVariable(FormulaSyntax syntax, Context context)
    {
        string name = syntax.Name!.Text;
        if (!context.Fixpoints.TryGetValue(name, out var binding))
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                syntax.Place,
                $"'{name}' is not the variable of a 'mu' or 'nu' around it",
                Spelling.Suggest(name, context.Fixpoints.Keys)
                    ?? "an action belongs in [...] or <...>, and data in val(...)"
            );
        }

        // The body must be monotone in the variable, or the fixpoint may not exist.
        if (binding.IsNegated != context.IsNegated)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                syntax.Place,
                $"'{name}' stands under an odd number of negations, so its fixpoint has no meaning"
            );
        }

        return BindCall(binding.Fixpoint, syntax, context);
    }

    /// <summary>Checks a fixpoint's initial values, or its variable's arguments, against its parameters.</summary>
    private FixpointCall BindCall(Fixpoint fixpoint, FormulaSyntax syntax, Context context)
    {
        var (_, arguments) = _signature.Checker.Choose(
            [fixpoint],
            declaration => [.. declaration.Parameters.Select(slot => slot.Sort)],
            syntax.Arguments,
            context.Scope,
            syntax.Name!.Text,
            syntax.Place
        );
        return Register(new FixpointCall(syntax.Place, fixpoint, arguments), context);
    }

    /// <summary>What surrounds a subformula.</summary>
    /// <param name="Scope">The data variables in scope.</param>
    /// <param name="Fixpoints">The fixpoint variables in scope.</param>
    /// <param name="IsNegated">Whether it stands under an odd number of negations.</param>
    private sealed record Context(
        DataScope Scope,
        ImmutableDictionary<string, FixpointBinding> Fixpoints,
        bool IsNegated
    )
    {
        public Context Negate() => this with { IsNegated = !IsNegated };

        /// <summary>Given whether an operator is written as one of two duals, whether it acts as that one.</summary>
        public bool FlipIfNegated(bool asWritten) => asWritten != IsNegated;
    }

    /// <summary>A fixpoint, and whether it stands under an odd number of negations.</summary>
    private sealed record FixpointBinding(Fixpoint Fixpoint, bool IsNegated);

    /// <summary>A modality whose regular formula is being expanded.</summary>
    private sealed record RegularModality(SourceSpan Place, bool IsBox, Context Context);
}
