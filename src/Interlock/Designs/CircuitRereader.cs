using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages;

namespace Interlock;

/// <summary>
/// Compiles a user's expressions into a circuit's gates. Only the front end knows what their names mean, so the model
/// is read again with them, and without its properties.
/// </summary>
/// <param name="request">How the model was read at first.</param>
/// <param name="read">Its front end.</param>
internal sealed class CircuitRereader(ReadRequest request, Func<ReadRequest, DiagnosticBag, Budget, CircuitModel?> read)
{
    /// <exception cref="ModelException">An expression is wrong.</exception>
    public CircuitModel ReadWith(IReadOnlyList<SourceText> expressions, Budget budget)
    {
        DiagnosticBag diagnostics = new();
        var withExpressions = request with { Expressions = expressions, Formulas = [], PropertyNames = [] };
        var model = read(withExpressions, diagnostics, budget);
        if (model is null || diagnostics.HasErrors)
        {
            throw new ModelException([.. diagnostics.Items.Where(item => item.Severity == Severity.Error)]);
        }

        return model;
    }
}
