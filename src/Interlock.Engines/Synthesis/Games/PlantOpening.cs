using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Observers;
using Interlock.Core.Text;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Makes a plant of a model whose assumptions are part of its circuit. A variable that is filtered stays, as the
/// request, and all that read it read a new input instead, which the controller will drive.
/// </summary>
internal static class PlantOpening
{
    public static Plant Open(CircuitModel model, PlantRequest request)
    {
        var graph = model.Circuit.Graph.Clone();
        var ports = PortsOf(model, graph);
        var filtered = ports.FindAll(port => request.Filtered.Contains(port.Name));
        Dictionary<Literal, Literal> newInputs = [];
        foreach (var bit in filtered.SelectMany(port => port.Signal.Bits))
        {
            newInputs.Add(bit, graph.AddInput());
        }

        Rewiring rewiring = new(graph, newInputs);
        ObserverLatches observer = new(graph);
        List<ContractClause> guarantees = [];
        foreach (var property in model.Properties)
        {
            var rewired = newInputs.Count == 0 ? property : rewiring.Apply(property);
            guarantees.Add(new ContractClause(rewired, MeaningOf(property, rewiring, observer)));
        }

        var circuit = model.Circuit with { Graph = graph };
        if (newInputs.Count > 0)
        {
            RequireSameTiming(filtered);
            circuit = WithNewInputs(circuit, newInputs);
        }

        if (!observer.IsEmpty)
        {
            circuit = observer.Attach(circuit);
        }

        Port Rewired(Port port) => port with { Signal = rewiring.Apply(port.Signal), Requested = port.Signal.Bits };

        var openedPorts = ports.ConvertAll(port => filtered.Contains(port) ? Rewired(port) : port);
        var duties = InitialValues(model.Circuit, filtered, graph, rewiring);
        var atoms = guarantees.Concat(duties).SelectMany(clause => clause.Property.Formula.Atoms);
        return new Plant(circuit, openedPorts, [], guarantees)
        {
            Atoms = atoms.Select(atom => atom.Node).ToHashSet(),
            Duties = duties,
        };
    }

    /// <summary>
    /// What the initial condition says of each filtered variable. In the circuit it goes on restricting the request, so
    /// a controller that passes the first request on meets it.
    /// </summary>
    private static List<ContractClause> InitialValues(
        Circuit circuit,
        List<Port> filtered,
        Aig graph,
        Rewiring rewiring
    )
    {
        var toNext = Substitution.ToNextState(graph);
        var ofSteps = circuit
            .Processes.SelectMany(process => process.Constraints)
            .Select(step => step.Holds)
            .ToHashSet();
        List<ContractClause> duties = [];
        foreach (var port in filtered.Where(port => port.IsStateVariable))
        {
            // What each step requires again is the variable's domain, which the new input has anyway.
            var conditions = circuit
                .Initial.Select(start => start.Holds)
                .Where(holds => graph.Support(holds).Intersect(port.Signal.Bits).Any())
                .Where(holds => !ofSteps.Contains(toNext.Apply(holds)));
            var startsRight = rewiring.Apply(graph.And(conditions));
            if (startsRight != Literal.True)
            {
                string text = $"{port.Name} starts with a value that the model allows";
                var formula = Formula.Atom(startsRight);
                Property property = new($"{port.Name}.initial", PropertyKind.Ltl, formula, text, port.Signal.Place);
                duties.Add(new ContractClause(property, Obligation.Of(startsRight)));
            }
        }

        return duties;
    }

    /// <summary>A port for each variable: each signal that is made of leaves which no earlier one has.</summary>
    private static List<Port> PortsOf(CircuitModel model, Aig graph)
    {
        var circuit = model.Circuit;
        HashSet<Literal> unclaimed = [.. circuit.Inputs, .. circuit.Latches.Select(latch => latch.Current)];
        HashSet<Literal>? freeLatches = null;
        List<Port> ports = [];
        foreach (var signal in circuit.Signals)
        {
            if (signal.Bits.Count > 0 && signal.Bits.All(unclaimed.Remove))
            {
                string arrayName = signal.Name.Split('[')[0];
                ports.Add(
                    new Port(signal, arrayName)
                    {
                        Objection = WhyUncontrollable(signal),
                        IsStateVariable = !graph.Reads(signal.Bits[0], LeafKinds.Input),
                    }
                );
            }
        }

        return ports;

        string? WhyUncontrollable(Signal signal)
        {
            if (graph.Reads(signal.Bits[0], LeafKinds.Input))
            {
                return null;
            }

            if (circuit.HasNextStateFunctions)
            {
                return "it is no input";
            }

            freeLatches ??= FreeLatches(model, graph);
            return signal.Bits.All(freeLatches.Contains) ? null : "the model sets it, or reads its next value";
        }
    }

