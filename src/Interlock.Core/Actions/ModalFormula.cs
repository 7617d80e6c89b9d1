using Interlock.Core.Text;

namespace Interlock.Core.Actions;

/// <summary>A formula of the modal µ-calculus that has been read.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Text">The formula on one line.</param>
/// <param name="Place">Where it is written.</param>
/// <param name="Instantiate">
/// Gives its data their values for a space and the labels found in it. Nodes know those by their indices, and the list
/// may grow.
/// </param>
internal sealed record ModalProperty(
    string Name,
    string Text,
    SourceSpan Place,
    Func<ActionSpace, IReadOnlyList<int>, Budget, ModalFormula> Instantiate
)
{
    public PropertyResult Undecided() => new(Name, "mu-calculus", Text, Place.Location);
}

/// <summary>
/// A formula of the modal µ-calculus, instantiated for one state space: a graph of <see cref="ModalNode"/>s with no
/// data left in it.
/// </summary>
internal abstract class ModalFormula
{
    public abstract ModalNode Root { get; }

    /// <summary>
    /// Its nodes are right only about the labels with an index below this. A quantifier over the values in the labels
    /// sets it, when it lists those.
    /// </summary>
    public abstract int LabelsCovered { get; }

    /// <summary>How many data expressions it has evaluated.</summary>
    public abstract long Evaluations { get; }

    /// <summary>A warning for each of its actions that matches none of the labels.</summary>
    /// <param name="statesSeen">
    /// If the labels are not those of the whole model, the number of states they are from.
    /// </param>
    public abstract List<Diagnostic> UnmatchedActions(long? statesSeen);
}

/// <summary>A part of a formula as it is written.</summary>
/// <param name="Place">Where it is.</param>
/// <param name="IsNegated">Whether it stands under an odd number of negations, so that a node is its opposite.</param>
/// <param name="Values">The values of its variables, such as <c>n = 2</c>.</param>
internal sealed record Subformula(SourceSpan Place, bool IsNegated, IReadOnlyList<string> Values);

/// <summary>A box or a diamond over single steps.</summary>
/// <param name="Source">The modality that it is from, which may be over sequences.</param>
/// <param name="Action">Its action formula.</param>
/// <param name="Excluded">
/// What that formula rules out by a negation: <c>a</c> and <c>b</c> in <c>!a &amp;&amp; !b</c>.
/// </param>
/// <param name="After">The node after a step with a label; null if the label does not match.</param>
internal sealed record ModalStep(
    Subformula Source,
    string Action,
    IReadOnlyList<string> Excluded,
    Func<int, ModalNode?> After
);

/// <summary>
/// A conjunction or a disjunction, with no data left in it, of other nodes in this state and of nodes after each step.
/// Nodes are made on demand, as a formula with parameters may have infinitely many. Every cycle of them passes a
/// fixpoint.
/// </summary>
internal abstract class ModalNode
{
    public const int NoFixpoint = -1;

    /// <summary>Small, and unique in its formula.</summary>
    public abstract int Number { get; }

    public abstract bool IsConjunction { get; }

    /// <summary>
    /// Even for a greatest fixpoint and odd for a least one; an outer one's is at least an inner one's.
    /// </summary>
    public abstract int Priority { get; }

    /// <summary>The operands that speak of the same state.</summary>
    public abstract ModalNode[] SameStateParts { get; }

    /// <summary>Whether it has operands that speak of the states after a step.</summary>
    public abstract bool HasModalities { get; }

    /// <summary>
    /// Why its truth cannot be worked out, if it cannot. It is then an empty disjunction, and a verdict must not rest
    /// on that.
    /// </summary>
    public abstract Diagnostic? UndecidedReason { get; }

    public abstract Subformula Source { get; }

    /// <summary>The condition on data that settles it at once, if one does.</summary>
    public abstract Subformula? SettledBy { get; }

    /// <summary>What makes it look ahead.</summary>
    public abstract IReadOnlyList<ModalStep> Steps { get; }

    /// <summary>The operands that speak of the state after a step with some label.</summary>
    public abstract ModalNode[] After(int label);
}
