using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// One step of a circuit on sets of states, straight from its constraints: no clusters, no fixpoints, and no sorting of steps.
/// It shares the BDD package and the numbering of its variables with the engines, and nothing else.
/// </summary>
internal sealed class StepOracle(Circuit circuit, Objective objective, BddEncoding encoding)
{
    private readonly Aig _graph = circuit.Graph.Clone();
    private readonly Dictionary<(CircuitProcess, Literal, Way), List<(Bdd Part, Projection Done)>> _plans = [];
    private readonly Dictionary<(CircuitProcess, Way), Composition> _renamings = [];

    private enum Way
    {
        Forwards,
        Backwards,
        Both,
    }

    public Circuit Circuit => circuit;

    public Objective Objective => objective;

    public BddManager Manager => encoding.Manager;

    public Bdd Kept =>
        field ??= _graph.Reads(objective.Keep, LeafKinds.Step) ? Manager.True : encoding.Convert(objective.Keep);

    public Bdd Initial => Manager.Conjoin(encoding.Convert([.. circuit.Initial.Select(own => own.Holds)])) & Kept;

    public Literal IsMove => _graph.And(objective.Keep, !objective.Fault);

    public Literal IsFault => _graph.And(objective.Keep, objective.Fault);

    public Literal IsFatal => _graph.And(!objective.Keep, objective.Fault);

    private int[] Current => field ??= [.. circuit.Latches.Select(latch => encoding.VariableOf(latch.Current))];

    public Bdd Where(Literal literal) => encoding.Convert(literal, _graph);

    public Bdd SetOf(string state) => Manager.Cube(Current, [.. state.Select(bit => bit == '1')]);

    public Bdd WithCommands(Transition step) =>
        SetOf(step.From)
        & Manager.Cube(
            [.. objective.Commands.Select(encoding.VariableOf)],
            [.. objective.Commands.Select(input => step.Move.Inputs.Contains(input.Node))]
        );

    public Literal Priced(Literal steps, StepWeights price) =>
        _graph.And([
            steps,
            objective.Reward.Is(_graph, price.Reward),
            objective.Time.Is(_graph, price.Time),
            objective.Cost.Is(_graph, price.Cost),
        ]);

    public Literal Unpriced(Literal steps, IEnumerable<StepWeights> prices) =>
        _graph.And(steps, !_graph.Or(prices.Select(price => Priced(steps, price))));

    /// <summary>Where some steps lead from some states.</summary>
    public Bdd After(Bdd states, Literal steps) =>
        circuit.Processes.Aggregate(Manager.False, (found, process) =>
            found | Apply(states, process, steps, Way.Forwards).Compose(Renaming(process, Way.Forwards))
        );

    /// <summary>The states and commands that have one of some steps into the targets.</summary>
    public Bdd Before(Bdd targets, Literal steps) =>
        circuit.Processes.Aggregate(Manager.False, (found, process) =>
            found | Apply(targets.Compose(Renaming(process, Way.Backwards)), process, steps, Way.Backwards)
        );

    public void ForEachStep(Bdd states, Literal steps, Action<string, string> visit)
    {
        foreach (var process in circuit.Processes)
        {
            int[] written = [.. process.Writes.Select(latch => encoding.VariableOf(latch.Next))];
            int[] places =
            [
                .. circuit.Latches.Select(
                    (latch, index) =>
                        Array.IndexOf(written, encoding.VariableOf(latch.Next)) is >= 0 and int place
                            ? Current.Length + place
                            : index
                ),
            ];
            Manager.Inspector.ForEachAssignment(
                Apply(states, process, steps, Way.Both).Edge,
                [.. Current, .. written],
                bits =>
                    visit(
                        new string(bits, 0, Current.Length),
                        new string(Array.ConvertAll(places, place => bits[place]))
                    )
            );
        }
    }

    private Composition Renaming(CircuitProcess process, Way way) =>
        _renamings.TryGetValue((process, way), out var known)
            ? known
            : _renamings[(process, way)] = Manager.NewComposition(
                process
                    .Writes.Select(latch =>
                        way == Way.Forwards
                            ? (Old: latch.Next, New: latch.Current)
                            : (Old: latch.Current, New: latch.Next)
                    )
                    .Select(pair => new Replacement(encoding.VariableOf(pair.Old), Where(pair.New)))
            );

    private Bdd Apply(Bdd states, CircuitProcess process, Literal steps, Way way) =>
        (
            _plans.TryGetValue((process, steps, way), out var plan)
                ? plan
                : _plans[(process, steps, way)] = Plan(process, steps, way)
        ).Aggregate(states, (product, stage) => product.Product(stage.Part, stage.Done));

    /// <summary>The constraints one by one, each with the variables that no later one reads.</summary>
    private List<(Bdd Part, Projection Done)> Plan(CircuitProcess process, Literal steps, Way way)
    {
        var condition = Where(Substitution.ForProcess(_graph, process.Running, process.Writes).Apply(steps));
        List<Bdd> parts =
        [
            condition,
            .. condition.IsFalse ? [] : encoding.Convert([.. process.Constraints.Select(own => own.Holds)]),
        ];
        HashSet<int> going =
        [
            .. (
                way switch
                {
                    Way.Forwards => circuit.Inputs.Concat(process.Writes.Select(latch => latch.Current)),
                    Way.Backwards => circuit
                        .Inputs.Except(objective.Commands)
                        .Concat(process.Writes.Select(latch => latch.Next)),
                    _ => circuit.Inputs,
                }
            ).Select(encoding.VariableOf),
        ];
        return
        [
            .. parts
                .Index()
                .Reverse()
                .Select(own =>
                    (
                        own.Item,
                        Manager.Quantifying([.. (own.Index == 0 ? [.. going] : own.Item.Support()).Where(going.Remove)])
                    )
                )
                .Reverse(),
        ];
    }
}
