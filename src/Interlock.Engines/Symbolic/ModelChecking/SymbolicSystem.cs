using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>A circuit as diagrams: its initial states, and a transition for each process.</summary>
internal sealed class SymbolicSystem
{
    private readonly BddEncoding _encoding;
    private readonly Dictionary<bool, Saturation?> _saturations = [];
    private Aig? _scratch;

    public SymbolicSystem(Circuit circuit, BddEncoding encoding, Budget budget)
    {
        (Circuit, _encoding, Budget) = (circuit, encoding, budget);
        StateVariables = [.. circuit.Latches.Select(latch => encoding.VariableOf(latch.Current))];
        Initial = Manager.Conjoin(encoding.Convert([.. circuit.Initial.Select(constraint => constraint.Holds)]));
        int[] inputs = [.. circuit.Inputs.Select(encoding.VariableOf)];
        Transitions =
        [
            .. circuit.Processes.Select(
                (process, index) =>
                    new TransitionRelation(
                        Manager,
                        index,
                        encoding.Convert([.. process.Constraints.SelectMany(Parts)]),
                        [.. process.Writes.Select(latch => encoding.VariableOf(latch.Current))],
                        [.. process.Writes.Select(latch => encoding.VariableOf(latch.Next))],
                        inputs,
                        separateIdling: circuit.Processes.Count > 1
                    )
            ),
        ];
        AllSteps = new StepSet(Manager, Transitions.ConvertAll(transition => (transition, Manager.True)));
        Changing = Transitions.FindAll(transition => !transition.NeverChanges);
    }

    public Circuit Circuit { get; }

    public Budget Budget { get; }

    public BddManager Manager => _encoding.Manager;

    /// <summary>The current variable of each latch.</summary>
    public int[] StateVariables { get; }

    public Bdd Initial { get; }

    public List<TransitionRelation> Transitions { get; }

    /// <summary>The transitions that can change the state.</summary>
    public List<TransitionRelation> Changing { get; }

    public StepSet AllSteps { get; }

    /// <summary>The valuations of the latches that give each variable a value of its type.</summary>
    public Bdd WellFormed =>
        field ??= Manager.Conjoin(
            _encoding.Convert([.. Circuit.Domains.Where(domain => !Circuit.Graph.Reads(domain, LeafKinds.Step))])
        );

    private List<TransitionRelation> Events =>
        field ??= DisjunctivePartitioning.Of(Circuit, _encoding, WellFormed) ?? Changing;

    /// <summary>Null unless there are several kinds of step.</summary>
    public Saturation? SaturationFor(bool forwards) =>
        _saturations.TryGetValue(forwards, out var known)
            ? known
            : _saturations[forwards] =
                Events.Count > 1
                    ? Manager.NewSaturation(Events.ConvertAll(own => own.StagesOfChanges(forwards)), forwards)
                    : null;

    public Bdd StatesWhere(Literal literal) => _encoding.Convert(literal);

    public StepSet StepsWhere(Literal literal)
    {
        if (!Circuit.Graph.Reads(literal, LeafKinds.Step))
        {
            var states = StatesWhere(literal);
            return new StepSet(Manager, Transitions.ConvertAll(transition => (transition, states)));
        }

        // Other threads read the circuit's graph, so the versions for each process are built on a copy.
        _scratch ??= Circuit.Graph.Clone();
        List<(TransitionRelation, Bdd)> members = [];
        foreach (var (transition, process) in Transitions.Zip(Circuit.Processes))
        {
            var own = Substitution.ForProcess(_scratch, process.Running, process.Writes).Apply(literal);
            var condition = _encoding.Convert(own, _scratch);
            if (!condition.IsFalse)
            {
                members.Add(
                    _scratch.Reads(own, LeafKinds.Step)
                        ? (transition.Where(condition), Manager.True)
                        : (transition, condition)
                );
            }
        }

        return new StepSet(Manager, members);
    }

    /// <summary>The successors of some states, perhaps without those that are only reached by standing still.</summary>
    public Bdd ImageOfChanges(Bdd states) =>
        Changing.Aggregate(Manager.False, (image, transition) => image | transition.ImageOfChanges(states));

    /// <summary>The least state of a set that is not empty.</summary>
    public SymbolicState Pick(Bdd states)
    {
        bool[] values = states.LeastAssignment(StateVariables);
        return new SymbolicState(values, Manager.Cube(StateVariables, values));
    }

    private IEnumerable<Literal> Parts(Constraint constraint) => Circuit.Graph.Conjuncts(constraint.Holds);
}

/// <summary>One state: the value of each latch, and the set that holds only it.</summary>
internal sealed record SymbolicState(bool[] Values, Bdd Set);
