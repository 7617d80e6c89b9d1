using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Turns a plant's clauses into the deterministic observers of a <see cref="ControlProblem"/>. A port is "filtered"
/// if the environment still requests a value for it, which the controller may pass on or override.
/// </summary>
internal sealed class ControlProblemBuilder
{
    private readonly Plant _plant;
    private readonly SynthesisSettings _settings;
    private readonly ClauseObservers _observers;

    private ControlProblemBuilder(Plant plant, SynthesisSettings settings, ObserverLatches observer)
    {
        _plant = plant;
        _settings = settings;
        _observers = new ClauseObservers(plant, observer);
    }

    /// <summary>Builds the observers.</summary>
    /// <param name="plant">The plant.</param>
    /// <param name="controlledNames">The names of the controlled ports, in order of priority.</param>
    /// <param name="settings">What is to be enforced.</param>
    /// <param name="diagnostics">Gets a note for each property that will only be checked.</param>
    public static ControlProblem Build(
        Plant plant,
        IReadOnlyList<string> controlledNames,
        SynthesisSettings settings,
        DiagnosticBag diagnostics
    )
    {
        if (settings.Drives)
        {
            plant = WithoutRequests(plant);
        }

        var portsByName = plant.Ports.ToDictionary(port => port.Name);
        List<Port> controlled = [.. controlledNames.Select(name => portsByName[name])];
        var filtered = controlled.FindAll(port => port.Requested.Count > 0);
        var graph = plant.Circuit.Graph;
        var noInvention = filtered
            .FindAll(port => port.Requested.Count == 1)
            .ConvertAll(port => NoInvention(port, graph));
        var noStarvation = filtered.ConvertAll(port => NoStarvation(port, graph));
        if (settings.OnlyBlocks && filtered.Find(port => port.Requested.Count > 1) is { } wide)
        {
            throw new InputException(
                DiagnosticCode.Controllable,
                wide.Signal.Place,
                $"'{wide.Name}' has more than two values, so it is not clear what it means to hold it back",
                "leave --only-block out, and say in a property what is allowed"
            );
        }

        // What the design assumes of a filtered input, the controller must now guarantee.
        List<ContractClause> implied =
        [
            .. plant.Assumptions.Where(clause => clause.OfRequests is not null),
            .. plant.Duties,
        ];
        if (settings.OnlyBlocks)
        {
            implied.AddRange(noInvention);
        }

        if (settings.FinishesTransactions)
        {
            implied.AddRange(noStarvation);
        }

        var shown = WithRequestSignals(plant, filtered);
        ObserverLatches observer = new(graph.Clone());
        ControlProblemBuilder builder = new(shown, settings, observer);
        List<ObservedClause> assumptions = [.. plant.Assumptions.Select(builder.ObserveAssumption)];
        var requirements = builder.ObserveGuarantees(diagnostics);
        foreach (var clause in implied)
        {
            requirements.Add(builder._observers.TryObserveRequirement(clause) ?? throw Unsupported(clause, "enforced"));
        }

        return new ControlProblem
        {
            Plant = shown,
            Circuit = observer.Attach(shown.Circuit),
            Controlled = controlled,
            Assumptions = assumptions,
            Requirements = requirements,
            NoInvention = noInvention,
            NoStarvation = noStarvation,
        };
    }

    /// <summary>
    /// The plant for a controller that drives the filtered ports itself. Nothing reads the requests any more, so what
    /// was assumed of them is only enforced of the values that are given, and is no part of a contract at the ports.
    /// </summary>
    private static Plant WithoutRequests(Plant plant)
    {
        static ContractClause OfGivenValues(ContractClause clause) =>
            clause.OfRequests is null ? clause : clause with { OfRequests = null, AtPorts = null };

        var byNamingRequests = plant.Assumptions.ToLookup(clause => clause.OfRequests is not null);
        return plant with
        {
            Ports = [.. plant.Ports.Select(port => port with { Requested = [] })],
            Assumptions = [.. byNamingRequests[false]],
            Guarantees = [.. plant.Guarantees.Select(OfGivenValues)],
            Duties = [.. byNamingRequests[true].Select(OfGivenValues), .. plant.Duties],
        };
    }

    private static ContractClause NoInvention(Port port, Aig graph)
    {
        var onlyIfRequested = graph.Implies(port.Signal.Bits[0], port.Requested[0]);
        Property property = new(
            $"{port.Name}.not_invented",
            PropertyKind.Invariant,
            Formula.Atom(onlyIfRequested),
            $"{port.Name} is never given unless it is requested",
            port.Signal.Place
        );
        return new ContractClause(property, null);
    }

    private static ContractClause NoStarvation(Port port, Aig graph)
    {
        var passes =
            port.Requested.Count == 1
                ? graph.Implies(port.Requested[0], port.Signal.Bits[0])
                : graph.And(port.Requested.Zip(port.Signal.Bits, graph.Iff));
        Property property = new(
            $"{port.Name}.not_starved",
            PropertyKind.Ltl,
            Formula.Always(Formula.Eventually(Formula.Atom(passes))),
            $"{port.Name} is never held back for ever",
            port.Signal.Place
        );
        return new ContractClause(property, Obligation.AgainAndAgain(passes));
    }

    /// <summary>Gives the requests names, so that traces show them.</summary>
    private static Plant WithRequestSignals(Plant plant, List<Port> filtered)
    {
        var requests = filtered.Select(port =>
            port.Signal with
            {
                Name = $"{port.Name}.requested",
                Bits = port.Requested,
            }
        );
        return plant with { Circuit = plant.Circuit with { Signals = [.. requests, .. plant.Circuit.Signals] } };
    }

    private static InputException Unsupported(
        ContractClause clause,
        string use,
        string hint = "safety, responses and 'always eventually' can be"
    )
    {
        string why = clause.Meaning is null
            ? "it is no property of single runs, nor a plain 'AG EF p'"
            : "no observer can follow it without guessing";
        return new InputException(
            DiagnosticCode.Unsupported,
            clause.Property.Place,
            $"'{clause.Name}' cannot be {use} in a synthesis: {why}",
            hint
        );
    }

    private ObservedClause ObserveAssumption(ContractClause clause) =>
        _observers.TryObserveAssumption(clause.OfRequests ?? clause) ?? throw Unsupported(clause, "assumed");

    private List<ObservedClause> ObserveGuarantees(DiagnosticBag diagnostics)
    {
        List<ObservedClause> guarantees = [];
        foreach (var clause in _plant.Guarantees.Where(IsWanted))
        {
            if (_observers.TryObserveRequirement(clause) is { } observed)
            {
                guarantees.Add(observed);
                continue;
            }

            var error = Unsupported(clause, "enforced", "choose the others with --property");
            if (_settings.Enforced.Count > 0 || _settings.Task != SynthesisTask.Build)
            {
                throw error;
            }

            diagnostics.Add(
                new Diagnostic(
                    Severity.Note,
                    DiagnosticCode.NotEnforced,
                    clause.Property.Place,
                    error.Message,
                    "it is checked on the closed loop"
                )
            );
        }

        return guarantees;
    }

    private bool IsWanted(ContractClause clause) =>
        _settings.Enforced.Count == 0 ? !clause.Property.IsCover : _settings.Enforced.Contains(clause.Name);
}
