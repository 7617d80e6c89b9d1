using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Supervisors;
using Interlock.Languages.WordLevel.Events;

namespace Interlock;

/// <summary>
/// Code follows the plant by its events alone. It can do that only if no event that is reported has several outcomes.
/// </summary>
internal static class EventOutcomes
{
    /// <exception cref="InputException">In a state of the closed loop, some event has several outcomes.</exception>
    public static void RequireSingle(EventSupervisor supervisor, Budget budget)
    {
        var system = supervisor.ClosedLoop.System;
        var graph = system.Circuit.Graph.Clone();
        var ambiguous = Ambiguous(supervisor.ClosedLoop, graph);
        if (
            Claims.FirstReachable(system with { Circuit = system.Circuit with { Graph = graph } }, ambiguous, budget) is
            { } index
        )
        {
            var known = supervisor.Original.Events[index];
            throw new InputException(
                DiagnosticCode.NotImplementable,
                known.Place,
                $"'{known.Name}' can have several outcomes, so code could not tell which state the plant is in",
                "give its edges guards that exclude each other, or events of their own"
            );
        }
    }

    /// <summary>For each event, the states in which it can occur and has several outcomes.</summary>
    /// <param name="loop">The closed loop.</param>
    /// <param name="graph">A copy of its graph, which gets the gates.</param>
    public static List<Literal> Ambiguous(SupervisedModel loop, Aig graph)
    {
        TermLowering terms = new(graph);
        return [.. loop.Network.Events.Zip(loop.System.Events, StatesOf)];

        Literal StatesOf(NetworkEvent declared, SystemEvent lowered)
        {
            var choices = declared.Participants.SelectMany(automaton =>
                ParticipantGates.Of(automaton, terms).Choices()
            );
            return graph.And(lowered.CanOccur, graph.Or(choices.Select(choice => choice.When)));
        }
    }
}