    /// <summary>What a property asks of each run; null if it is no property of single runs.</summary>
    private static Obligation? MeaningOf(Property property, Rewiring rewiring, ObserverLatches observer)
    {
        var ltl = property.Kind switch
        {
            PropertyKind.Invariant => Formula.Always(property.Formula),
            PropertyKind.Ctl => CommonFragment.ToLtl(property.Formula, observer.Graph),
            _ => property.Formula,
        };
        return ltl is null ? null : Obligation.Of(ltl.WithAtoms(rewiring.Apply), observer);
    }

    private static void RequireSameTiming(List<Port> filtered)
    {
        var first = filtered[0];
        if (filtered.Find(port => port.IsStateVariable != first.IsStateVariable) is { } other)
        {
            throw new InputException(
                DiagnosticCode.Controllable,
                other.Signal.Place,
                $"of '{first.Name}' and '{other.Name}', one is an IVAR and one a VAR, "
                    + "which get their values at different moments",
                "declare both alike"
            );
        }
    }

    private static Circuit WithNewInputs(Circuit circuit, Dictionary<Literal, Literal> newInputs)
    {
        var graph = circuit.Graph;

        // A step chooses an input itself, but a latch by its next value.
        var byChosenLeaf = newInputs.ToDictionary(
            pair => graph.Reads(pair.Key, LeafKinds.Input) ? pair.Key : new Latch(pair.Key).Next,
            pair => pair.Value
        );
        Rewiring ofReaders = new(graph, newInputs);
        Rewiring ofDomains = new(graph, byChosenLeaf);
        return ofReaders.Apply(circuit) with
        {
            Latches = circuit.Latches,
            Inputs = [.. circuit.Inputs, .. newInputs.Values],
            Initial = circuit.Initial,
            Processes = [.. circuit.Processes.Select(RewireProcess)],
            Domains = circuit.Domains,
            Signals = [.. circuit.Signals.Select(ofReaders.Apply)],
        };

        CircuitProcess RewireProcess(CircuitProcess process) =>
            process with
            {
                Constraints = [.. process.Constraints.SelectMany(RewireConstraint)],
            };

        IEnumerable<Constraint> RewireConstraint(Constraint constraint)
        {
            if (!constraint.IsDefinition || !constraint.Defines.All(byChosenLeaf.ContainsKey))
            {
                return [ofReaders.Apply(constraint)];
            }

            // It confines a filtered variable to its type, which goes for the request and the new input alike.
            Constraint copy = new(
                ofDomains.Apply(constraint.Holds),
                [.. constraint.Defines.Select(leaf => byChosenLeaf[leaf])]
            );
            return [constraint, copy];
        }
    }

    /// <summary>
    /// The latches that take any value of their type at each step, with nothing else looking ahead to it, and from
    /// which no other latch takes its initial value.
    /// </summary>
    private static HashSet<Literal> FreeLatches(CircuitModel model, Aig graph)
    {
        var circuit = model.Circuit;
        var toNext = Substitution.ToNextState(graph);
        var initialDomains = circuit
            .Initial.Where(IsDomain)
            .ToDictionary(domain => new Latch(domain.Defines[0]).Next, domain => toNext.Apply(domain.Holds));
        var types = circuit.Domains.ToHashSet();
        var byFreedom = circuit.Processes.SelectMany(process => process.Constraints).ToLookup(LeavesFree);

        var otherSteps = byFreedom[false].Select(constraint => constraint.Holds);
        var atoms = model.Properties.SelectMany(property => property.Formula.Atoms);
        var readByStarts = circuit
            .Initial.Where(start => start.IsDefinition)
            .SelectMany(start => graph.Support(start.Holds).Except(start.Defines));
        HashSet<Literal> read = [.. graph.Support([.. otherSteps, .. atoms]), .. readByStarts.Select(toNext.Apply)];

        HashSet<Literal> free = [];
        var freeNextValues = byFreedom[true].SelectMany(constraint => constraint.Defines);
        foreach (var (next, processCount) in freeNextValues.CountBy(next => next))
        {
            if (processCount == circuit.Processes.Count && !read.Contains(next))
            {
                free.Add(graph.LatchOf(next).Current);
            }
        }

        return free;

        // A domain reads only the bits that it defines.
        bool IsDomain(Constraint constraint) =>
            constraint is { IsDefinition: true, Values: null }
            && graph.Support(constraint.Holds).TrueForAll(constraint.Defines.Contains);

        bool LeavesFree(Constraint step) => IsDomain(step) && (IsWholeType(step) || RepeatsInitialDomain(step));

        bool IsWholeType(Constraint step) =>
            graph.Reads(step.Defines[0], LeafKinds.Next) && (step.Holds == Literal.True || types.Contains(step.Holds));

        bool RepeatsInitialDomain(Constraint step) =>
            initialDomains.TryGetValue(step.Defines[0], out var domain) && domain == step.Holds;
    }
}
