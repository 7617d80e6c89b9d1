using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Syntax;

namespace Interlock.Languages.Cif.Binding;

/// <summary>
/// An edge that sends or receives. A receiver's updates depend on what is sent, so they are bound on demand.
/// </summary>
/// <param name="Automaton">Whose it is.</param>
/// <param name="Sent">The value, if it sends one.</param>
/// <param name="Bind">Gives the edge, given the value that it receives.</param>
internal sealed record ChannelEdge(Origin Automaton, CifValue? Sent, Func<CifValue?, AutomatonEdge> Bind);

/// <summary>All that the automata and the invariants say of one event.</summary>
internal sealed record EventUses(NetworkEvent Event)
{
    public List<ChannelEdge> Senders { get; } = [];

    public List<ChannelEdge> Receivers { get; } = [];
}

/// <summary>Binds the edges of one automaton, and enters it as a participant in the events of its alphabet.</summary>
/// <param name="automaton">The automaton.</param>
/// <param name="names">Resolves names.</param>
/// <param name="evaluator">Evaluates expressions.</param>
/// <param name="usesOf">Gives the record of an event.</param>
/// <param name="resultName">Its name in results and rules.</param>
internal sealed class AutomatonBinder(
    CifScope automaton,
    CifNames names,
    CifEvaluator evaluator,
    Func<DeclaredSymbol, EventUses> usesOf,
    string resultName
)
{
    private readonly OrderedDictionary<DeclaredSymbol, List<AutomatonEdge>> _edgesByEvent = [];
    private readonly HashSet<DeclaredSymbol> _channels = [];

    /// <summary>The edges with the event <c>tau</c>, which synchronises with nothing.</summary>
    public List<AutomatonEdge> InternalEdges { get; } = [];

    public Origin Origin { get; } =
        new(resultName, automaton.Syntax.Role ?? Role.Plant, Describe(automaton.Syntax), automaton.Syntax.Name.Place);

    public void Bind()
    {
        foreach (var (source, location) in automaton.Syntax.Locations!.Index())
        {
            foreach (var edge in location.Edges)
            {
                AddEdge(source, edge);
            }
        }

        var alphabet = DeclaredEvents(isMonitor: false) ?? [.. _edgesByEvent.Keys];
        if (_edgesByEvent.Keys.Except(alphabet).FirstOrDefault() is { } missing)
        {
            throw Error(
                _edgesByEvent[missing][0].Place,
                $"'{missing.Path}' is not in the alphabet of '{automaton.Path}'"
            );
        }

        var monitored = DeclaredEvents(isMonitor: true);
        if (monitored?.Except(alphabet).FirstOrDefault() is { } foreign)
        {
            throw Error(Origin.Place, $"'{automaton.Path}' monitors '{foreign.Path}', which is not in its alphabet");
        }

        foreach (var symbol in alphabet)
        {
            if (_channels.Contains(symbol))
            {
                throw Error(
                    Origin.Place,
                    $"'{automaton.Path}' both synchronises on '{symbol.Path}' and sends or receives it"
                );
            }

            bool isMonitor = monitored is not null && (monitored.Count == 0 || monitored.Contains(symbol));
            usesOf(symbol)
                .Event.Participants.Add(
                    new Participant(Origin, _edgesByEvent.GetValueOrDefault(symbol, []), isMonitor)
                );
        }
    }

    /// <summary>What it says as a requirement, in a line: the events on its edges, as they are written.</summary>
    private static string Describe(ComponentDeclaration syntax)
    {
        const int MostNamed = 4;
        var uses = syntax.Locations!.SelectMany(location => location.Edges).SelectMany(edge => edge.Events);
        List<string> events = [.. uses.Select(use => use.Name?.Text).OfType<string>().Distinct()];
        string more = events.Count > MostNamed ? $" and {events.Count - MostNamed} more" : "";
        return events.Count == 0
            ? "its events never occur"
            : $"the order of {string.Join(", ", events.Take(MostNamed))}{more}";
    }

    private static InputException Error(SourceSpan place, string message) =>
        new(DiagnosticCode.Misplaced, place, message);

    private DeclaredSymbol EventNamed(CifName name) => names.Resolve<EventDeclaration>(name, automaton, "an event");

    /// <summary>The events of its <c>alphabet</c> or its <c>monitor</c>; null if it has no such declaration.</summary>
    private List<DeclaredSymbol>? DeclaredEvents(bool isMonitor)
    {
        var declarations = automaton
            .Syntax.Body.OfType<AlphabetDeclaration>()
            .Where(declared => declared.IsMonitor == isMonitor)
            .ToList();
        if (declarations is [_, var second, ..])
        {
            throw Error(second.Statement, $"an automaton has one '{(isMonitor ? "monitor" : "alphabet")}' at most");
        }

        return declarations is [var only] ? [.. only.Events.Select(EventNamed).Distinct()] : null;
    }

    private void AddEdge(int source, EdgeSyntax syntax)
    {
        AutomatonEdge? shared = null;
        foreach (
            var (name, use, value) in syntax.Events.DefaultIfEmpty(
                new EdgeEventSyntax(null, EventUse.Synchronise, null)
            )
        )
        {
            if (use != EventUse.Synchronise)
            {
                AddChannelEdge(name!, use, value, received => BindEdge(source, syntax, received));
                continue;
            }

            shared ??= BindEdge(source, syntax, received: null);
            if (name is null)
            {
                InternalEdges.Add(shared);
                continue;
            }

            var symbol = EventNamed(name);
            _edgesByEvent.TryAdd(symbol, []);
            _edgesByEvent[symbol].Add(shared);
        }
    }

    private void AddChannelEdge(CifName name, EventUse use, CifExpression? value, Func<CifValue?, AutomatonEdge> bind)
    {
        var channel = EventNamed(name);
        var type = ((EventDeclaration)channel.Declaration).Type
            ?? throw Error(name.Place, $"'{channel.Path}' has no type, so it is no channel");
        if (Origin.Role != Role.Plant)
        {
            throw new InputException(DiagnosticCode.Unsupported, name.Place, "only a plant can send or receive");
        }

        _channels.Add(channel);
        if (use == EventUse.Receive)
        {
            usesOf(channel).Receivers.Add(new ChannelEdge(Origin, null, bind));
            return;
        }

        if (value is null != (type.Keyword == "void"))
        {
            throw Error(
                name.Place,
                value is null ? $"'{channel.Path}' needs a value to send" : $"'{channel.Path}' carries no value"
            );
        }

        var sent = value is null
            ? null
            : evaluator.Types.Fit(evaluator.Evaluate(value, automaton), type, channel.Scope, value.Place);
        usesOf(channel).Senders.Add(new ChannelEdge(Origin, sent, bind));
    }

    private AutomatonEdge BindEdge(int source, EdgeSyntax syntax, CifValue? received)
    {
        var guard = TermBuilder.All(evaluator.IsAt(automaton, source), evaluator.Conjunction(syntax.Guards, automaton));
        evaluator.Received = received;
        var updates = BindUpdates(syntax.Updates);
        evaluator.Received = null;

        int target = syntax.Target is null ? source : LocationNamed(syntax.Target);
        if (target != source)
        {
            var location = evaluator.SignalOf(automaton, syntax.Place);
            updates.Add(new Update(location, new ConstantTerm(location.Type!, target)));
        }

        return new AutomatonEdge(guard, updates, syntax.Place) { Source = source };
    }

    private int LocationNamed(CifName name)
    {
        if (automaton.Members.GetValueOrDefault(name.Text) is not LocationSymbol location)
        {
            var known = automaton.Syntax.Locations!.Select(syntax => syntax.Name?.Text ?? "");
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{automaton.Path}' has no location '{name.Text}'",
                Spelling.Suggest(name.Text, known)
            );
        }

        return location.Index;
    }

    private List<Update> BindUpdates(List<UpdateSyntax> written)
    {
        List<Update> updates = [];
        foreach (var syntax in written)
        {
            if (syntax is AssignmentSyntax assignment)
            {
                Assign(
                    assignment.Target,
                    evaluator.Evaluate(assignment.Value, automaton),
                    assignment.Value.Place,
                    updates
                );
                continue;
            }

            var choice = (ConditionalUpdateSyntax)syntax;
            var condition = evaluator.Condition(choice.Condition, automaton);
            var then = BindUpdates(choice.Then);
            var otherwise = BindUpdates(choice.Otherwise);
            foreach (var target in then.Concat(otherwise).Select(update => update.Target).Distinct())
            {
                var value = TermBuilder.IfThenElse(condition, ValueAfter(then, target), ValueAfter(otherwise, target));
                AddOnce(new Update(target, value), choice.Condition.Place, updates);
            }
        }

        return updates;
    }

    private static Term ValueAfter(List<Update> updates, Signal variable) =>
        updates.Find(update => update.Target == variable)?.Value ?? new VariableTerm(variable);

    private static void AddOnce(Update update, SourceSpan place, List<Update> updates)
    {
        if (updates.Exists(earlier => earlier.Target == update.Target))
        {
            throw new InputException(
                DiagnosticCode.BadAssignment,
                place,
                $"this edge assigns '{update.Target.Name}' twice"
            );
        }

        updates.Add(update);
    }

    private void Assign(CifExpression target, CifValue value, SourceSpan valuePlace, List<Update> updates)
    {
        if (target is CifOperation { Operator: "tuple", Operands: var targets })
        {
            if (value is not ContainerValue { Kind: "tuple" } tuple || tuple.Items.Count != targets.Count)
            {
                throw value.Mismatch($"a tuple of {targets.Count}", valuePlace);
            }

            foreach (var (part, item) in targets.Zip(tuple.Items))
            {
                Assign(part, item, valuePlace, updates);
            }

            return;
        }

        var symbol = target is CifName name ? names.Resolve(name, automaton) : null;
        if (
            symbol is not DeclaredSymbol { Declaration: VariableDeclaration { IsInput: false } } declared
            || declared.Scope != automaton
        )
        {
            throw new InputException(
                DiagnosticCode.BadAssignment,
                target.Place,
                "an automaton can assign only its own discrete variables"
            );
        }

        var variable = evaluator.SignalOf(declared, target.Place);
        AddOnce(new Update(variable, value.As(variable.Type!, valuePlace)), target.Place, updates);
    }
}
