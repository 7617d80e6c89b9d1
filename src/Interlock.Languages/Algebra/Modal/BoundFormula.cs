using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>A whole formula, as the <see cref="FormulaBinder"/> leaves it.</summary>
/// <param name="Root">The state formula.</param>
/// <param name="Frame">All its data variables.</param>
/// <param name="Label">The variable that holds a step's label while an action formula is evaluated.</param>
/// <param name="Actions">Its action formulas.</param>
internal sealed record BoundFormula(ModalExpr Root, VariableFrame Frame, Slot Label, ActionFormulas Actions);
