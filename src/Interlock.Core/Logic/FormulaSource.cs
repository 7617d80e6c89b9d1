using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Core.Logic;

/// <summary>How the user wrote a formula.</summary>
/// <param name="Place">Where.</param>
/// <param name="Sense">False if the formula is the negation of what is written there.</param>
internal sealed record FormulaSource(SourceSpan Place, bool Sense = true)
{
    /// <summary>For a condition, the parts that can be to blame when it is false.</summary>
    public IReadOnlyList<(Literal Holds, FormulaSource Wording)> Parts { get; init; } = [];

    /// <summary>In a model that is no circuit, the variables that it reads.</summary>
    public IReadOnlyList<string> Variables { get; init; } = [];
}
