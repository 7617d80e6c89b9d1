using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>Reads the modal formulas of a request, such as its <c>.mcf</c> files, into properties.</summary>
internal static class FormulaReader
{
    /// <summary>The properties that the request selects.</summary>
    /// <param name="request">Has the formulas.</param>
    /// <param name="modelSignature">
    /// The model's data; null if it declares none. Each formula then has a signature of its own, which allows
    /// undeclared names, and in which the model's labels are read too.
    /// </param>
    /// <param name="calculus">The model's language, which decides what characters a name may have.</param>
    /// <param name="diagnostics">Receives the errors.</param>
    public static List<ModalProperty> Read(
        ReadRequest request,
        Signature? modelSignature,
        Calculus calculus,
        DiagnosticBag diagnostics
    )
    {
        List<ModalProperty> properties = [];
        void Add(string name, SourceText source)
        {
            var signature = modelSignature ?? new Signature(Calculus.Mcrl2, allowsUndeclared: true);
            var property = ReadProperty(name, source, signature, calculus, diagnostics);
            if (properties.Exists(other => other.Name == name))
            {
                string message = $"there are two formulas named '{name}'";
                throw new InputException(DiagnosticCode.DuplicateName, property.Place, message);
            }

            properties.Add(property);
        }

        foreach (var formula in request.ModalFormulas)
        {
            diagnostics.Attempt(() => Add(formula.Name, formula.Text));
        }

        return properties.Count == 0
            ? properties
            : request.SelectProperties(properties, property => property.Name, diagnostics);
    }

    private static ModalProperty ReadProperty(
        string name,
        SourceText source,
        Signature signature,
        Calculus calculus,
        DiagnosticBag diagnostics
    )
    {
        var tokens = AlgebraScanner.Scan(source, calculus, isFormula: true);
        AlgebraSpecification declarations = new();
        var (syntax, text) = new FormulaParser(tokens).Parse(declarations);
        signature.Declare(declarations, definitions: [], diagnostics);
        var formula = FormulaBinder.Bind(signature, syntax);

        ModalFormula Instantiate(ActionSpace space, IReadOnlyList<int> labels, Budget budget) =>
            new FormulaInstance(signature, formula, space, labels, budget);

        return new ModalProperty(name, text, syntax.Place, Instantiate);
    }
}
