using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>Reads <c>.mcf</c> files. For a model that declares no data, each has a loose signature, in which the labels are read too.</summary>
internal static class FormulaReader
{
    public static List<ModalProperty> Read(
        ReadRequest request,
        Signature? declared,
        Calculus calculus,
        DiagnosticBag diagnostics
    )
    {
        List<ModalProperty> properties = [];
        foreach (var given in request.ModalFormulas)
        {
            diagnostics.Attempt(() =>
            {
                var signature = declared ?? new Signature(Calculus.Mcrl2, isLoose: true);
                AlgebraSpecification declarations = new();
                var (syntax, text) = new FormulaParser(Scanner.Scan(given.Text, calculus, isFormula: true)).Parse(
                    declarations
                );
                signature.Declare(declarations, [], diagnostics);
                FormulaBinder formula = new(signature, syntax);
                if (properties.Exists(other => other.Name == given.Name))
                {
                    throw new InputException(
                        DiagnosticCode.DuplicateName,
                        syntax.Place,
                        $"there are two formulas named '{given.Name}'"
                    );
                }

                ModalFormula Instantiate(ActionSpace space, IReadOnlyList<int> labels, Budget budget) =>
                    new FormulaInstance(signature, formula, space, labels, budget);
                properties.Add(new ModalProperty(given.Name, text, syntax.Place, Instantiate));
            });
        }

        return properties.Count == 0 ? properties : request.Select(properties, property => property.Name, diagnostics);
    }
}
