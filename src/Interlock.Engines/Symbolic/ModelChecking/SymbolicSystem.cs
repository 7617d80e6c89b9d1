using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// A circuit as BDDs: its initial states, and a transition relation for each process. The symbolic algorithms take
/// their images and pre-images from here.
/// </summary>
internal sealed class SymbolicSystem
{
    private readonly BddEncoding _encoding;
    private readonly Dictionary<bool, Saturation?> _saturationByDirection = [];

    /// <summary>Other threads read the circuit's graph, so new gates are built on this copy.</summary>
    private Aig? _scratch;

    public SymbolicSystem(Circuit circuit, BddEncoding encoding, Budget budget)
    {
        Circuit = circuit;
        _encoding = encoding;
        Budget = budget;
        StateVariables = [.. circuit.Latches.Select(latch => encoding.VariableOf(latch.Current))];
        Initial = Manager.Conjoin(encoding.Convert([.. circuit.Initial.Select(constraint => constraint.Holds)]));
        Transitions = EncodeProcesses();
        AllSteps = new StepSet(Manager, Transitions.ConvertAll(transition => (transition, Manager.True)));
        ChangingTransitions = Transitions.FindAll(transition => !transition.NeverChanges);
    }

    public Circuit Circuit { get; }

    public Budget Budget { get; }

    public BddManager Manager => _encoding.Manager;

    /// <summary>The current variable of each latch.</summary>
    public int[] StateVariables { get; }

    public Bdd Initial { get; }

    public List<TransitionRelation> Transitions { get; }

    /// <summary>The transitions that can change the state.</summary>
    public List<TransitionRelation> ChangingTransitions { get; }

    public StepSet AllSteps { get; }

    /// <summary>The valuations of the latches that give each variable a value of its type.</summary>
    public Bdd WellFormed =>
        field ??= Manager.Conjoin(
            _encoding.Convert([.. Circuit.Domains.Where(domain => !Circuit.Graph.Reads(domain, LeafKinds.Step))])
        );

    /// <summary>The finest known split of the steps: into the disjuncts of one process, or else by process.</summary>
    private List<TransitionRelation> Events =>
        field ??= DisjunctivePartitioning.Of(Circuit, _encoding, WellFormed) ?? ChangingTransitions;

    /// <summary>Null unless there are several kinds of step.</summary>
    public Saturation? SaturationFor(bool forwards)
    {
        if (_saturationByDirection.TryGetValue(forwards, out var saturation))
        {
            return saturation;
        }

        if (Events.Count > 1)
        {
            var stages = Events.ConvertAll(transition => transition.StagesOfChanges(forwards));
            saturation = Manager.NewSaturation(stages, forwards);
        }

        _saturationByDirection[forwards] = saturation;
        return saturation;
    }

    public Bdd StatesWhere(Literal literal) => _encoding.Convert(literal);

    public StepSet StepsWhere(Literal literal)
    {
        if (!Circuit.Graph.Reads(literal, LeafKinds.Step))
        {
            var states = StatesWhere(literal);
            return new StepSet(Manager, Transitions.ConvertAll(transition => (transition, states)));
        }

        _scratch ??= Circuit.Graph.Clone();
        List<(TransitionRelation, Bdd)> members = [];
        foreach (var (transition, process) in Transitions.Zip(Circuit.Processes))
        {
            var specialised = Substitution.ForProcess(_scratch, process.Running, process.Writes).Apply(literal);
            var condition = _encoding.Convert(specialised, _scratch);
            if (condition.IsFalse)
            {
                continue;
            }

            // A condition on the source state alone needs no relation of its own.
            if (_scratch.Reads(specialised, LeafKinds.Step))
            {
                members.Add((transition.Where(condition), Manager.True));
            }
            else
            {
                members.Add((transition, condition));
            }
        }

        return new StepSet(Manager, members);
    }

    /// <summary>The successors of some states, perhaps without those that are only reached by standing still.</summary>
    public Bdd ImageOfChanges(Bdd states) =>
        ChangingTransitions.Aggregate(Manager.False, (image, transition) => image | transition.ImageOfChanges(states));

    /// <summary>The least state of a set that is not empty.</summary>
    public SymbolicState Pick(Bdd states)
    {
        bool[] values = states.LeastAssignment(StateVariables);
        return new SymbolicState(values, Manager.Cube(StateVariables, values));
    }

    private List<TransitionRelation> EncodeProcesses()
    {
        int[] inputs = [.. Circuit.Inputs.Select(_encoding.VariableOf)];
        bool separateIdling = Circuit.Processes.Count > 1;
        List<TransitionRelation> transitions = [];
        foreach (var (index, process) in Circuit.Processes.Index())
        {
            var conjuncts = process.Constraints.SelectMany(constraint => Circuit.Graph.Conjuncts(constraint.Holds));
            var parts = _encoding.Convert([.. conjuncts]);
            int[] current = [.. process.Writes.Select(latch => _encoding.VariableOf(latch.Current))];
            int[] next = [.. process.Writes.Select(latch => _encoding.VariableOf(latch.Next))];
            transitions.Add(new TransitionRelation(Manager, index, parts, current, next, inputs, separateIdling));
        }

        return transitions;
    }
}

/// <summary>One state: the value of each latch, and the set that holds only it.</summary>
internal sealed record SymbolicState(bool[] Values, Bdd Set);
