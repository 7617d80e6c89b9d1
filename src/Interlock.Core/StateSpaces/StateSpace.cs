namespace Interlock.Core.StateSpaces;

/// <summary>
/// A system that is explored one state at a time. A state is a vector of a fixed number of words, and a step has a
/// label. Where properties speak of runs, a label stands for the set of marks that are true of the step and its source.
/// </summary>
internal abstract class StateSpace
{
    /// <summary>The length of a state's vector.</summary>
    public abstract int Words { get; }

    /// <summary>All its marks are below this.</summary>
    public abstract int MarkCount { get; }

    public MarkTable Marks { get; init; } = new();

    /// <summary>Which endless runs count.</summary>
    public Acceptance Acceptance { get; init; } = new([], []);

    /// <summary>An expander for one thread.</summary>
    public abstract Expander NewExpander();
}

/// <summary>
/// An endless run counts if it has each justice mark infinitely often, and likewise each response whose request it has
/// so.
/// </summary>
internal sealed record Acceptance(IReadOnlyList<int> Justice, IReadOnlyList<(int Request, int Response)> Compassion);

/// <summary>Computes steps. Each method replaces the contents of its buffer.</summary>
internal abstract class Expander
{
    /// <summary>Gives the initial states.</summary>
    public abstract void Start(Successors initial);

    /// <summary>Gives all steps from a state, and what is wrong with that state.</summary>
    public abstract void Expand(ReadOnlySpan<ulong> state, Successors successors);

    /// <summary>
    /// Gives only an ample set, if there is one: some steps that change no mark, and that no other step can disturb
    /// before one of them is taken. The caller must see that the rest are not put off for ever.
    /// </summary>
    /// <param name="state">The state.</param>
    /// <param name="successors">Takes the steps.</param>
    /// <param name="neverOnCycle">
    /// Asks for ample sets that cannot form a cycle among themselves, which sees to that.
    /// </param>
    public virtual bool TryExpandAmple(ReadOnlySpan<ulong> state, Successors successors, bool neverOnCycle) => false;
}

/// <summary>
/// A state does not fit the way in which the space was set up. The model has taken note, and the search starts again on
/// a space that it opens afresh.
/// </summary>
internal sealed class SpaceOutgrownException : Exception;
