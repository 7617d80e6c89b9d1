using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Output.Supervisors;

/// <summary>
/// A closed loop as guarded commands, from which each language is written. The controller follows the plant: after each
/// step that the host reports, it takes controllable steps until none is enabled (Reijnen et al., CASE 2019). No step
/// tests the range of what it assigns, since the closed loop was proved never to leave one.
/// </summary>
internal sealed class SupervisorProgram(EventSupervisor supervisor)
{
    public EventSupervisor Supervisor => supervisor;

    public AutomataNetwork Network => supervisor.ClosedLoop.Network;

    public StateInvariants Invariants => field ??= new(Network);

    public GuardedStep Start => field ??= StartStep.Of(Network, Rules[""], Invariants);

    /// <summary>The uncontrollable events, which the host reports.</summary>
    public List<GuardedStep> Events =>
        field ??= [.. Network.Events.Where(declared => !declared.IsControllable).Select(StepOf)];

    /// <summary>The controllable events, which the host is told to perform.</summary>
    public List<GuardedStep> Commands =>
        field ??= [.. Network.Events.Where(declared => declared.IsControllable).Select(StepOf)];

    public List<GuardedStep> InputChanges => field ??= [.. Network.Inputs.Select(ChangeOf)];

    public IEnumerable<GuardedStep> Steps => [Start, .. Events, .. InputChanges, .. Commands];

    /// <summary>Every term that the steps use, with all its parts.</summary>
    public List<Term> Parts => field ??= TermParts.Of(Steps.SelectMany(step => step.Terms));

    /// <summary>The automaton that states the rules. It opens the closed loop's text.</summary>
    private Origin? RuleAutomaton =>
        field ??= Network
            .Events.SelectMany(declared => declared.IsControllable ? declared.Participants : [])
            .Select(participant => participant.Origin)
            .Where(origin => origin.Role == Role.Supervisor)
            .MinBy(origin => origin.Place.Start);

    /// <summary>The rules against each event, and under the empty name those against the start.</summary>
    private ILookup<string, Refusal> Rules => field ??= RulesByTarget();

    /// <summary>What can keep an event from occurring.</summary>
    public List<Refusal> RefusalsOf(NetworkEvent declared) =>
        [
            .. ParticipantsIn(declared)
                .Where(participant => !StateInvariants.IsFollower(participant))
                .Select(automaton => new Refusal(
                    Not(StateInvariants.HasEdge(automaton)),
                    $"Needs an edge of {automaton.Origin.Name}"
                )),
            .. declared
                .Conditions.Where(condition => condition.Origin.Role != Role.Requirement)
                .Select(condition => new Refusal(Not(condition.Holds), StateInvariants.Describe([condition]))),
            .. Invariants.Against(declared),
            .. Rules[declared.Name],
        ];

    /// <summary>Code calculates with 32 bits, as CIF does.</summary>
    /// <exception cref="InputException">Some value may not fit.</exception>
    public void RequireSmallIntegers()
    {
        static bool IsLarge(Term term) => term.Type.Low < -int.MaxValue || term.Type.High > int.MaxValue;

        var variables = Network.Variables.Select(variable => new VariableTerm(variable));
        if (variables.Concat(Parts).FirstOrDefault(IsLarge) is { } large)
        {
            string text = new TermPrinter().Print(large);
            var names = Term.VariablesIn([large]).ConvertAll(variable => variable.Name);
            var read = supervisor.Original.Circuit.Signals.FirstOrDefault(variable => names.Contains(variable.Name));
            throw new InputException(
                DiagnosticCode.NotImplementable,
                read?.Place,
                $"'{text}' can lie outside -{int.MaxValue}..{int.MaxValue}, which code calculates in",
                "narrow the ranges of its variables"
            );
        }
    }

    /// <summary>
    /// Code is written only if all enabled edges of an automaton have the same outcome, so any of them will do, and
    /// those that change nothing can be left out.
    /// </summary>
    private static List<EventBranch> BranchesOf(Participant participant)
    {
        var changing = participant.Edges.Where(edge => edge.Updates.Count > 0 && !edge.Updates.Any(NeverFits));
        List<EventBranch> branches = [.. changing.Select(edge => new EventBranch(edge.Guard, edge.Updates))];
        bool takesSomeBranch = !StateInvariants.IsFollower(participant) && branches.Count == participant.Edges.Count;
        if (takesSomeBranch && branches.Count > 0)
        {
            branches[^1] = branches[^1] with { When = True };
        }

        branches.RemoveAll(branch => branch.When.IsFalse);
        return UpToFirst(branches, branch => branch.When.IsTrue);
    }

    /// <summary>The closed loop never makes such an update, and a compiler may refuse it.</summary>
    private static bool NeverFits(Update update) =>
        update.Value.Type.High < update.Target.Type!.Low || update.Value.Type.Low > update.Target.Type.High;

    /// <summary>What follows a condition that is always true would be dead code, which compilers warn of.</summary>
    private static List<T> UpToFirst<T>(List<T> items, Predicate<T> isFinal)
    {
        int last = items.FindIndex(isFinal);
        return last < 0 ? items : items[..(last + 1)];
    }

    private static GuardedStep Step(string name, List<Refusal> refusals, IEnumerable<List<EventBranch>> effects)
    {
        var applying = UpToFirst(refusals.FindAll(refusal => !refusal.When.IsFalse), refusal => refusal.When.IsTrue);
        bool neverOccurs = applying.Exists(refusal => refusal.When.IsTrue);
        return new GuardedStep(name, applying, neverOccurs ? [] : [.. effects.Where(branches => branches.Count > 0)]);
    }

    private List<Participant> ParticipantsIn(NetworkEvent declared) =>
        declared.Participants.FindAll(participant => participant.Origin != RuleAutomaton);

    /// <summary>The rules speak of the original model, whose definitions must not be written a second time.</summary>
    private ILookup<string, Refusal> RulesByTarget()
    {
        var guards = Network
            .Events.SelectMany(declared => declared.Participants)
            .SelectMany(participant => participant.Edges, (_, edge) => edge.Guard);
        var definitions = Term.DefinitionsIn(guards.Concat(Network.Initial)).Where(named => named.Name is not null);
        TermSubstitution onClosedLoop = new(definitions.ToDictionary(named => named.Name!, Term (named) => named));
        return supervisor.Rules.ToLookup(
            rule => rule.Target,
            rule => new Refusal(onClosedLoop.Apply(rule.When), $"Rule for {rule.Requirement}")
        );
    }

    private GuardedStep StepOf(NetworkEvent declared) =>
        Step(declared.Name, RefusalsOf(declared), ParticipantsIn(declared).Select(BranchesOf));

    private GuardedStep ChangeOf(Signal input)
    {
        var given = GivenValue.For(input, "new");
        VariableTerm value = new(given.Value);
        EventBranch assignment = new(True, [new Update(input, value)]);
        return Step(
            input.Name,
            Invariants.Against(input, value),
            [
                [assignment],
            ]
        ) with
        {
            Given = [given],
        };
    }
}
