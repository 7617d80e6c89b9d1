using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>What gives a variable its initial value, or its value in a step.</summary>
/// <param name="Variable">The variable.</param>
/// <param name="Constraint">The constraint on its current or next bits.</param>
/// <param name="Reads">The literals that the value is computed from.</param>
/// <param name="Place">Its first assignment, or its declaration if it is free.</param>
internal sealed record VariableRule(SmvVariable Variable, Constraint Constraint, List<Literal> Reads, SourceSpan Place);
