using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Processes;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>Reads <c>.mcf</c> files. For a model that declares no data, each has a loose signature, in which the labels are read too.</summary>
internal static class FormulaReader
{
    public static List<ModalProperty> Read(ReadRequest request, Signature? declared, Calculus calculus, DiagnosticBag diagnostics)
    {
        List<ModalProperty> properties = [];
        foreach (var given in request.ModalFormulas)
        {
            diagnostics.Attempt(() =>
            {
                var signature = declared ?? new Signature(Calculus.Mcrl2, isLoose: true);
                Specification declarations = new();
                var (syntax, text) = new FormulaParser(Scanner.Scan(given.Text, calculus, isFormula: true)).Parse(declarations);
                signature.Declare(declarations, [], diagnostics);
                FormulaBinder formula = new(signature, syntax);
                properties.Add(properties.Exists(other => other.Name == given.Name)
                    ? throw new InputException(DiagnosticCode.DuplicateName, syntax.Place, $"there are two formulas named '{given.Name}'")
                    : new ModalProperty(given.Name, text, syntax.Place, (space, labels, budget) => Instantiate(signature, formula, calculus, space, labels, budget)));
            });
        }

        return properties.Count == 0 ? properties : request.Select(properties, property => property.Name, diagnostics);
    }

    private static ModalFormula Instantiate(Signature signature, FormulaBinder formula, Calculus calculus, ActionSpace space, IReadOnlyList<int> labels, Budget budget)
    {
        List<Term> terms = [.. labels.Select(label => signature.IsLoose ? signature.Exclusively(budget, () => Parse(space.NameOf(label), signature, calculus)) : ((NetworkSpace)space).LabelOf(label))];
        HashSet<string> occurring = [.. terms.SelectMany(label => label.Arguments).Select(action => action.Head.Name)];

        // With no declarations, this is the only sign of a misspelt action.
        var warnings = formula.Actions.Mentioned.Where(name => signature.IsLoose && !occurring.Contains(name.Text)).DistinctBy(name => name.Text)
            .Select(name => new Diagnostic(Severity.Warning, DiagnosticCode.UnusedAction, name.Place, $"the model never does '{name.Text}'", Spelling.Suggest(name.Text, occurring)));
        return new ModalFormula(new FormulaInstance(signature, formula, terms, budget).Root, [.. warnings]);
    }

    /// <summary>A label as a term. One that is not written as mCRL2 would is a single name.</summary>
    private static Term Parse(string label, Signature signature, Calculus calculus)
    {
        try
        {
            var tokens = Scanner.Scan(new SourceText("", label), calculus, isFormula: true);
            var actions = new FormulaParser(tokens).MultiAction();
            if (tokens.AtEnd && actions.Operator == "|")
            {
                var (scope, binder) = (new Scope(new Frame()), new ActionFormulas(signature, new Slot("", Sort.Any, 0)));
                var exprs = Array.ConvertAll(actions.Parts, action => binder.Action(action, scope));
                return signature.Label(exprs.Select(action => signature.Rewriter.Evaluate(action, new Term[scope.Frame.Size])));
            }
        }
        catch (InputException)
        {
        }

        return signature.Label([signature.Pool.Make(signature.ActionNamed(label))]);
    }
}
