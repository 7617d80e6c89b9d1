using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Sat;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A plant under a controller. It is made of the very gates and registers that are written, and of nothing else from the game.</summary>
internal sealed class ClosedLoop
{
    private const int RoundsForRegisters = 256;
    private const long FewConflicts = 5_000,
        MostConflicts = 200_000;
    private const long MostWork = 300_000_000;

    private readonly ControllerLogic _logic;
    private readonly GraphCopy _copy;
    private readonly Budget _budget;

    public ClosedLoop(CircuitModel open, ControllerLogic logic, Budget budget)
    {
        ObserverLatches observer = new(open.Circuit.Graph.Clone());
        var latches = logic.Registers.ToDictionary(
            own => own.Register.Current.Node,
            own => observer.AddLatch(own.Register.Initial == true)
        );
        var outputs = logic.Outputs.ToDictionary(own => own.Pin.Leaf.Node, own => own.Value);
        (_logic, _budget) = (logic, budget);
        _copy = new GraphCopy(logic.Graph, observer.Graph, node => logic.Graph.IsGate(node) ? null
            : latches.TryGetValue(node, out var latch) ? latch.Current
            : outputs.TryGetValue(node, out var value) ? _copy![value]
            : Literal.OfNode(node));
        logic
            .Registers.ToList()
            .ForEach(own => observer.Assign(latches[own.Register.Current.Node], _copy[own.Register.Next]));
        Model = Rewired(
            open with
            {
                Circuit = observer.Attach(open.Circuit),
            },
            logic.Outputs.ToDictionary(own => own.Pin.Leaf, own => _copy[own.Value])
        );
        Model = latches.Count == 0 ? Model : Rewired(Model, Redundant(Model.Circuit, latches.Values));
    }

    public CircuitModel Model { get; }

    /// <summary>The closed loop with those of its properties that AIGER can express.</summary>
    public NamedNetlist Export() =>
        AigerExport.Of(
            Model with
            {
                Properties = [.. Model.Properties.Where(property => !property.IsCover)],
            },
            new DiagnosticBag()
        ) with
        {
            PrefersOutputs = true,
        };

    /// <summary>Whether the game's own invariant proves some properties. Where it can, that is far quicker than a search for another.</summary>
    /// <param name="names">The properties.</param>
    /// <param name="strategy">Has the facts, in the controller's graph.</param>
    /// <param name="plant">The circuit whose latches they may speak of.</param>
    public bool Proves(IReadOnlySet<string> names, Strategy strategy, Circuit plant)
    {
        List<Property> properties = [.. Model.Properties.Where(property => names.Contains(property.Name))];
        if (
            !plant.RestrictionsAreAssumptions
            || _logic.Registers.Count > 0
            || properties.Exists(property => property.Kind != PropertyKind.Invariant)
            || _logic.Graph.Support(strategy.Invariant).Except(plant.Latches.Select(latch => latch.Current)).Any()
        )
        {
            return false;
        }

        List<Literal> facts = [.. strategy.Invariant.Select(fact => _copy[fact]).Where(fact => fact != Literal.True)];
        var bad = !Model.Circuit.Graph.And(properties.Select(property => property.Formula.Literal));
        var netlist = new Flattening(Model.Circuit).Reaching(bad);
        bool BySat(long conflicts) =>
            ProofCheck.Verify(netlist, new InductiveInvariant(netlist.Graph, facts, []), _budget, conflicts)
                is not null;
        return BySat(FewConflicts)
            || DiagramProofCheck.Verify(netlist, facts, strategy.Order, MostWork, _budget)
            || BySat(MostConflicts);
    }

    private static CircuitModel Rewired(CircuitModel model, Dictionary<Literal, Literal> replacements)
    {
        Rewiring rewiring = new(model.Circuit.Graph, replacements);
        return model with
        {
            Circuit = rewiring.Apply(model.Circuit),
            Properties = [.. model.Properties.Select(rewiring.Apply)],
        };
    }

    /// <summary>The controller's registers that induction shows to equal others, which would only slow the check.</summary>
    private Dictionary<Literal, Literal> Redundant(Circuit circuit, IEnumerable<Latch> own)
    {
        var equals = SignalCorrespondence.Find(
            new Flattening(circuit).Netlist,
            includesGates: false,
            RoundsForRegisters,
            _budget
        );
        return own.Where(latch =>
                equals.TryGetValue(latch.Current.Node, out var same) && same.Node < circuit.Graph.Count
            )
            .SelectMany(latch =>
                ((Literal, Literal)[])[(latch.Current, equals[latch.Current.Node]), (latch.Next, Literal.False)]
            )
            .ToDictionary();
    }
}
