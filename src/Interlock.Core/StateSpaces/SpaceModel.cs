using Interlock.Core.Actions;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;

namespace Interlock.Core.StateSpaces;

/// <summary>What a front end for processes delivers: properties, and for each a state space on which to judge it.</summary>
internal abstract class SpaceModel
{
    public abstract IReadOnlyList<SpaceProperty> Properties { get; }

    /// <summary>The properties that are judged on its actions.</summary>
    public IReadOnlyList<ModalProperty> Formulas { get; init; } = [];

    /// <summary>
    /// How its layout has been widened. Two processes that read the same text and set the same widenings agree on what each vector means.
    /// Null for a model whose vectors mean something only to the process that made them.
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

    /// <summary>The system alone, for a search that stops early anyway: an endless choice gives only its first few values.</summary>
    public virtual ModelSpace OpenBounded(int sumBound, Budget budget) => Open(null, fair: false, budget);

    /// <summary>The system, with actions as its labels.</summary>
    public abstract ActionSpace OpenActions(Budget budget);

    public abstract Simulator NewSimulator(Budget budget);
}

/// <summary>A state space whose runs can be checked against the model's text, by other code than that which explores it.</summary>
internal abstract class ModelSpace : StateSpace
{
    /// <exception cref="EvidenceException">The run is not one of the model's.</exception>
    public abstract ReplayedRun Replay(SpaceRun run);
}

/// <summary>A claim about a <see cref="SpaceModel"/>. It fails if any of its conditions is met.</summary>
internal sealed record SpaceProperty(string Name, string Kind, string Text, SourceSpan? Place)
{
    /// <summary>It is judged on the system alone, so one search serves all such properties.</summary>
    public bool NeedsNoObserver { get; init; }

    /// <summary>A state with this finding breaks it.</summary>
    public Findings Forbidden { get; init; }

    /// <summary>Any endless run that its space accepts breaks it.</summary>
    public bool ForbidsAcceptance { get; init; }

    /// <summary>An accepted run on which this LTL formula is false breaks it. Its atoms come from <see cref="AtomOf"/>.</summary>
    public Formula? Formula { get; init; }

    /// <summary>Atoms that ought to be true somewhere, or a pass says less than it seems to.</summary>
    public IReadOnlyList<Premise> Premises { get; init; } = [];

    public PropertyResult Undecided() => new(Name, Kind, Text, Place?.Location);

    public static Literal AtomOf(int mark) => Literal.OfNode(mark + 1);

    public static bool IsTrue(Literal atom, int label, MarkTable marks) => (!atom.IsConstant && marks.Has(label, atom.Node - 1)) != atom.IsNegated;
}

/// <summary>A run as an engine hands it over. Each state has the label of the step out of it; the last only in a lasso.</summary>
internal sealed record SpaceRun(IReadOnlyList<ulong[]> States, IReadOnlyList<int> Labels, int? Loop);

/// <summary>What replaying a run showed.</summary>
/// <param name="Labels">The marks of each state, with those of the step out of it if there is one.</param>
/// <param name="Findings">What is wrong with the last state.</param>
/// <param name="ToTrace">Gives the run in the user's names, up to and including a finding in the last state.</param>
internal sealed record ReplayedRun(IReadOnlyList<int> Labels, Findings Findings, Func<Findings, Trace> ToTrace)
{
    /// <summary>The step of that trace that shows a state of the run.</summary>
    public Func<int, int> StepOf { get; init; } = position => position;
}
