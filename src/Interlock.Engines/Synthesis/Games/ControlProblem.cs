using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A clause of a contract with its deterministic observer.</summary>
/// <param name="Clause">The clause.</param>
/// <param name="Error">True at a step that violates the clause's safety part.</param>
/// <param name="Recurs">Must be true again and again for its liveness part to hold.</param>
internal sealed record ObservedClause(ContractClause Clause, Literal Error, Literal Recurs)
{
    /// <summary>The rest of its liveness part, if it has an implication that one observer cannot follow.</summary>
    public IReadOnlyList<RecurrenceGoal> FurtherGoals { get; init; } = [];

    /// <summary>True at a step that violates the safety part of such an implication's conclusion.</summary>
    public Literal Breach { get; init; } = Literal.False;

    /// <summary>The p of each <c>AG EF p</c> in it.</summary>
    public IReadOnlyList<Literal> Marked { get; init; } = [];

    /// <summary>Its whole liveness part.</summary>
    public IEnumerable<RecurrenceGoal> Goals =>
        FurtherGoals.Prepend(new RecurrenceGoal(Recurs, [])).Where(goal => goal.Recurs != Literal.True);

    /// <summary>All that its observers say.</summary>
    public IEnumerable<Literal> Outputs =>
        [Error, .. Goals.SelectMany(goal => goal.Premises.Prepend(goal.Recurs)), .. Marked];
}

/// <summary>A literal that must be true again and again, on the runs where each of some premises is.</summary>
internal sealed record RecurrenceGoal(Literal Recurs, IReadOnlyList<Literal> Premises);

/// <summary>
/// What a controller is asked to do: a plant, the inputs that are controlled, and observers for what is assumed and
/// what is to be enforced. <see cref="ControlProblemBuilder"/> makes it.
/// </summary>
internal sealed class ControlProblem
{
    public required Plant Plant { get; init; }

    /// <summary>The plant's circuit with the observers.</summary>
    public required Circuit Circuit { get; init; }

    /// <summary>The controlled ports, in order of priority.</summary>
    public required List<Port> Controlled { get; init; }

    public required List<ObservedClause> Assumptions { get; init; }

    /// <summary>
    /// The guarantees that are wanted, and what the design assumes of the inputs that the controller now gives it.
    /// </summary>
    public required List<ObservedClause> Requirements { get; init; }

    /// <summary>For each filtered port of one bit, that it is never raised unless it is requested.</summary>
    public required List<ContractClause> NoInvention { get; init; }

    /// <summary>For each filtered port, that its requests are not held back for ever.</summary>
    public required List<ContractClause> NoStarvation { get; init; }

    /// <summary>The controlled bits in order of priority, which within a port is from the highest bit down.</summary>
    public List<Pin> Outputs => field ??= [.. Controlled.SelectMany(PinsFromTheTop)];

    private static IEnumerable<Pin> PinsFromTheTop(Port port) =>
        Enumerable.Range(0, port.Signal.Bits.Count).Reverse().Select(bit => new Pin(port, bit));
}
