using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Images and preimages for the checks of a schedule, straight from a circuit's constraints: with no clustering, no
/// fixpoints, and no sorting of steps by price. It shares the BDD package and the numbering of its variables with the
/// engines, and nothing else. A set of steps is a literal, and a state is a string with a 0 or 1 for each latch.
/// </summary>
internal sealed class ReferenceImage(Circuit circuit, Objective objective, BddEncoding encoding)
{
    private readonly Aig _graph = circuit.Graph.Clone();
    private readonly Dictionary<(CircuitProcess, Literal Steps, Operation), List<Stage>> _stages = [];
    private readonly Dictionary<(CircuitProcess, Operation), Composition> _renamings = [];

    private enum Operation
    {
        Image,
        Preimage,

        /// <summary>Keeps both the source and the target of each step.</summary>
        Relation,
    }

    public Circuit Circuit => circuit;

    public Objective Objective => objective;

    public BddManager Manager => encoding.Manager;

    /// <summary>The states that meet the schedule's constraint; all states, if that speaks of steps.</summary>
    public Bdd StatesMeetingConstraint =>
        field ??= _graph.Reads(objective.Keep, LeafKinds.Step) ? Manager.True : encoding.Convert(objective.Keep);

    public Bdd Initial => Manager.Conjoin(Convert(circuit.Initial)) & StatesMeetingConstraint;

    /// <summary>The steps that the controller may choose.</summary>
    public Literal IsMove => _graph.And(objective.Keep, !objective.Fault);

    /// <summary>The faults that meet the schedule's constraint.</summary>
    public Literal IsFault => _graph.And(objective.Keep, objective.Fault);

    /// <summary>The faults that break it.</summary>
    public Literal IsFatal => _graph.And(!objective.Keep, objective.Fault);

    private int[] CurrentVariables =>
        field ??= [.. circuit.Latches.Select(latch => encoding.VariableOf(latch.Current))];

    /// <summary>The set on which a literal is true.</summary>
    public Bdd ToBdd(Literal literal) => encoding.Convert(literal, _graph);

    public Bdd SetOf(string state) => Manager.Cube(CurrentVariables, [.. state.Select(bit => bit == '1')]);

    /// <summary>A step's source, with the values that the step gives to the commands.</summary>
    public Bdd SourceWithCommands(Transition step)
    {
        int[] variables = [.. objective.Commands.Select(encoding.VariableOf)];
        bool[] values = [.. objective.Commands.Select(input => step.Move.Inputs.Contains(input.Node))];
        return SetOf(step.From) & Manager.Cube(variables, values);
    }

    /// <summary>Those of some steps that have a price.</summary>
    public Literal WithPrice(Literal steps, StepWeights price) =>
        _graph.And([
            steps,
            objective.Reward.Is(_graph, price.Reward),
            objective.Time.Is(_graph, price.Time),
            objective.Cost.Is(_graph, price.Cost),
        ]);

    /// <summary>Those of some steps that have none of the prices.</summary>
    public Literal WithOtherPrice(Literal steps, IEnumerable<StepWeights> prices) =>
        _graph.And(steps, !_graph.Or(prices.Select(price => WithPrice(steps, price))));

    /// <summary>Where some steps lead from some states.</summary>
    public Bdd Image(Bdd states, Literal steps)
    {
        var image = Manager.False;
        foreach (var process in circuit.Processes)
        {
            var overNextVariables = RelationalProduct(states, process, steps, Operation.Image);
            image |= overNextVariables.Compose(RenamingFor(process, Operation.Image));
        }

        return image;
    }

    /// <summary>The states, with values of the commands, from which one of some steps leads to a target.</summary>
    public Bdd Preimage(Bdd targets, Literal steps)
    {
        var preimage = Manager.False;
        foreach (var process in circuit.Processes)
        {
            var overNextVariables = targets.Compose(RenamingFor(process, Operation.Preimage));
            preimage |= RelationalProduct(overNextVariables, process, steps, Operation.Preimage);
        }

        return preimage;
    }

