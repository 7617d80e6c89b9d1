using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Output.Supervisors;

/// <summary>
/// A step that would break a state invariant of the plant does not exist. This turns such invariants into conditions on
/// the state before a step, their weakest preconditions, so that code can test them before it changes anything.
/// </summary>
internal sealed class StateInvariants(AutomataNetwork network)
{
    /// <summary>Those that restrict the states, which a requirement does not.</summary>
    public List<Invariant> Restrictions { get; } =
    [.. network.StateInvariants.Where(invariant => invariant.Origin.Role != Role.Requirement)];

    private ILookup<string, Invariant> ByVariable =>
        field ??= Restrictions
            .SelectMany(
                invariant => Term.VariablesIn([invariant.Holds]),
                (invariant, variable) => (invariant, variable.Name)
            )
            .ToLookup(pair => pair.Name, pair => pair.invariant);

    /// <summary>With no edge to take, a monitor or a requirement stays as it is and does not object.</summary>
    public static bool IsFollower(Participant participant) =>
        participant.IsMonitor || participant.Origin.Role == Role.Requirement;

    public static Term HasEdge(Participant participant) => Any(participant.Edges.Select(edge => edge.Guard));

    public static List<Signal> TargetsOf(Participant participant) =>
        [
            .. participant
                .Edges.SelectMany(edge => edge.Updates)
                .Select(update => update.Target)
                .DistinctBy(target => target.Name),
        ];

    /// <summary>When each outcome of an event would break an invariant; nothing if it touches none.</summary>
    public List<Refusal> Against(NetworkEvent declared)
    {
        var writers = declared.Participants.FindAll(participant => Reading(TargetsOf(participant)).Count > 0);
        var affected = Reading(writers.SelectMany(TargetsOf));
        var holds = All(affected.Select(invariant => invariant.Holds));
        return affected.Count == 0 ? [] : [new Refusal(Not(CanLeadInto(holds, writers, [])), Describe(affected))];
    }

    /// <summary>When giving an input a value would break an invariant.</summary>
    public List<Refusal> Against(Signal input, Term value)
    {
        TermSubstitution after = new(new Dictionary<string, Term> { [input.Name] = value });
        return Reading([input]).ConvertAll(known => new Refusal(Not(after.Apply(known.Holds)), Describe([known])));
    }

    public static string Describe(List<Invariant> invariants) =>
        $"Keeps the invariant {string.Join("; ", invariants.Select(invariant => invariant.Origin.Text))}";

    /// <summary>The combinations of edges are written out. The front end has limited their number.</summary>
    private static Term CanLeadInto(Term states, List<Participant> writers, List<Update> chosen)
    {
        if (writers is not [var writer, .. var rest])
        {
            bool divides = TermParts
                .Of([states])
                .Exists(part => part is OperationTerm { Operator: TermOperator.Divide or TermOperator.Remainder });
            var values = chosen.ToDictionary(
                update => update.Target.Name,
                update => divides ? WithinType(update) : update.Value
            );
            return new TermSubstitution(values).Apply(states);
        }

        // That a participant has an edge at all is a refusal of its own, so an only edge needs no guard here.
        if (!IsFollower(writer) && writer.Edges is [var only])
        {
            return CanLeadInto(states, rest, [.. chosen, .. only.Updates]);
        }

        var moves = writer.Edges.Select(edge =>
            All(edge.Guard, CanLeadInto(states, rest, [.. chosen, .. edge.Updates]))
        );
        var stays = IsFollower(writer) ? All(Not(HasEdge(writer)), CanLeadInto(states, rest, chosen)) : False;
        return Any(moves.Append(stays));
    }

    /// <summary>A divisor is known not to be zero only while all variables lie within their types.</summary>
    private static Term WithinType(Update update)
    {
        var fits = TermParts.Fits(update.Value, update.Target.Type!);
        VariableTerm unchanged = new(update.Target);
        return fits is ConstantTerm
            ? IfThenElse(fits, update.Value, unchanged)
            : new OperationTerm(unchanged.Type, TermOperator.IfThenElse, [fits, update.Value, unchanged]);
    }

    private List<Invariant> Reading(IEnumerable<Signal> variables) =>
        [.. variables.SelectMany(variable => ByVariable[variable.Name]).Distinct()];
}
