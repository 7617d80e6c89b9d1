using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Output.Supervisors;

/// <summary>
/// A plant under its supervisor, with the requirements, as one module for NuSMV. An input variable picks the event of
/// each step. Steps are constraints and not assignments, so an event may have several outcomes.
/// </summary>
internal sealed class SmvSupervisedModel(SupervisorProgram program)
{
    private readonly SmvPrinter _printer = new(new HashSet<string>());
    private readonly CodeText _code = new("--", indentation: 2);
    private readonly AutomataNetwork _network = program.Network;
    private readonly EventSystem _system = program.Supervisor.ClosedLoop.System;
    private readonly HashSet<NamedTerm> _defined = [];
    private Dictionary<string, string> _variables = [];

    public SupervisorProgram Program => program;

    /// <summary>The input variable.</summary>
    public string Selector { get; private set; } = "";

    /// <summary>Its values, in the order of the closed loop's processes: the events, the inputs, and none.</summary>
    public List<string> Choices { get; } = [];

    /// <summary>Those of the requirements, and then of the goals.</summary>
    public List<string> PropertyNames { get; } = [];

    /// <summary>The inputs that can change.</summary>
    private List<Signal> Inputs => field ??= [.. _network.Inputs.Where(input => input.Bits.Count > 0)];

    /// <summary>For each event, what can stop it.</summary>
    private List<List<Refusal>> Refusals =>
        field ??= [.. _network.Events.Select(declared => program.RefusalsOf(declared).FindAll(Applies))];

    /// <summary>
    /// For each event, when it can occur. These are written with comments, and so are read as variables.
    /// </summary>
    private List<Term> CanOccur { get; } = [];

    public string NameOf(Signal variable) => _variables[variable.Name];

    public string Write()
    {
        DeclareNames();
        _code.Line("MODULE main");
        _code.Lines(_network.Variables.Count > 0 ? ["VAR"] : []);
        _code.Lines(_network.Variables.Select(variable => $"  {NameOf(variable)} : {_printer.TypeOf(variable)};"));
        _code.Open("IVAR");
        _code.Line($"{Selector} : {{{string.Join(", ", Choices)}}};");
        _code.Close();
        WriteConstants();
        _code.Blank();
        foreach (var holds in _network.Initial.Where(holds => !holds.IsTrue))
        {
            WriteSection("INIT", holds);
        }

        foreach (var invariant in program.Invariants.Restrictions)
        {
            WriteSection("INVAR", invariant.Holds);
        }

        for (int index = 0; index < _network.Events.Count; index++)
        {
            WriteEvent(index);
        }

        WriteOtherSteps();
        WriteFrames();
        WriteProperties();
        return _code.ToString();
    }

    private static bool Applies(Refusal refusal) => !refusal.When.IsFalse;

    private static VariableTerm Next(Signal variable) => new(variable with { Name = $"next {variable.Name}" });

    private static Term Becomes(Signal variable, Term value) => Compare(TermOperator.Equal, Next(variable), value);

    /// <summary>The steps of one automaton in one event, given that it does not object.</summary>
    private static Term StepsOf(Participant participant)
    {
        var targets = StateInvariants.TargetsOf(participant);
        Term Effect(IReadOnlyList<Update> updates) =>
            All(
                targets.Select(target =>
                    Becomes(
                        target,
                        updates.FirstOrDefault(update => update.Target.Name == target.Name)?.Value
                            ?? new VariableTerm(target)
                    )
                )
            );

        if (targets.Count == 0)
        {
            return True;
        }

        if (!StateInvariants.IsFollower(participant) && participant.Edges is [var only])
        {
            return Effect(only.Updates);
        }

        var moves = participant.Edges.Select(edge => All(edge.Guard, Effect(edge.Updates)));
        var stays = StateInvariants.IsFollower(participant) ? Not(StateInvariants.HasEdge(participant)) : False;
        return Any(moves.Append(All(stays, Effect([]))));
    }

    private void DeclareNames()
    {
        var names = _printer.Names;
        _variables = SupervisorNames.Declare(program, _printer, "");
        foreach (var variable in _network.Variables)
        {
            _printer.Bind(Next(variable).Variable, $"next({NameOf(variable)})");
        }

        Selector = names.For("event");
        Choices.AddRange(_network.Events.Select(declared => names.For(declared.Name)));
        Choices.AddRange(Inputs.Select(input => names.For($"{input.Name}_changes")));
        Choices.Add(names.For("no_event"));
        foreach (var declared in _network.Events)
        {
            Signal canOccur = new($"can {declared.Name}", [], _ => "", declared.Place) { Type = BooleanType };
            _printer.Declare(canOccur);
            CanOccur.Add(new VariableTerm(canOccur));
        }
    }

    /// <summary>The literals that no variable can have, such as those of an algebraic variable's own type.</summary>
    private void WriteConstants()
    {
        var requirements = _network
            .StateInvariants.Concat(_network.Events.SelectMany(declared => declared.Conditions))
            .Select(invariant => invariant.Holds);
        var edges = _network
            .Events.SelectMany(declared => declared.Participants)
            .SelectMany(automaton => automaton.Edges);
        var inEdges = edges.SelectMany(edge => edge.Updates.Select(update => update.Value).Prepend(edge.Guard));
        var parts = TermParts.Of([.. requirements, .. inEdges, .. _network.Initial, .. _network.Marked]);
        IEnumerable<string> LiteralsOf(SignalType type) =>
            type.Kind == SignalKind.Enumeration ? _printer.EnumerationOf(type).Literals : [];

        var declared = _network.Variables.SelectMany(variable => LiteralsOf(variable.Type!));
        List<string> others = [.. parts.SelectMany(part => LiteralsOf(part.Type)).Except(declared)];
        if (others.Count > 0)
        {
            _code.Line($"CONSTANTS {string.Join(", ", others)};");
        }
    }

