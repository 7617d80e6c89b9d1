using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A clause with its deterministic observer: it is broken at a step where one literal is true, or if another stops recurring.</summary>
internal sealed record ObservedClause(ContractClause Clause, Literal Error, Literal Recurs);

/// <summary>A plant with the inputs that are controlled, and with observers for what is assumed and what is to be enforced.</summary>
internal sealed class ControlProblem
{
    private readonly ObserverLatches _observer;
    private readonly SynthesisSettings _settings;

    /// <summary>Builds the observers.</summary>
    /// <param name="plant">The plant.</param>
    /// <param name="controlled">The names of the controlled ports, in order of priority.</param>
    /// <param name="settings">What is to be enforced.</param>
    /// <param name="diagnostics">Gets a note for each property that will only be checked.</param>
    public ControlProblem(
        Plant plant,
        IReadOnlyList<string> controlled,
        SynthesisSettings settings,
        DiagnosticBag diagnostics
    )
    {
        var ports = plant.Ports.ToDictionary(port => port.Name);
        (Controlled, _settings) = ([.. controlled.Select(name => ports[name])], settings);
        var (graph, filtered) = (plant.Circuit.Graph, Controlled.FindAll(port => port.Requested.Count > 0));
        NoInvention =
        [
            .. filtered
                .Where(port => port.Requested.Count == 1)
                .Select(port =>
                    OwnClause(
                        port,
                        "not_invented",
                        "is never given unless it is requested",
                        PropertyKind.Invariant,
                        graph.Implies(port.Signal.Bits[0], port.Requested[0])
                    )
                ),
        ];
        Finishing = filtered.ConvertAll(port =>
            OwnClause(
                port,
                "not_starved",
                "is never held back for ever",
                PropertyKind.Ltl,
                port.Requested is [var only]
                    ? graph.Implies(only, port.Signal.Bits[0])
                    : graph.And(port.Requested.Zip(port.Signal.Bits, graph.Iff))
            )
        );
        if (settings.OnlyBlocks && filtered.Find(port => port.Requested.Count > 1) is { } wide)
        {
            throw new InputException(
                DiagnosticCode.Controllable,
                wide.Signal.Place,
                $"'{wide.Name}' has more than two values, so it is not clear what it means to hold it back",
                "leave --only-block out, and say in a property what is allowed"
            );
        }

        Plant = plant with
        {
            Circuit = plant.Circuit with
            {
                Signals =
                [
                    .. filtered.Select(port =>
                        port.Signal with
                        {
                            Name = $"{port.Name}.requested",
                            Bits = port.Requested,
                        }
                    ),
                    .. plant.Circuit.Signals,
                ],
            },
        };
        _observer = new ObserverLatches(graph.Clone());
        Assumptions =
        [
            .. plant.Assumptions.Select(clause =>
                Observe(clause.OfRequests ?? clause) ?? throw Unsupported(clause, "assumed", null)
            ),
        ];
        Requirements =
        [
            .. Wanted(diagnostics),
            .. plant
                .Assumptions.Where(clause => clause.OfRequests is not null)
                .Concat(settings.OnlyBlocks ? NoInvention : [])
                .Concat(settings.FinishesTransactions ? Finishing : [])
                .Select(clause => Watch(clause) ?? throw Unsupported(clause, "enforced", null)),
        ];
        Circuit = _observer.Attach(Plant.Circuit);
    }

    public Plant Plant { get; }

    /// <summary>The plant's circuit with the observers.</summary>
    public Circuit Circuit { get; }

    public List<Port> Controlled { get; }

    /// <summary>The controlled bits, in order of priority.</summary>
    public List<Pin> Outputs =>
        field ??= [
            .. Controlled.SelectMany(port =>
                Enumerable.Range(0, port.Signal.Bits.Count).Reverse().Select(bit => new Pin(port, bit))
            ),
        ];

    public List<ObservedClause> Assumptions { get; }

    /// <summary>The guarantees that are wanted, and what the design assumes of the inputs that the controller now gives it.</summary>
    public List<ObservedClause> Requirements { get; }

    public List<ContractClause> NoInvention { get; }

    public List<ContractClause> Finishing { get; }

    private static ContractClause OwnClause(
        Port port,
        string name,
        string text,
        PropertyKind kind,
        Literal condition
    ) =>
        new(
            new Property(
                $"{port.Name}.{name}",
                kind,
                kind == PropertyKind.Invariant
                    ? Formula.Atom(condition)
                    : Formula.Always(Formula.Eventually(Formula.Atom(condition))),
                $"{port.Name} {text}",
                port.Signal.Place
            ),
            kind == PropertyKind.Invariant ? null : Obligation.AgainAndAgain(condition)
        );

    private static InputException Unsupported(ContractClause clause, string how, string? hint) =>
        new(
            DiagnosticCode.Unsupported,
            clause.Property.Place,
            $"'{clause.Name}' cannot be {how} in a synthesis: {(clause.Meaning is null ? "it is no property of single runs" : "no observer can follow it without guessing")}",
            hint ?? "safety, responses and 'always eventually' can be"
        );

    private IEnumerable<ObservedClause> Wanted(DiagnosticBag diagnostics)
    {
        foreach (
            var clause in Plant.Guarantees.Where(clause =>
                _settings.Enforced.Count == 0 ? !clause.Property.IsCover : _settings.Enforced.Contains(clause.Name)
            )
        )
        {
            if (Watch(clause) is { } watched)
            {
                yield return watched;
                continue;
            }

            var error = Unsupported(clause, "enforced", "choose the others with --property");
            diagnostics.Add(
                _settings.Enforced.Count > 0 || _settings.Task != SynthesisTask.Build
                    ? throw error
                    : new Diagnostic(
                        Severity.Note,
                        DiagnosticCode.NotEnforced,
                        clause.Property.Place,
                        error.Message,
                        "it is checked on the closed loop"
                    )
            );
        }
    }

    private ObservedClause? Watch(ContractClause clause) =>
        clause.Property is { Kind: PropertyKind.Invariant, IsCover: false }
            ? new ObservedClause(clause, !clause.Property.Formula.Literal, Literal.True)
            : Observe(clause);

    private ObservedClause? Observe(ContractClause clause) =>
        clause.Meaning is not null
        && DeterministicObserver.Build(_observer, clause.Meaning, Plant.Atoms) is var (error, _, recurs)
            ? new ObservedClause(clause, error, recurs)
            : null;
}