    /// <summary>Visits the source and the target of each of some steps from some states.</summary>
    public void ForEachStep(Bdd states, Literal steps, Action<string, string> visit)
    {
        int latchCount = CurrentVariables.Length;
        foreach (var process in circuit.Processes)
        {
            // An assignment has the source, and then the next values that the process writes.
            int[] written = [.. process.Writes.Select(latch => encoding.VariableOf(latch.Next))];

            int PlaceOfNextValue(Latch latch, int index)
            {
                int placeInWritten = Array.IndexOf(written, encoding.VariableOf(latch.Next));
                return placeInWritten >= 0 ? latchCount + placeInWritten : index;
            }

            int[] targetPlaces = [.. circuit.Latches.Select(PlaceOfNextValue)];
            var relation = RelationalProduct(states, process, steps, Operation.Relation);
            Manager.Inspector.ForEachAssignment(relation.Edge, [.. CurrentVariables, .. written], bits =>
            {
                string source = new(bits, 0, latchCount);
                string target = new(Array.ConvertAll(targetPlaces, place => bits[place]));
                visit(source, target);
            });
        }
    }

    private List<Bdd> Convert(IEnumerable<Constraint> constraints) =>
        encoding.Convert([.. constraints.Select(constraint => constraint.Holds)]);

    /// <summary>Renames what a process writes: next to current after an image, and back before a preimage.</summary>
    private Composition RenamingFor(CircuitProcess process, Operation operation)
    {
        Replacement Rename(Latch latch) =>
            operation == Operation.Image
                ? new Replacement(encoding.VariableOf(latch.Next), ToBdd(latch.Current))
                : new Replacement(encoding.VariableOf(latch.Current), ToBdd(latch.Next));

        if (!_renamings.TryGetValue((process, operation), out var renaming))
        {
            renaming = Manager.NewComposition(process.Writes.Select(Rename));
            _renamings[(process, operation)] = renaming;
        }

        return renaming;
    }

    private Bdd RelationalProduct(Bdd states, CircuitProcess process, Literal steps, Operation operation)
    {
        if (!_stages.TryGetValue((process, steps, operation), out var stages))
        {
            stages = PlanStages(process, steps, operation);
            _stages[(process, steps, operation)] = stages;
        }

        var product = states;
        foreach (var (conjunct, quantified) in stages)
        {
            product = product.Product(conjunct, quantified);
        }

        return product;
    }

    /// <summary>Early quantification: each variable goes at the last conjunct that reads it, or the first.</summary>
    private List<Stage> PlanStages(CircuitProcess process, Literal steps, Operation operation)
    {
        var condition = ToBdd(Substitution.ForProcess(_graph, process.Running, process.Writes).Apply(steps));
        List<Bdd> conjuncts = [condition];
        if (!condition.IsFalse)
        {
            conjuncts.AddRange(Convert(process.Constraints));
        }

        HashSet<int> unplaced = [.. LeavesToQuantify(process, operation).Select(encoding.VariableOf)];
        List<Stage> stages = [];
        for (int index = conjuncts.Count - 1; index >= 0; index--)
        {
            List<int> quantified =
                index == 0 ? [.. unplaced] : [.. conjuncts[index].Support().Where(unplaced.Contains)];
            unplaced.ExceptWith(quantified);
            stages.Add(new Stage(conjuncts[index], Manager.Quantifying(quantified)));
        }

        stages.Reverse();
        return stages;
    }

    private IEnumerable<Literal> LeavesToQuantify(CircuitProcess process, Operation operation)
    {
        var current = process.Writes.Select(latch => latch.Current);
        var next = process.Writes.Select(latch => latch.Next);
        return operation switch
        {
            Operation.Image => circuit.Inputs.Concat(current),
            Operation.Preimage => circuit.Inputs.Except(objective.Commands).Concat(next),
            _ => circuit.Inputs,
        };
    }

    /// <summary>One conjunct of a relational product, with the variables that go after it.</summary>
    private readonly record struct Stage(Bdd Conjunct, Projection Quantified);
}
