using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Core.Models;

/// <summary>
/// What a front end for processes delivers: properties, and for each a state space on which to check it.
/// </summary>
internal abstract class SpaceModel
{
    public abstract IReadOnlyList<SpaceProperty> Properties { get; }

    /// <summary>The formulas of the µ-calculus, which speak of its actions.</summary>
    public IReadOnlyList<ModalProperty> Formulas { get; init; } = [];

    /// <summary>
    /// How its layout has been widened. Two processes of the tool that read the same text and set the same widenings
    /// agree on what each vector means. Null for a model whose vectors mean something only to the process that made
    /// them.
    /// </summary>
    public virtual IReadOnlyList<string>? Widenings
    {
        get => null;
        set => throw new NotSupportedException();
    }

    /// <summary>The space for a property or, with none, the system alone.</summary>
    /// <param name="property">The property.</param>
    /// <param name="fair">Whether only weakly fair runs count.</param>
    /// <param name="budget">The limits.</param>
    public abstract ModelSpace Open(SpaceProperty? property, bool fair, Budget budget);

    /// <summary>
    /// The system alone, for a search that stops early anyway: an endless choice gives only its first few values.
    /// </summary>
    public virtual ModelSpace OpenBounded(int sumBound, Budget budget) => Open(null, fair: false, budget);

    /// <summary>The system, with actions as its labels.</summary>
    public abstract ActionSpace OpenActions(Budget budget);

    public abstract Simulator NewSimulator(Budget budget);
}
