using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Core.Text;

namespace Interlock.Core.Events;

/// <summary>
/// A discrete-event system in the sense of Ramadge and Wonham, as gates. Its circuit is the plant under any supervisors
/// that the model has, with the requirement automata following along.
/// </summary>
/// <param name="Circuit">
/// Has a process for each event, in the same order, and a last one that idles in a deadlock.
/// </param>
/// <param name="Events">The model's events, and then the changes of its inputs.</param>
/// <param name="Requirements">What must always be true.</param>
/// <param name="Goals">What must always stay reachable.</param>
internal sealed record EventSystem(
    Circuit Circuit,
    IReadOnlyList<SystemEvent> Events,
    IReadOnlyList<Requirement> Requirements,
    IReadOnlyList<Goal> Goals
)
{
    /// <summary>The states in which no event can occur.</summary>
    public Literal Deadlock { get; init; }

    /// <summary>Why no supervisor can be synthesised for it, if the model has something that rules that out.</summary>
    public Diagnostic? Objection { get; init; }
}

/// <summary>An event, with the states in which it can occur. Those include where it would leave a range.</summary>
internal sealed record SystemEvent(string Name, bool IsControllable, Literal CanOccur, SourceSpan Place)
{
    /// <summary>The states in which it can have several outcomes, each with an edge that is to blame.</summary>
    public IReadOnlyList<(Literal When, SourceSpan Edge)> Choices { get; init; } = [];

    /// <summary>It is the change of an input variable, and no event of the model's.</summary>
    public bool IsInputChange { get; init; }
}

/// <summary>A safety requirement.</summary>
/// <param name="Origin">Its name and place.</param>
/// <param name="Invariant">Must be true in every state.</param>
/// <param name="Conditions">Must be true wherever their events can occur.</param>
internal sealed record Requirement(Origin Origin, Literal Invariant, IReadOnlyList<EventCondition> Conditions)
{
    public string Name => Origin.Name;
}

/// <summary>
/// A condition for the event with an index, as gates and, unless it is too unwieldy, as it was written.
/// </summary>
internal sealed record EventCondition(int Event, Literal Allows, Term? Written)
{
    /// <summary>If it keeps an update within a range, the variable that is assigned.</summary>
    public Signal? Bounded { get; init; }
}

/// <summary>A set of states that must stay reachable. It is the intersection of some sets.</summary>
internal sealed record Goal(Origin Origin, IReadOnlyList<Literal> Conjuncts)
{
    public string Name => Origin.Name;
}
