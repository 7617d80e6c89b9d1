using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Core.Text;

namespace Interlock.Core.Events;

/// <summary>What an automaton or an invariant stands for.</summary>
internal enum Role
{
    /// <summary>What can happen.</summary>
    Plant,

    /// <summary>What may happen. It restricts nothing, but is checked or enforced.</summary>
    Requirement,

    /// <summary>What a controller lets happen.</summary>
    Supervisor,
}

/// <summary>
/// Extended finite automata that synchronise on their events (Sköldstam, Åkesson and Fabian, CDC 2007), with all names
/// resolved and all locations turned into variables. This form keeps the expressions, for writing code; an
/// <see cref="EventSystem"/> is the same as gates.
/// </summary>
internal sealed record AutomataNetwork
{
    /// <summary>Each has latches of its own, which hold its value minus its lowest.</summary>
    public required IReadOnlyList<Signal> Variables { get; init; }

    /// <summary>Those variables that the environment may set to any other value, one at a time.</summary>
    public required IReadOnlyList<Signal> Inputs { get; init; }

    public required IReadOnlyList<NetworkEvent> Events { get; init; }

    /// <summary>An initial state meets all of these.</summary>
    public required IReadOnlyList<Term> Initial { get; init; }

    /// <summary>A marked state meets all of these.</summary>
    public required IReadOnlyList<Term> Marked { get; init; }

    public required IReadOnlyList<Invariant> StateInvariants { get; init; }
}

/// <summary>An event. It occurs when each participant takes an edge and each condition holds.</summary>
internal sealed record NetworkEvent(string Name, bool IsControllable, SourceSpan Place)
{
    public List<Participant> Participants { get; } = [];

    public List<Invariant> Conditions { get; } = [];
}

/// <summary>An automaton or an invariant, by the name that results and rules give it.</summary>
internal sealed record Origin(string Name, Role Role, string Text, SourceSpan Place)
{
    public const string Controllability = "controllability";

    /// <summary>
    /// By file and position. What belongs to the model as a whole has an empty place, and comes last.
    /// </summary>
    public static IComparer<Origin> InTextOrder { get; } =
        Comparer<Origin>.Create((a, b) => a.SortKey.CompareTo(b.SortKey));

    private (bool, string, int) SortKey => (Place.Length == 0, Place.Source.Path, Place.Start);

    public static Origin OfControllability(SourceSpan place) =>
        new(Controllability, Role.Requirement, "no supervisor stops an uncontrollable event", place);
}

/// <summary>A condition on all states, or on those in which some event occurs.</summary>
internal sealed record Invariant(Origin Origin, Term Holds);

/// <summary>One automaton's part in one event. No two participants assign the same variable.</summary>
/// <param name="Origin">The automaton.</param>
/// <param name="Edges">Its edges for that event.</param>
/// <param name="IsMonitor">With no edge to take it stays as it is, and does not object.</param>
internal sealed record Participant(Origin Origin, IReadOnlyList<AutomatonEdge> Edges, bool IsMonitor);

/// <summary>
/// A way to take part in an event. The guard includes the source location, and the updates the target.
/// </summary>
internal sealed record AutomatonEdge(Term Guard, IReadOnlyList<Update> Updates, SourceSpan Place)
{
    /// <summary>The index of the source location. Edges from different ones exclude each other.</summary>
    public int Source { get; init; }
}

/// <summary>An assignment. All of an event's assignments read the state before it.</summary>
internal sealed record Update(Signal Target, Term Value);
