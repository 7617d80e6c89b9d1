using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Events;

/// <summary>
/// Lowers a network of automata to an <see cref="EventSystem"/>. Each event becomes a process that writes only what its
/// participants assign. A step that would leave a range, or break an invariant of the plant, does not exist.
/// </summary>
/// <param name="network">The automata.</param>
/// <param name="terms">Has the graph with the variables' latches.</param>
/// <param name="start">The place for what belongs to the model as a whole.</param>
internal sealed class EventLowering(AutomataNetwork network, TermLowering terms, SourceSpan start)
{
    private const string Nonblocking = "nonblocking";
    private const string Ranges = "ranges";

    /// <summary>Each value of an input that an invariant reads is an edge of its own.</summary>
    private const int MostInputValues = 1 << 16;

    private readonly Aig _graph = terms.Graph;
    private readonly List<CircuitProcess> _processes = [];
    private readonly List<SystemEvent> _events = [];
    private readonly List<Literal> _canMove = [];
    private readonly List<Literal> _blockedUncontrollable = [];
    private readonly OrderedDictionary<Origin, List<EventCondition>> _conditions = [];
    private readonly List<EventCondition> _rangeConditions = [];

    /// <summary>The invariants of the plant and the supervisors, each under every latch that it reads.</summary>
    private ILookup<Literal, Invariant> RestrictionsByLatch =>
        field ??= network
            .StateInvariants.Where(IsRestriction)
            .SelectMany(invariant => _graph.Support(Gates(invariant)), (invariant, latch) => (invariant, latch))
            .ToLookup(pair => pair.latch, pair => pair.invariant);

    public EventSystem Lower()
    {
        foreach (var networkEvent in network.Events)
        {
            AddEvent(networkEvent, isInputChange: false);
        }

        foreach (var input in network.Inputs.Where(input => input.Bits.Count > 0))
        {
            AddChangeOf(input);
        }

        // Temporal logic speaks of endless runs, so a deadlock goes on by standing still.
        var deadlock = !_graph.Or(_canMove);
        AddProcess("(no event)", [], [deadlock]);

        Origin marking = new(Nonblocking, Role.Requirement, "a marked state can always be reached", start);
        Goal marked = new(marking, [.. network.Marked.Select(terms.Condition)]);
        return new EventSystem(BuildCircuit(), _events, Requirements(), [marked]) { Deadlock = deadlock };
    }

    private static bool IsRestriction(Invariant invariant) => invariant.Origin.Role != Role.Requirement;

    private static bool IsOfPlant(Invariant invariant) => invariant.Origin.Role == Role.Plant;

    private Literal Gates(Invariant invariant) => terms.Condition(invariant.Holds);

    private Literal AllOf(IEnumerable<Invariant> invariants) => _graph.And(invariants.Select(Gates));

    private Circuit BuildCircuit()
    {
        List<Literal> domains = [.. network.Variables.Select(variable => terms.IsValid(variable, [.. variable.Bits]))];
        domains.RemoveAll(domain => domain == Literal.True);
        var restrictions = network.StateInvariants.Where(IsRestriction).Select(Gates);
        var initial = domains.Concat(network.Initial.Select(terms.Condition)).Concat(restrictions);
        return new Circuit
        {
            Graph = _graph,
            Latches = [.. network.Variables.SelectMany(variable => variable.Bits).Select(bit => new Latch(bit))],
            Initial = [.. initial.Select(Constraint.Restriction)],
            Processes = _processes,
            Domains = domains,
            Signals = network.Variables,
        };
    }

    private List<Requirement> Requirements()
    {
        var invariants = network.StateInvariants.Where(invariant => !IsRestriction(invariant));
        List<Requirement> requirements =
        [
            .. invariants.Select(invariant => new Requirement(invariant.Origin, Gates(invariant), [])),
            .. _conditions.Select(entry => new Requirement(entry.Key, Literal.True, entry.Value)),
        ];
        if (_rangeConditions.Count > 0)
        {
            Origin origin = new(Ranges, Role.Requirement, "no update leaves its variable's range", start);
            requirements.Add(new Requirement(origin, Literal.True, _rangeConditions));
        }

        var origins = network
            .Events.SelectMany(declared => declared.Participants)
            .Select(participant => participant.Origin);
        if (_blockedUncontrollable.Count > 0 || origins.Any(origin => origin.Role == Role.Supervisor))
        {
            var origin = Origin.OfControllability(start);
            requirements.Add(new Requirement(origin, !_graph.Or(_blockedUncontrollable), []));
        }

        return requirements;
    }

    private void AddEvent(NetworkEvent declared, bool isInputChange)
    {
        var participants = declared.Participants.ConvertAll(participant => ParticipantGates.Of(participant, terms));
        List<Literal> writes = [.. participants.SelectMany(participant => participant.Writes)];
        List<Invariant> affected = [.. writes.SelectMany(latch => RestrictionsByLatch[latch]).Distinct()];
        var isAllowed = AllOf(declared.Conditions.Where(IsRestriction));

        // The invariants that read nothing written were true before the step, and so are after it.
        var canMove = _graph.And(
            isAllowed,
            new OutcomeSearch(_graph, participants, declared.Place).CanLeadInto(AllOf(affected))
        );
        var isReady = _graph.And(participants.Select(participant => participant.IsReady).Prepend(isAllowed));
        var leavesRange = _graph.Or(participants.Select(participant => participant.LeavesRange));
        var canOccur = _graph.Or(canMove, _graph.And(isReady, leavesRange));
        NoteRequirements(declared, participants);
        if (!declared.IsControllable)
        {
            NoteControllability(declared, participants, affected);
        }

        HashSet<Literal> written = [.. writes];
        Substitution after = new(_graph, LeafKinds.Current, latch =>
            written.Contains(latch) ? new Latch(latch).Next : latch
        );
        var relations = participants.Select(participant => participant.Relation);
        AddProcess(declared.Name, writes, [isAllowed, .. relations, .. affected.Select(Gates).Select(after.Apply)]);
        _canMove.Add(canMove);
        _events.Add(
            new SystemEvent(declared.Name, declared.IsControllable, canOccur, declared.Place)
            {
                Choices = declared.IsControllable
                    ? [.. participants.SelectMany(participant => participant.Choices())]
                    : [],
                IsInputChange = isInputChange,
            }
        );
    }

