using Interlock.Core.Text;

namespace Interlock.Core.Actions;

/// <summary>A formula of the modal µ-calculus that has been read.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Text">The formula on one line.</param>
/// <param name="Place">Where it is written.</param>
/// <param name="Instantiate">Gives its data their values for a space and the labels that occur in it. Nodes know those by their indices.</param>
internal sealed record ModalProperty(string Name, string Text, SourceSpan Place, Func<ActionSpace, IReadOnlyList<int>, Budget, ModalFormula> Instantiate)
{
    public PropertyResult Undecided() => new(Name, "mu-calculus", Text, Place.Location);
}

internal sealed record ModalFormula(ModalNode Root, IReadOnlyList<Diagnostic> Warnings);

/// <summary>
/// A conjunction or a disjunction, with no data left in it, of other nodes in this state and of nodes after each step.
/// Nodes are made on demand, as a formula with parameters may have infinitely many. Every cycle of them passes a fixpoint.
/// </summary>
internal abstract class ModalNode
{
    public const int NoFixpoint = -1;

    /// <summary>Small, and unique in its formula.</summary>
    public abstract int Number { get; }

    public abstract bool IsConjunction { get; }

    /// <summary>Even for a greatest fixpoint and odd for a least one; an outer one's is at least an inner one's.</summary>
    public abstract int Priority { get; }

    public abstract ModalNode[] Now { get; }

    public abstract bool LooksAhead { get; }

    /// <summary>Why its truth cannot be worked out, if it cannot. It is then an empty disjunction, and a verdict must not rest on that.</summary>
    public abstract Diagnostic? Undecided { get; }

    public abstract string Text { get; }

    public abstract ModalNode[] After(int label);
}
