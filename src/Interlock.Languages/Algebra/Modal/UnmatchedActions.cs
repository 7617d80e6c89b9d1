using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Finds the actions of a formula that match no label, whatever values its variables take. A box over such an action is
/// vacuously true, so a mistake in its name, in an argument or in their number would pass for a proof.
/// </summary>
internal sealed class UnmatchedActions(Signature signature, BoundFormula formula, IReadOnlyList<DataTerm> labels)
{
    /// <summary>The values of the patterns that have no variables.</summary>
    private readonly Dictionary<DataExpr, DataTerm> _constants = [];

    private Rewriter Rewriter => signature.Rewriter;

    /// <param name="statesSeen">
    /// If the labels are not those of the whole model, the number of states they are from.
    /// </param>
    public List<Diagnostic> FindWarnings(long? statesSeen)
    {
        List<Diagnostic> warnings = [];
        HashSet<string> reported = [];
        foreach (var (syntax, readings) in formula.Actions.Mentioned)
        {
            // The internal action is there to be allowed for, as in [tau* . a].
            bool isTau = syntax is { Operator: "|", Parts: [] };
            if (isTau || labels.Any(label => MayMatchLabel(syntax, readings, label)))
            {
                continue;
            }

            string action = syntax.Place.Quoted;
            if (reported.Add(action))
            {
                string message = statesSeen is null
                    ? $"the model never does {action}"
                    : $"the model does not do {action} in the {statesSeen:N0} states that were looked at";
                warnings.Add(Warning(syntax, message, HintFor(syntax)));
            }
        }

        if (formula.Actions.Conditions is [var condition, ..] && labels.Any(label => HasAction(label, "val")))
        {
            const string Hint = "for the model's action with that name, write \"val\"(...)";
            warnings.Add(Warning(condition, $"{condition.Place.Quoted} is a condition, and no action", Hint));
        }

        return warnings;
    }

    private static Diagnostic Warning(FormulaSyntax syntax, string message, string? hint) =>
        new(Severity.Warning, DiagnosticCode.UnusedAction, syntax.Place, message, hint);

    private static bool HasAction(DataTerm label, string name) =>
        Array.Exists(label.Arguments, action => action.Head.Name == name);

    /// <summary>Shows a label with the same name and other arguments, or else a name that is spelt alike.</summary>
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

    private bool MayMatchLabel(FormulaSyntax syntax, List<DataExpr[]> readings, DataTerm label) =>
        syntax.Operator == "label"
            ? formula.Actions.IsWrittenAs(label, syntax.Name!.Text)
            : readings.Exists(actions =>
                actions.Length == label.Arguments.Length && MayMatchActions(actions, label.Arguments)
            );

    /// <summary>Whether some patterns and as many actions can be paired off.</summary>
    private bool MayMatchActions(DataExpr[] patterns, DataTerm[] actions)
    {
        for (int i = 0; i < actions.Length; i++)
        {
            if (
                MayMatchValue(patterns[0], actions[i])
                && MayMatchActions(patterns[1..], [.. actions[..i], .. actions[(i + 1)..]])
            )
            {
                return true;
            }
        }

        return actions.Length == 0;
    }

    /// <summary>It errs towards true: a pattern that has variables may match any value of its sort.</summary>
    private bool MayMatchValue(DataExpr pattern, DataTerm value)
    {
        if (pattern is CallExpr { Symbol: { IsConstructor: true, Rules: [] } constructor })
        {
            return value.Head == constructor
                && value.Arguments.Length == pattern.Operands.Length
                && pattern.Operands.Zip(value.Arguments, MayMatchValue).All(matches => matches);
        }

        if (pattern.Free.Length > 0 || formula.Actions.HasWildcard(pattern))
        {
            return Rewriter.Enumerator.Admits(new UnknownTerm(pattern.Sort, "", default), value);
        }

        if (!_constants.TryGetValue(pattern, out var constant))
        {
            constant = Rewriter.Evaluate(pattern, new DataTerm[formula.Frame.Size]);
            _constants[pattern] = constant;
        }

        return Rewriter.Booleans.Equal(value, constant, Sort.Any) != Rewriter.Pool.False;
    }
}
