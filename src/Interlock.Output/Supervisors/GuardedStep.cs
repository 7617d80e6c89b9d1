using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;

namespace Interlock.Output.Supervisors;

/// <summary>
/// An event, a change of an input or the start, as a guarded command. All of its terms read the state before it.
/// </summary>
/// <param name="Name">The name of the event or the input.</param>
/// <param name="Refusals">It can occur just if none of these applies.</param>
/// <param name="Effects">For each automaton that it changes, the branches, of which the first enabled is taken.</param>
internal sealed record GuardedStep(
    string Name,
    IReadOnlyList<Refusal> Refusals,
    IReadOnlyList<IReadOnlyList<EventBranch>> Effects
)
{
    /// <summary>The values that the host gives with it.</summary>
    public IReadOnlyList<GivenValue> Given { get; init; } = [];

    public IEnumerable<Term> Terms =>
        Refusals.Select(refusal => refusal.When).Concat(Effects.SelectMany(branches => branches).SelectMany(TermsOf));

    private static IEnumerable<Term> TermsOf(EventBranch branch) =>
        branch.Updates.Select(update => update.Value).Prepend(branch.When);
}

/// <summary>A condition under which a step cannot occur, with a sentence that says who objects.</summary>
internal sealed record Refusal(Term When, string Reason);

internal sealed record EventBranch(Term When, IReadOnlyList<Update> Updates);

/// <summary>A value that the host gives for a variable. Terms read it as a variable of its own.</summary>
internal sealed record GivenValue(Signal Variable, Signal Value)
{
    /// <summary>The name of the value has a space, so no variable of a model has it.</summary>
    public static GivenValue For(Signal variable, string occasion) =>
        new(variable, variable with { Name = $"{occasion} {variable.Name}" });
}
