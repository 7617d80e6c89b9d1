using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;

namespace Interlock.Core.StateSpaces;

/// <summary>A claim about a model of processes. It fails if any of its conditions is met.</summary>
internal sealed record SpaceProperty(string Name, string Kind, string Text, SourceSpan? Place)
{
    /// <summary>It is checked on the system alone, so one search serves all such properties.</summary>
    public bool NeedsNoObserver { get; init; }

    /// <summary>A state with this fault breaks it.</summary>
    public StateFaults Forbidden { get; init; }

    /// <summary>Any endless run that its space accepts breaks it.</summary>
    public bool ForbidsAcceptance { get; init; }

    /// <summary>
    /// An accepted run on which this LTL formula is false breaks it. Its atoms come from <see cref="AtomOf"/>.
    /// </summary>
    public Formula? Formula { get; init; }

    /// <summary>Atoms that ought to be true somewhere, or a pass says less than it seems to.</summary>
    public IReadOnlyList<Premise> Premises { get; init; } = [];

    public PropertyResult Undecided() => new(Name, Kind, Text, Place?.Location);

    /// <summary>
    /// The atom that stands for a mark in a formula. Node 0 is the constant, so marks start at node 1.
    /// </summary>
    public static Literal AtomOf(int mark) => Literal.OfNode(mark + 1);

    /// <summary>Whether an atom is true of a step with some label.</summary>
    public static bool IsTrue(Literal atom, int label, MarkTable marks)
    {
        bool hasMark = !atom.IsConstant && marks.Has(label, atom.Node - 1);
        return hasMark != atom.IsNegated;
    }
}
