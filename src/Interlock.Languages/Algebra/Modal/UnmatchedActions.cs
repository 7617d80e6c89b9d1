using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Finds the actions of a formula that match no label, whatever values its variables take. A box over such an action is
/// true and says nothing, so a slip in a name, an argument or their number would pass for a proof.
/// </summary>
internal sealed class UnmatchedActions(Signature signature, FormulaBinder formula, IReadOnlyList<Term> labels)
{
    private readonly Dictionary<Expr, Term> _constants = [];

    private Rewriter Rewriter => signature.Rewriter;

    /// <param name="statesSeen">
    /// If the labels are not those of the whole model, the number of states they are from.
    /// </param>
    public List<Diagnostic> Warnings(long? statesSeen)
    {
        List<Diagnostic> warnings = [];
        HashSet<string> reported = [];
        foreach (var (syntax, readings) in formula.Actions.Mentioned)
        {
            // The internal action is there to be allowed for, as in [tau* . a].
            bool isTau = syntax is { Operator: "|", Parts: [] };
            if (isTau || labels.Any(label => MayMatch(syntax, readings, label)) || !reported.Add(syntax.Place.Quoted))
            {
                continue;
            }

            string message = statesSeen is null
                ? $"the model never does {syntax.Place.Quoted}"
                : $"the model does not do {syntax.Place.Quoted} in the {statesSeen:N0} states that were looked at";
            warnings.Add(Warning(syntax, message, HintFor(syntax)));
        }

        if (formula.Actions.Conditions is [var condition, ..] && labels.Any(label => Has(label, "val")))
        {
            const string Hint = "for the model's action with that name, write \"val\"(...)";
            warnings.Add(Warning(condition, $"{condition.Place.Quoted} is a condition, and no action", Hint));
        }

        return warnings;
    }

    private static Diagnostic Warning(FormulaSyntax syntax, string message, string? hint) =>
        new(Severity.Warning, DiagnosticCode.UnusedAction, syntax.Place, message, hint);

    private static bool Has(Term label, string name) =>
        Array.Exists(label.Arguments, action => action.Head.Name == name);

    private string? HintFor(FormulaSyntax syntax)
    {
        string written = (syntax.Name ?? syntax.Parts[0].Name)!.Text;
        string name = ActionText.NameOf(written);
        var texts = labels.Select(label => LabelReader.TextOf(label, signature)).ToList();
        string? similar = texts.Find(text =>
            ActionText.Actions(text).Exists(action => ActionText.NameOf(action) == name)
        );
        if (similar is not null)
        {
            return $"a label with that name is {ActionText.Quote(similar)}";
        }

        var names = texts.SelectMany(ActionText.Actions).Select(ActionText.WithoutData).Distinct();
        return Spelling.Suggest(ActionText.WithoutData(written), names);
    }

    private bool MayMatch(FormulaSyntax syntax, List<Expr[]> readings, Term label) =>
        syntax.Operator == "label"
            ? formula.Actions.IsWritten(label, syntax.Name!.Text)
            : readings.Exists(actions =>
                actions.Length == label.Arguments.Length && MayMatch(actions, label.Arguments)
            );

    /// <summary>Whether some patterns and as many actions can be paired off.</summary>
    private bool MayMatch(Expr[] patterns, Term[] actions)
    {
        for (int i = 0; i < actions.Length; i++)
        {
            if (MayMatch(patterns[0], actions[i]) && MayMatch(patterns[1..], [.. actions[..i], .. actions[(i + 1)..]]))
            {
                return true;
            }
        }

        return actions.Length == 0;
    }

    private bool MayMatch(Expr pattern, Term value)
    {
        if (pattern is CallExpr { Symbol: { IsConstructor: true, Rules: [] } constructor })
        {
            return value.Head == constructor
                && value.Arguments.Length == pattern.Operands.Length
                && pattern.Operands.Zip(value.Arguments, MayMatch).All(matches => matches);
        }

        if (pattern.Free.Length > 0 || formula.Actions.HasWildcard(pattern))
        {
            return Rewriter.Enumerator.Admits(new UnknownTerm(pattern.Sort, "", default), value);
        }

        if (!_constants.TryGetValue(pattern, out var constant))
        {
            constant = Rewriter.Evaluate(pattern, new Term[formula.Frame.Size]);
            _constants[pattern] = constant;
        }

        return Rewriter.Logic.Equal(value, constant, Sort.Any) != Rewriter.Pool.False;
    }
}
