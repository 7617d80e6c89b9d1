using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Languages.Cif.Binding;

/// <summary>
/// Collects the variables, events and predicates of all components into one <see cref="AutomataNetwork"/>.
/// </summary>
internal sealed class NetworkBinder(CifNames names, CifEvaluator evaluator, DiagnosticBag diagnostics, Budget budget)
{
    private readonly List<Signal> _variables = [];
    private readonly List<Signal> _inputs = [];
    private readonly List<Term> _initial = [];
    private readonly List<Term> _marked = [];
    private readonly List<Invariant> _invariants = [];
    private readonly OrderedDictionary<DeclaredSymbol, EventUses> _events = [];
    private readonly List<NetworkEvent> _internalEvents = [];

    /// <summary>The names of results so far. The first four are those of the checks that every model gets.</summary>
    private readonly HashSet<string> _resultNames = ["nonblocking", "deadlock", "ranges", "controllability"];

    /// <summary>The first thing that a check can take but a synthesis cannot, as an error.</summary>
    public Diagnostic? Objection { get; private set; }

    public AutomataNetwork Bind(List<CifScope> components)
    {
        foreach (var component in components)
        {
            diagnostics.Attempt(() => DeclareMembers(component));
        }

        // A declaration with an error would give that error again wherever it is used.
        foreach (var component in diagnostics.HasErrors ? [] : components)
        {
            budget.ThrowIfSpent();
            diagnostics.Attempt(() => BindComponent(component));
        }

        List<NetworkEvent> events = [];
        foreach (var (symbol, uses) in diagnostics.HasErrors ? [] : _events)
        {
            diagnostics.Attempt(() => Complete(symbol, uses, events));
        }

        return new AutomataNetwork
        {
            Variables = _variables,
            Inputs = _inputs,
            Events = [.. events, .. _internalEvents],
            Initial = _initial,
            Marked = _marked,
            StateInvariants = _invariants,
        };
    }

    private void Object(SourceSpan place, string message, string hint) =>
        Objection ??= new Diagnostic(Severity.Error, DiagnosticCode.Unsupported, place, message, hint);

    private void DeclareMembers(CifScope component)
    {
        if (component.Syntax.Locations is { Count: > 1 })
        {
            _variables.Add(evaluator.SignalOf(component, component.Syntax.Name.Place));
        }

        foreach (var symbol in component.Members.Values.OfType<DeclaredSymbol>())
        {
            switch (symbol.Declaration)
            {
                case EventDeclaration declared:
                    _events[symbol] = new EventUses(
                        new NetworkEvent(symbol.Path, declared.IsControllable == true, symbol.Place)
                    );
                    break;
                case VariableDeclaration declared:
                    AddVariable(evaluator.SignalOf(symbol, symbol.Place), declared, component);
                    break;

                // A value of another type may serve only a picture, and is an error only where it is used.
                case ValueDeclaration declared when evaluator.Types.Discrete(declared.Type, component) is not null:
                    evaluator.ValueOf(symbol, symbol.Place);
                    break;
            }
        }
    }

    private void AddVariable(Signal variable, VariableDeclaration syntax, CifScope scope)
    {
        _variables.Add(variable);
        if (syntax.IsInput)
        {
            _inputs.Add(variable);
        }

        if (syntax.Initial is [])
        {
            // The default is the value nearest to zero, which is also false and the first literal.
            _initial.Add(Is(variable, BigInteger.Clamp(0, variable.Type!.Low, variable.Type.High)));
        }
        else if (syntax.Initial is { } choices)
        {
            _initial.Add(Any(choices.Select(StartsAs)));
        }

        Term StartsAs(CifExpression written)
        {
            var value = evaluator.Types.Fit(evaluator.Evaluate(written, scope), syntax.Type, scope, written.Place);
            return value is DiscreteValue { Term: ConstantTerm constant }
                ? Is(variable, constant.Value)
                : CifOperators.Equal(new VariableTerm(variable), value, written.Place);
        }
    }

    private void BindComponent(CifScope component)
    {
        var body = component.Syntax.Body;
        _initial.AddRange(PredicatesIn(body, isMarking: false, component));
        _marked.AddRange(PredicatesIn(body, isMarking: true, component));
        AddInvariants(body, True, component);
        RequireOwnVariables(body, component);
        if (component.Syntax.Locations is not { } locations)
        {
            return;
        }

        _initial.Add(LocationsThatAre(isMarking: false, component));
        _marked.Add(LocationsThatAre(isMarking: true, component));
        foreach (var (index, location) in locations.Index())
        {
            AddInvariants(location.Body, evaluator.IsAt(component, index), component);
            RequireOwnVariables(location.Body, component);
        }

        BindEdges(component);
    }

    /// <summary>An equation that defined nothing would be lost without a word.</summary>
    private static void RequireOwnVariables(List<CifDeclaration> body, CifScope component)
    {
        HashSet<string> defined = [];
        foreach (var (name, _) in body.OfType<EquationDeclaration>())
        {
            var symbol = component.Members.GetValueOrDefault(name.Text);
            bool isDefinedAbove =
                body != component.Syntax.Body
                && component.Syntax.Body.Exists(other =>
                    other is EquationDeclaration equation && equation.Variable.Text == name.Text
                );
            if (
                symbol is not DeclaredSymbol { Declaration: ValueDeclaration { Value: null } }
                || isDefinedAbove
                || !defined.Add(name.Text)
            )
            {
                const string Message =
                    "an equation is for an algebraic variable of its own component that has no other value";
                throw new InputException(DiagnosticCode.BadAssignment, name.Place, Message);
            }
        }
    }