    private void NoteRequirements(NetworkEvent declared, List<ParticipantGates> participants)
    {
        int index = _events.Count;
        List<Invariant> conditions = [.. declared.Conditions.Where(condition => !IsRestriction(condition))];
        foreach (var (origin, edges, isMonitor) in participants.Select(gates => gates.Participant))
        {
            if (origin.Role == Role.Requirement)
            {
                var hasEdge = isMonitor ? TermBuilder.True : TermBuilder.Any(edges.Select(edge => edge.Guard));
                conditions.Add(new Invariant(origin, hasEdge));
            }
        }

        foreach (var condition in conditions)
        {
            _conditions.TryAdd(condition.Origin, []);
            _conditions[condition.Origin].Add(new EventCondition(index, Gates(condition), condition.Holds));
        }

        var edgeGates = participants.SelectMany(participant => participant.Edges);
        var overflows = edgeGates.SelectMany(
            edge => edge.Overflows,
            (edge, overflow) => (overflow.Variable, When: _graph.And(edge.Guard, overflow.When))
        );
        foreach (
            var ofVariable in overflows
                .Where(overflow => overflow.When != Literal.False)
                .GroupBy(overflow => overflow.Variable)
        )
        {
            var staysInRange = !_graph.Or(ofVariable.Select(overflow => overflow.When));
            _rangeConditions.Add(new EventCondition(index, staysInRange, Written: null) { Bounded = ofVariable.Key });
        }
    }

    /// <summary>Notes when the plant could take a step of an uncontrollable event that a supervisor stops.</summary>
    private void NoteControllability(
        NetworkEvent declared,
        List<ParticipantGates> participants,
        List<Invariant> affected
    )
    {
        bool IsSupervisor(ParticipantGates gates) => gates.Participant.Origin.Role == Role.Supervisor;

        var conditions = declared.Conditions.Where(IsRestriction).ToLookup(IsOfPlant);
        var invariants = affected.ToLookup(IsOfPlant);
        var supervisorsAgree = _graph.And(
            participants.Where(IsSupervisor).Select(gates => gates.IsReady).Prepend(AllOf(conditions[false]))
        );
        if (supervisorsAgree == Literal.True && !invariants[false].Any())
        {
            return;
        }

        OutcomeSearch ofPlant = new(_graph, participants.FindAll(gates => !IsSupervisor(gates)), declared.Place);
        OutcomeSearch ofAll = new(_graph, participants, declared.Place);
        var isRefused = _graph.And(ofPlant.CanLeadInto(AllOf(invariants[true])), !supervisorsAgree);
        var isCutOff = ofAll.CanLeadInto(_graph.And(AllOf(invariants[true]), !AllOf(invariants[false])));
        _blockedUncontrollable.Add(_graph.And(AllOf(conditions[true]), _graph.Or(isRefused, isCutOff)));
    }

    private void AddChangeOf(Signal input)
    {
        string name = $"{input.Name} changes";
        if (input.Bits.Any(RestrictionsByLatch.Contains))
        {
            NetworkEvent change = new(name, IsControllable: false, input.Place);
            change.Participants.Add(
                new Participant(
                    new Origin(name, Role.Plant, "", input.Place),
                    EdgesToEachValue(input),
                    IsMonitor: false
                )
            );
            AddEvent(change, isInputChange: true);
            return;
        }

        Literal[] next = [.. input.Bits.Select(bit => new Latch(bit).Next)];
        AddProcess(name, input.Bits, [terms.IsValid(input, next), !_graph.Equal(next, [.. input.Bits])]);
        _canMove.Add(Literal.True);
        _events.Add(new SystemEvent(name, IsControllable: false, Literal.True, input.Place) { IsInputChange = true });
    }

    private static List<AutomatonEdge> EdgesToEachValue(Signal input)
    {
        var type = input.Type!;
        if (type.High - type.Low >= MostInputValues)
        {
            string message =
                $"an invariant of the plant reads this input, which has more than {MostInputValues:N0} values";
            throw new InputException(DiagnosticCode.TooLarge, input.Place, message);
        }

        List<AutomatonEdge> edges = [];
        for (BigInteger value = type.Low; value <= type.High; value++)
        {
            Update update = new(input, new ConstantTerm(type, value));
            edges.Add(new AutomatonEdge(TermBuilder.Not(TermBuilder.Is(input, value)), [update], input.Place));
        }

        return edges;
    }

    private void AddProcess(string name, IEnumerable<Literal> writes, IEnumerable<Literal> conjuncts)
    {
        var constraints = conjuncts.Where(conjunct => conjunct != Literal.True).Select(Constraint.Restriction);
        _processes.Add(
            new CircuitProcess(
                name,
                _graph.AddRunningFlag(),
                [.. writes.Select(bit => new Latch(bit))],
                [.. constraints]
            )
        );
    }
}
