using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.WordLevel.Events;

/// <summary>
/// Says as gates when an event can lead into a set of states. Gates have no quantifier, so the combinations of edges
/// are written out, but only for the participants that write something which the set depends on.
/// </summary>
/// <param name="graph">Where the gates go.</param>
/// <param name="participants">Those that take part in the event.</param>
/// <param name="place">Where the event is declared.</param>
internal sealed class OutcomeSearch(Aig graph, IReadOnlyList<ParticipantGates> participants, SourceSpan place)
{
    /// <summary>Each combination costs a copy of the set's gates.</summary>
    private const int MostCombinations = 1 << 16;

    private int _combinations;

    public Literal CanLeadInto(Literal states) => CanLeadInto(graph.Conjuncts(states), first: 0, []);

    private Literal CanLeadInto(List<Literal> conjuncts, int first, Dictionary<Literal, Literal> values)
    {
        if (first == participants.Count)
        {
            _combinations++;
            if (_combinations > MostCombinations)
            {
                string message =
                    $"this event has more than {MostCombinations:N0} outcomes that a state invariant tells apart";
                throw new InputException(DiagnosticCode.TooLarge, place, message, "state the invariant as guards");
            }

            Substitution after = new(graph, LeafKinds.Current, latch => values.GetValueOrDefault(latch, latch));
            return graph.And(conjuncts.Select(after.Apply));
        }

        var participant = participants[first];
        if (!graph.Support(conjuncts).Intersect(participant.Writes).Any())
        {
            return graph.And(participant.CanMove, CanLeadInto(conjuncts, first + 1, values));
        }

        var canLead = Literal.False;
        foreach (var edge in participant.Edges.Where(edge => participant.CanTake(edge) != Literal.False))
        {
            foreach (var (latch, value) in participant.Writes.Zip(edge.Values))
            {
                values[latch] = value;
            }

            canLead = graph.Or(
                canLead,
                graph.And(participant.CanTake(edge), CanLeadInto(conjuncts, first + 1, values))
            );
        }

        return canLead;
    }
}
