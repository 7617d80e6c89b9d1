using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>What the user wants made of a parsed SMV program.</summary>
/// <param name="Top">The top module's name, if the user gave it.</param>
/// <param name="Formulas">Properties from outside the model.</param>
/// <param name="KeepsOwnProperties">Those come after the model's own, and not in their place.</param>
/// <param name="PropertyNames">The names of the properties to keep; all if empty.</param>
/// <param name="Expressions">Expressions to evaluate in the top module.</param>
internal sealed record ElaborationRequest(
    string? Top,
    IReadOnlyList<PropertyStatement> Formulas,
    bool KeepsOwnProperties,
    IReadOnlyList<string> PropertyNames,
    List<PropertyStatement> Expressions
);

/// <summary>The compiled model, and what its type errors reveal about its dialect.</summary>
/// <param name="Model">Null if there are errors.</param>
/// <param name="SignOfCmuDialect">The first type error that the 1992 dialect would not have raised.</param>
/// <param name="DesignIsStrictlyTyped">
/// The circuit was built, and nothing in it takes a number for a boolean. A property still may.
/// </param>
internal sealed record ElaborationResult(CircuitModel? Model, SourceSpan? SignOfCmuDialect, bool DesignIsStrictlyTyped)
{
    public static ElaborationResult Failed { get; } = new(null, null, DesignIsStrictlyTyped: false);
}
