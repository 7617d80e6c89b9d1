using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Observers;
using Interlock.Core.Text;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Makes a plant of a model whose assumptions are part of its circuit. A variable that is filtered stays, as the request,
/// and all that read it read a new input instead.
/// </summary>
internal static class PlantOpening
{
    public static Plant Open(CircuitModel model, PlantRequest opening)
    {
        var (circuit, graph) = (model.Circuit, model.Circuit.Graph.Clone());
        HashSet<Literal> leaves = [.. circuit.Inputs, .. circuit.Latches.Select(latch => latch.Current)];
        Lazy<HashSet<Literal>> free = new(() => FreeLatches(model, graph));
        List<Port> ports =
        [
            .. circuit
                .Signals.Where(signal => signal.Bits.Count > 0 && signal.Bits.All(leaves.Remove))
                .Select(signal => new Port(signal, signal.Name.Split('[')[0])
                {
                    Objection =
                        graph.Reads(signal.Bits[0], LeafKinds.Input) ? null
                        : circuit.HasNextStateFunctions ? "it is no input"
                        : signal.Bits.All(free.Value.Contains) ? null
                        : "the model sets it, or reads its next value",
                }),
        ];
        var filtered = ports.FindAll(port => opening.Filtered.Contains(port.Name));
        var given = filtered.SelectMany(port => port.Signal.Bits).ToDictionary(bit => bit, _ => graph.AddInput());
        Rewiring rewiring = new(graph, given);
        ObserverLatches observer = new(graph);
        List<ContractClause> clauses =
        [
            .. model.Properties.Select(property => new ContractClause(
                given.Count == 0 ? property : rewiring.Apply(property),
                MeaningOf(property, rewiring, observer)
            )),
        ];
        var opened =
            given.Count == 0
                ? circuit with
                {
                    Graph = graph,
                }
                : Filtering(circuit with { Graph = graph }, filtered, given);
        return new Plant(
            observer.IsEmpty ? opened : observer.Attach(opened),
            ports.ConvertAll(port =>
                filtered.Contains(port)
                    ? port with
                    {
                        Signal = rewiring.Apply(port.Signal),
                        Requested = port.Signal.Bits,
                    }
                    : port
            ),
            [],
            clauses
        )
        {
            Atoms = clauses.SelectMany(clause => clause.Property.Formula.Atoms).Select(atom => atom.Node).ToHashSet(),
        };
    }

    private static Obligation? MeaningOf(Property property, Rewiring rewiring, ObserverLatches observer) =>
        property.Kind switch
        {
            PropertyKind.Invariant => Formula.Always(property.Formula),
            PropertyKind.Ctl => CommonFragment.ToLtl(property.Formula, observer.Graph),
            _ => property.Formula,
        }
            is { } formula
            ? Obligation.Of(formula.WithAtoms(rewiring.Apply), observer)
            : null;

    private static Circuit Filtering(Circuit circuit, List<Port> filtered, Dictionary<Literal, Literal> given)
    {
        var graph = circuit.Graph;
        if (
            filtered.Find(port =>
                graph.Reads(port.Signal.Bits[0], LeafKinds.Input)
                != graph.Reads(filtered[0].Signal.Bits[0], LeafKinds.Input)
            ) is
            { } other
        )
        {
            throw new InputException(
                DiagnosticCode.Controllable,
                other.Signal.Place,
                $"of '{filtered[0].Name}' and '{other.Name}', one is an IVAR and one a VAR, which get their values at different moments",
                "declare both alike"
            );
        }

        var chosen = given.ToDictionary(
            pair => graph.Reads(pair.Key, LeafKinds.Input) ? pair.Key : new Latch(pair.Key).Next,
            pair => pair.Value
        );
        Rewiring ofReaders = new(graph, given),
            ofDomains = new(graph, chosen);
        IEnumerable<Constraint> Split(Constraint own) =>
            own.IsDefinition && own.Defines.All(chosen.ContainsKey)
                ? [own, new Constraint(ofDomains.Apply(own.Holds), [.. own.Defines.Select(leaf => chosen[leaf])])]
                : [ofReaders.Apply(own)];
        return ofReaders.Apply(circuit) with
        {
            Latches = circuit.Latches,
            Inputs = [.. circuit.Inputs, .. given.Values],
            Initial = circuit.Initial,
            Processes =
            [
                .. circuit.Processes.Select(process =>
                    process with
                    {
                        Constraints = [.. process.Constraints.SelectMany(Split)],
                    }
                ),
            ],
            Domains = circuit.Domains,
            Signals = [.. circuit.Signals.Select(ofReaders.Apply)],
        };
    }

    /// <summary>The latches that take any value of their type at the start and at each step, with nothing else looking ahead to it.</summary>
    private static HashSet<Literal> FreeLatches(CircuitModel model, Aig graph)
    {
        var circuit = model.Circuit;
        var toNext = Substitution.ToNextState(graph);
        bool IsAlone(Constraint own) =>
            own is { IsDefinition: true, Values: null } && graph.Support(own.Holds).TrueForAll(own.Defines.Contains);
        var starts = circuit
            .Initial.Where(IsAlone)
            .ToDictionary(own => new Latch(own.Defines[0]).Next, own => toNext.Apply(own.Holds));
        var steps = circuit
            .Processes.SelectMany(process => process.Constraints)
            .ToLookup(own => IsAlone(own) && starts.TryGetValue(own.Defines[0], out var start) && start == own.Holds);
        HashSet<Literal> read =
        [
            .. graph.Support([
                .. steps[false].Select(own => own.Holds),
                .. model.Properties.SelectMany(property => property.Formula.Atoms),
            ]),
            .. graph.Support(circuit.Initial.Where(own => !IsAlone(own)).Select(own => toNext.Apply(own.Holds))),
        ];
        return
        [
            .. steps[true]
                .SelectMany(own => own.Defines)
                .CountBy(next => next)
                .Where(count => count.Value == circuit.Processes.Count && !read.Contains(count.Key))
                .Select(count => graph.LatchOf(count.Key).Current),
        ];
    }
}