    /// <summary>Defines those named parts of some terms that are not defined yet.</summary>
    private void Define(params IEnumerable<Term> terms)
    {
        foreach (var named in Term.DefinitionsIn(terms).Where(_defined.Add))
        {
            _code.Line($"DEFINE {_printer.NameOf(named)} := {_printer.Print(named.Body)};");
        }
    }

    private void WriteSection(string opening, Term holds)
    {
        Define(holds);
        _code.Line($"{opening} {_printer.Print(holds)}");
    }

    private void WriteEvent(int index)
    {
        var declared = _network.Events[index];
        var steps = All(declared.Participants.Select(StepsOf).Prepend(CanOccur[index]));
        _code.Blank();
        _code.Comment($"The {(declared.IsControllable ? "" : "un")}controllable event {declared.Name}");
        Define(Refusals[index].Select(refusal => refusal.When).Append(steps));
        _code.Open($"DEFINE {_printer.Print(CanOccur[index])} :={(Refusals[index].Count == 0 ? " TRUE;" : "")}");
        foreach (var (position, (when, reason)) in Refusals[index].Index())
        {
            _code.Comment(reason);
            string ending = position + 1 == Refusals[index].Count ? ";" : "";
            _code.Line($"{(position == 0 ? "" : "& ")}({_printer.Print(Not(when))}){ending}");
        }

        _code.Close();
        WriteSection($"TRANS {Selector} = {Choices[index]} ->", steps);
    }

    private void WriteOtherSteps()
    {
        _code.Blank();
        _code.Comment("An input changes to any other value. In a deadlock, and only there, nothing happens.");
        foreach (var (position, input) in Inputs.Index())
        {
            string choice = Choices[_network.Events.Count + position];
            WriteSection($"TRANS {Selector} = {choice} ->", Not(Becomes(input, new VariableTerm(input))));
        }

        WriteSection($"TRANS {Selector} = {Choices[^1]} ->", Not(Any([.. CanOccur, .. Inputs.Select(CanChange)])));
    }

    /// <summary>The front end has limited the values of an input that an invariant reads.</summary>
    private Term CanChange(Signal input)
    {
        var type = input.Type!;
        if (program.Invariants.Against(input, new VariableTerm(input)).Count == 0)
        {
            return True;
        }

        Term CanChangeTo(int code)
        {
            var refusals = program.Invariants.Against(input, new ConstantTerm(type, type.Low + code));
            return Not(Any(refusals.Select(refusal => refusal.When).Prepend(Is(input, type.Low + code))));
        }

        return Any(Enumerable.Range(0, (int)(type.High - type.Low) + 1).Select(CanChangeTo));
    }

    private void WriteFrames()
    {
        var writers = _network
            .Events.Select(declared => declared.Participants.SelectMany(StateInvariants.TargetsOf))
            .Concat(Inputs.Select(input => (List<Signal>)[input]))
            .SelectMany((targets, index) => targets.Select(target => (target.Name, Choice: Choices[index])))
            .ToLookup(write => write.Name, write => write.Choice);
        _code.Blank();
        _code.Comment("A variable keeps its value in all other steps.");
        foreach (var variable in _network.Variables)
        {
            string written = string.Join(", ", writers[variable.Name]);
            string unless = written.Length == 0 ? "" : $" | {Selector} in {{{written}}}";
            _code.Line($"TRANS next({NameOf(variable)}) = {NameOf(variable)}{unless}");
        }
    }

    /// <summary>The closed loop has the original's requirements and goals in their order, under other names.</summary>
    private void WriteProperties()
    {
        CodeNames names = new(Keywords.Smv);
        var original = program.Supervisor.Original;
        _code.Blank();
        foreach (var (index, requirement) in _system.Requirements.Index())
        {
            PropertyNames.Add(names.For((original.Requirements.ElementAtOrDefault(index) ?? requirement).Name));
            WriteSection($"INVARSPEC NAME {PropertyNames[^1]} :=", TermOf(requirement));
        }

        foreach (var (index, goal) in _system.Goals.Index())
        {
            var states = All(index == 0 ? _network.Marked : goal.Conjuncts.Select(TermOf));
            PropertyNames.Add(names.For(original.Goals[index].Name));
            Define(states);
            _code.Line($"CTLSPEC NAME {PropertyNames[^1]} := AG EF ({_printer.Print(states)})");
        }
    }

    private Term TermOf(Literal states) => GateTerms.Of(_system.Circuit, states);

    private Term TermOf(Requirement requirement)
    {
        var written = _network.StateInvariants.FirstOrDefault(known => known.Origin == requirement.Origin);
        var conditions = requirement.Conditions.Select(condition =>
            Implies(CanOccur[condition.Event], condition.Written ?? StaysInRange(_network.Events[condition.Event]))
        );
        return All(conditions.Prepend(written?.Holds ?? TermOf(requirement.Invariant)));
    }

    private static Term StaysInRange(NetworkEvent declared)
    {
        static Term Fits(Update update) => TermParts.Fits(update.Value, update.Target.Type!);

        var edges = declared.Participants.SelectMany(participant => participant.Edges);
        return All(edges.Select(edge => Implies(edge.Guard, All(edge.Updates.Select(Fits)))));
    }
}
