using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Syntax;

/// <summary>
/// A part of a modal formula as it is written: a state formula, a regular formula (about sequences of actions), or an
/// action formula.
/// </summary>
/// <param name="Place">Where it is.</param>
/// <param name="Operator">
/// Its operator or keyword. A box is <c>[</c>, a diamond is <c>&lt;</c>, a multi-action is <c>|</c>, and the postfix
/// <c>+</c> is <c>+*</c>. An action or a fixpoint's variable is <c>name</c>, and a quoted label is <c>label</c>.
/// </param>
/// <param name="Parts">Its operands. Those of a modality are its regular formula and its state formula.</param>
internal sealed record FormulaSyntax(SourceSpan Place, string Operator, params FormulaSyntax[] Parts)
{
    /// <summary>The name of an action, a label or a fixpoint's variable.</summary>
    public Token? Name { get; init; }

    /// <summary>The variables of a quantifier, or the parameters of a fixpoint.</summary>
    public List<TypedName> Variables { get; init; } = [];

    /// <summary>Its data: arguments, the initial values of parameters, or the condition of a <c>val</c>.</summary>
    public List<DataSyntax> Arguments { get; init; } = [];
}
