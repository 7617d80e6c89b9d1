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

/// <summary>
/// A plant with a controller wired to its inputs, as a model that can be checked. It is made of the very gates and
/// registers that are written out, and of nothing else from the game, so checking it does not trust the solver.
/// </summary>
internal sealed class ClosedLoop
{
    /// <summary>Bounds the search for equal registers. More rounds may merge more, but delay the check.</summary>
    private const int MostCorrespondenceRounds = 256;

    // The game's invariant is tried by a short SAT run, then with BDDs, then by a long SAT run. Higher limits waste
    // more time before the full model check takes over.
    private const long ShortSatConflicts = 5_000;
    private const long MostBddWork = 300_000_000;
    private const long LongSatConflicts = 200_000;

    private readonly ControllerLogic _logic;

    /// <summary>From the controller's graph into the model's.</summary>
    private readonly GraphCopy _copy;
    private readonly Budget _budget;

    private ClosedLoop(CircuitModel model, ControllerLogic logic, GraphCopy copy, Budget budget)
    {
        Model = model;
        _logic = logic;
        _copy = copy;
        _budget = budget;
    }

    public CircuitModel Model { get; }

    public static ClosedLoop Build(CircuitModel openLoop, ControllerLogic logic, Budget budget)
    {
        ObserverLatches observer = new(openLoop.Circuit.Graph.Clone());
        Dictionary<int, Latch> latches = [];
        foreach (var (_, register) in logic.Registers)
        {
            latches.Add(register.Current.Node, observer.AddLatch(register.Initial == true));
        }

        var copy = CopyInto(observer.Graph, logic, latches);
        foreach (var (_, register) in logic.Registers)
        {
            observer.Assign(latches[register.Current.Node], copy[register.Next]);
        }

        var withRegisters = openLoop with { Circuit = observer.Attach(openLoop.Circuit) };
        var drivers = logic.Outputs.ToDictionary(output => output.Pin.Leaf, output => copy[output.Value]);
        var model = Rewired(withRegisters, drivers);
        if (latches.Count > 0)
        {
            model = Rewired(model, RedundantLatches(model.Circuit, latches.Values, budget));
        }

        return new ClosedLoop(model, logic, copy, budget);
    }

    /// <summary>The closed loop with those of its properties that AIGER can express.</summary>
    public NamedNetlist Export()
    {
        var withoutCovers = Model with { Properties = [.. Model.Properties.Where(property => !property.IsCover)] };
        return AigerExport.Of(withoutCovers, new DiagnosticBag()) with { PrefersOutputs = true };
    }

    /// <summary>
    /// Whether the game's own invariant proves some properties. Where it can, that is far quicker than a search for
    /// another.
    /// </summary>
    /// <param name="names">The properties.</param>
    /// <param name="strategy">Has the invariant, in the controller's graph.</param>
    /// <param name="plant">The circuit whose latches the invariant may speak of.</param>
    public bool InvariantProves(IReadOnlySet<string> names, Strategy strategy, Circuit plant)
    {
        List<Property> properties = [.. Model.Properties.Where(property => names.Contains(property.Name))];
        bool areInvariants = properties.TrueForAll(property => property.Kind == PropertyKind.Invariant);
        if (!plant.RestrictionsAreAssumptions || _logic.Registers.Count > 0 || !areInvariants)
        {
            return false;
        }

        var plantLatches = plant.Latches.Select(latch => latch.Current);
        if (_logic.Graph.Support(strategy.Invariant).Except(plantLatches).Any())
        {
            return false;
        }

        List<Literal> facts = [.. strategy.Invariant.Select(fact => _copy[fact]).Where(fact => fact != Literal.True)];
        var bad = !Model.Circuit.Graph.And(properties.Select(property => property.Formula.Literal));
        var netlist = new Flattening(Model.Circuit).WithBadState(bad);
        return IsProvedBySat(netlist, facts, ShortSatConflicts)
            || BddProofCheck.Verify(netlist, facts, strategy.Order, MostBddWork, _budget)
            || IsProvedBySat(netlist, facts, LongSatConflicts);
    }

    /// <summary>
    /// A copy in which registers become the given latches, and an output that is read becomes its function.
    /// </summary>
    public static GraphCopy CopyInto(Aig target, ControllerLogic logic, Dictionary<int, Latch> latches)
    {
        var outputs = logic.Outputs.ToDictionary(output => output.Pin.Leaf.Node, output => output.Value);
        GraphCopy? copy = null;
        copy = new GraphCopy(logic.Graph, target, ReplaceLeaf);
        return copy;

        Literal? ReplaceLeaf(int node)
        {
            if (logic.Graph.IsGate(node))
            {
                return null;
            }

            if (latches.TryGetValue(node, out var latch))
            {
                return latch.Current;
            }

            return outputs.TryGetValue(node, out var value) ? copy![value] : Literal.OfNode(node);
        }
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

    /// <summary>
    /// Replacements for the controller's latches that induction shows to equal others. They would only slow the
    /// check.
    /// </summary>
    private static Dictionary<Literal, Literal> RedundantLatches(
        Circuit circuit,
        IEnumerable<Latch> controllerLatches,
        Budget budget
    )
    {
        var netlist = new Flattening(circuit).Netlist;
        var equals = SignalCorrespondence.Find(netlist, includesGates: false, MostCorrespondenceRounds, budget);
        Dictionary<Literal, Literal> replacements = [];
        foreach (var latch in controllerLatches)
        {
            // Nodes beyond the circuit's graph exist only in the flattened netlist.
            if (equals.TryGetValue(latch.Current.Node, out var same) && same.Node < circuit.Graph.Count)
            {
                replacements.Add(latch.Current, same);
                replacements.Add(latch.Next, Literal.False);
            }
        }

        return replacements;
    }

    private bool IsProvedBySat(Netlist netlist, List<Literal> facts, long mostConflicts)
    {
        InductiveInvariant invariant = new(netlist.Graph, facts, []);
        return ProofCheck.Verify(netlist, invariant, _budget, mostConflicts) is not null;
    }
}
