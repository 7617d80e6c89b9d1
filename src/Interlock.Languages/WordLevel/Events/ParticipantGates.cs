using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Events;

/// <summary>An edge as gates.</summary>
/// <param name="Guard">When it is enabled.</param>
/// <param name="LeavesRange">When one of its updates has a value that its variable cannot hold.</param>
/// <param name="Values">The next value of each latch that its participant writes.</param>
/// <param name="Edge">What it was made of; null where a monitor stays as it is.</param>
internal sealed record EdgeGates(Literal Guard, Literal LeavesRange, Literal[] Values, AutomatonEdge? Edge)
{
    /// <summary>The variables whose ranges it may leave, each with when it does.</summary>
    public IReadOnlyList<(Signal Variable, Literal When)> Overflows { get; init; } = [];
}

/// <summary>One automaton's part in one event, as gates.</summary>
internal sealed class ParticipantGates
{
    private readonly Aig _graph;

    private ParticipantGates(Aig graph, Participant participant, Literal[] writes, List<EdgeGates> edges)
    {
        _graph = graph;
        Participant = participant;
        Writes = writes;
        Edges = edges;
    }

    public Participant Participant { get; }

    /// <summary>The latches that any of its edges assigns.</summary>
    public Literal[] Writes { get; }

    public List<EdgeGates> Edges { get; }

    /// <summary>When it does not stop the event.</summary>
    public Literal IsReady => IsFollower(Participant) ? Literal.True : HasEdge;

    public Literal HasEdge => _graph.Or(Edges.Where(edge => edge.Edge is not null).Select(edge => edge.Guard));

    public Literal LeavesRange => _graph.Or(Edges.Select(edge => _graph.And(edge.Guard, edge.LeavesRange)));

    /// <summary>When it can take its part without leaving a range.</summary>
    public Literal CanMove => LeavesRange == Literal.False ? IsReady : _graph.Or(Edges.Select(CanTake));

    /// <summary>Its steps, over the current state and the next values of <see cref="Writes"/>.</summary>
    public Literal Relation
    {
        get
        {
            var next = Array.ConvertAll(Writes, latch => new Latch(latch).Next);
            return next.Length == 0
                ? CanMove
                : _graph.Or(Edges.Select(edge => _graph.And(CanTake(edge), _graph.Equal(next, edge.Values))));
        }
    }

    public static ParticipantGates Of(Participant participant, TermLowering terms)
    {
        var graph = terms.Graph;
        var updates = participant.Edges.SelectMany(edge => edge.Updates);
        List<Signal> targets = [.. updates.Select(update => update.Target).DistinctBy(target => target.Name)];
        Literal[] writes = [.. targets.SelectMany(target => target.Bits)];
        List<EdgeGates> edges = [.. participant.Edges.Select(edge => Lower(edge, targets, terms))];
        if (IsFollower(participant))
        {
            edges.Add(new EdgeGates(!graph.Or(edges.Select(edge => edge.Guard)), Literal.False, writes, Edge: null));
        }

        return new ParticipantGates(graph, participant, writes, edges);
    }

    public Literal CanTake(EdgeGates edge) => _graph.And(edge.Guard, !edge.LeavesRange);

    /// <summary>For each edge, when an earlier one is enabled too and has another outcome.</summary>
    public IEnumerable<(Literal When, SourceSpan Edge)> Choices()
    {
        foreach (var sameSource in Edges.Where(edge => edge.Edge is not null).GroupBy(edge => edge.Edge!.Source))
        {
            // The outcome of the last enabled edge so far stands for all of them: if they differ, that is found
            // earlier.
            var isEarlierEnabled = Literal.False;
            var earlierValues = Writes;
            foreach (var edge in sameSource)
            {
                var areBothEnabled = _graph.And(isEarlierEnabled, edge.Guard);
                if (areBothEnabled != Literal.False)
                {
                    yield return (
                        _graph.And(areBothEnabled, !_graph.Equal(earlierValues, edge.Values)),
                        edge.Edge!.Place
                    );
                }

                earlierValues =
                    isEarlierEnabled == Literal.False
                        ? edge.Values
                        : _graph.Ite(edge.Guard, edge.Values, earlierValues);
                isEarlierEnabled = _graph.Or(isEarlierEnabled, edge.Guard);
            }
        }
    }

    /// <summary>
    /// A requirement never stops an event. That it has no edge is a violation, which is judged elsewhere.
    /// </summary>
    private static bool IsFollower(Participant participant) =>
        participant.IsMonitor || participant.Origin.Role == Role.Requirement;

    private static EdgeGates Lower(AutomatonEdge edge, List<Signal> targets, TermLowering terms)
    {
        var graph = terms.Graph;
        List<(Signal Variable, Literal When)> overflows = [];
        List<Literal> values = [];
        foreach (var target in targets)
        {
            if (edge.Updates.FirstOrDefault(update => update.Target.Name == target.Name) is not { } update)
            {
                values.AddRange(target.Bits);
                continue;
            }

            var number = terms.Number(update.Value);
            overflows.Add((target, !graph.InRange(number, target.Type!.Low, target.Type.High)));
            values.AddRange(number.BitsFrom(graph, target.Type.Low, target.Bits.Count));
        }

        var leavesRange = graph.Or(overflows.Select(overflow => overflow.When));
        return new EdgeGates(terms.Condition(edge.Guard), leavesRange, [.. values], edge) { Overflows = overflows };
    }
}