    private void BindEdges(CifScope automaton)
    {
        AutomatonBinder binder = new(
            automaton,
            names,
            evaluator,
            symbol => _events[symbol],
            UniqueName(automaton.Path)
        );
        binder.Bind();
        if (automaton.Syntax.Role is null)
        {
            Object(
                binder.Origin.Place,
                $"'{automaton.Path}' is neither a plant nor a requirement",
                "write one of those words before 'automaton'"
            );
        }

        if (binder.InternalEdges is [var first, ..])
        {
            Object(first.Place, "this edge has the event 'tau'", "give it a controllable or an uncontrollable event");
            NetworkEvent tau = new(automaton.PathOf("tau"), IsControllable: false, first.Place);
            tau.Participants.Add(
                new Participant(binder.Origin with { Role = Role.Plant }, binder.InternalEdges, IsMonitor: false)
            );
            _internalEvents.Add(tau);
        }
    }

    private List<Term> PredicatesIn(List<CifDeclaration> body, bool isMarking, CifScope scope) =>
        [
            .. body.OfType<PredicateDeclaration>()
                .Where(predicate => predicate.IsMarking == isMarking)
                .Select(predicate => evaluator.Conjunction(predicate.Conditions, scope)),
        ];

    /// <summary>A location is initial, or marked, only if it says so.</summary>
    private Term LocationsThatAre(bool isMarking, CifScope automaton)
    {
        List<Term> cases = [];
        foreach (var (index, location) in automaton.Syntax.Locations!.Index())
        {
            if (PredicatesIn(location.Body, isMarking, automaton) is { Count: > 0 } conditions)
            {
                cases.Add(All([evaluator.IsAt(automaton, index), .. conditions]));
            }
        }

        if (cases.Count == 0 && isMarking)
        {
            string message = $"'{automaton.Path}' has no marked location, so no state is marked";
            diagnostics.Warn(
                DiagnosticCode.NeverMarked,
                automaton.Syntax.Name.Place,
                message,
                "mark those in which its work is done"
            );
        }

        if (cases.Count == 0 && !isMarking)
        {
            string message = $"'{automaton.Path}' has no initial location, so the model cannot start";
            diagnostics.Warn(
                DiagnosticCode.NoInitialState,
                automaton.Syntax.Name.Place,
                message,
                "write 'initial;' in one"
            );
        }

        return Any(cases);
    }

    private void AddInvariants(List<CifDeclaration> body, Term applies, CifScope scope)
    {
        foreach (var syntax in body.OfType<InvariantDeclaration>())
        {
            if (syntax.Role is null)
            {
                Object(
                    syntax.Place,
                    "this invariant is neither the plant's nor a requirement",
                    "write 'plant' or 'requirement' before it"
                );
            }

            string name = UniqueName(scope.PathOf(syntax.Name?.Text ?? $"line_{syntax.Place.Location.Line}"));
            Origin origin = new(name, syntax.Role ?? Role.Plant, syntax.Text, syntax.Place);
            Invariant invariant = new(origin, Implies(applies, evaluator.Condition(syntax.Condition, scope)));
            if (syntax.Events.Count == 0)
            {
                _invariants.Add(invariant);
            }

            foreach (var written in syntax.Events)
            {
                _events[names.Resolve<EventDeclaration>(written, scope, "an event")].Event.Conditions.Add(invariant);
            }
        }
    }

    private string UniqueName(string wanted)
    {
        string name = wanted;
        for (int number = 2; !_resultNames.Add(name); number++)
        {
            name = $"{wanted}_{number}";
        }

        return name;
    }

    /// <summary>Adds an event to a list, unless no automaton has it and so it never occurs.</summary>
    private void Complete(DeclaredSymbol symbol, EventUses uses, List<NetworkEvent> events)
    {
        var syntax = (EventDeclaration)symbol.Declaration;
        var declared = uses.Event;
        if (declared.Participants.Count + uses.Senders.Count + uses.Receivers.Count == 0)
        {
            if (declared.Conditions is [var condition, ..])
            {
                string message = $"no automaton has the event '{declared.Name}', so this has no effect on it";
                diagnostics.Warn(DiagnosticCode.UnusedAction, condition.Origin.Place, message);
            }
            else
            {
                string message = $"no automaton has the event '{declared.Name}', so it never occurs";
                diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.UnusedAction, symbol.Place, message));
            }

            return;
        }

        if (syntax.IsControllable is null)
        {
            Object(
                symbol.Place,
                $"'{symbol.Path}' is neither controllable nor uncontrollable",
                "declare it with one of those words"
            );
        }

        if (syntax.Type is not null)
        {
            declared.Participants.Add(
                new Participant(
                    new Origin(declared.Name, Role.Plant, "", symbol.Place),
                    Transfers(uses),
                    IsMonitor: false
                )
            );
        }

        events.Add(declared);
    }

    /// <summary>
    /// A channel has one sender and one receiver at a time. Each pair of them is an edge of one participant.
    /// </summary>
    private static List<AutomatonEdge> Transfers(EventUses channel)
    {
        List<AutomatonEdge> edges = [];
        foreach (var sender in channel.Senders)
        {
            var sending = sender.Bind(null);
            foreach (var receiver in channel.Receivers.Where(receiver => receiver.Automaton != sender.Automaton))
            {
                var receiving = receiver.Bind(sender.Sent);
                edges.Add(
                    new AutomatonEdge(
                        All(sending.Guard, receiving.Guard),
                        [.. sending.Updates, .. receiving.Updates],
                        sending.Place
                    )
                );
            }
        }

        return edges;
    }
}
