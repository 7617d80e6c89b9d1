using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Engines.Symbolic.Ordering;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// A circuit as BDDs, with its steps split into kinds of equal reward, time and cost. A single state is a string with
/// a 0 or a 1 for each latch. The commands are the inputs that keep their planned values when a fault strikes. They
/// are quantified only after an image, so that a game can tell them apart.
/// </summary>
internal sealed class WeightedSystem : IDisposable
{
    /// <summary>Each kind needs an image of its own in every round of a search.</summary>
    private const int MostKinds = 20_000;

    private readonly Objective _objective;

    /// <summary>A copy of the circuit's graph, to which gates may be added.</summary>
    private readonly Aig _scratch;
    private readonly int[] _commandVariables;
    private readonly Projection _quantifyCommands;

    private WeightedSystem(Circuit circuit, Objective objective, Aig scratch, BddEncoding encoding, Budget budget)
    {
        Circuit = circuit;
        Encoding = encoding;
        Budget = budget;
        _objective = objective;
        _scratch = scratch;
        _commandVariables = [.. objective.Commands.Select(encoding.VariableOf)];
        _quantifyCommands = encoding.Manager.Quantifying(_commandVariables);
    }

    public Circuit Circuit { get; }

    public Budget Budget { get; }

    public BddEncoding Encoding { get; }

    public BddManager Manager => Encoding.Manager;

    public int[] StateVariables => Symbolic.StateVariables;

    /// <summary>The states that meet the condition to keep; all, if that depends on the step as well.</summary>
    public Bdd Allowed =>
        field ??= Circuit.Graph.Reads(_objective.Keep, LeafKinds.Step)
            ? Manager.True
            : Encoding.Convert(_objective.Keep);

    public Bdd Initial => Symbolic.Initial & Allowed;

    /// <summary>The controller's steps, not yet split by their weights.</summary>
    public List<StepKind> Moves => field ??= StepsWhere(_scratch.And(_objective.Keep, !_objective.Fault));

    /// <summary>The faults that meet the condition to keep, not yet split by their weights.</summary>
    public List<StepKind> Faults => field ??= StepsWhere(_scratch.And(_objective.Keep, _objective.Fault));

    /// <summary>The faults that themselves violate the condition to keep.</summary>
    public List<StepKind> FatalFaults => field ??= StepsWhere(_scratch.And(!_objective.Keep, _objective.Fault));

    /// <summary>It is not told that the commands are inputs, so its images do not quantify them.</summary>
    private SymbolicSystem Symbolic =>
        field ??= new(Circuit with { Inputs = [.. Circuit.Inputs.Except(_objective.Commands)] }, Encoding, Budget);

    /// <summary>Chooses a variable order that suits both the circuit and the objective.</summary>
    public static WeightedSystem Encode(Circuit circuit, Objective objective, Budget budget)
    {
        var scratch = circuit.Graph.Clone();
        var measureBits = objective.Measures.SelectMany(measure => measure.Signal.Bits);
        var goal = objective.Goal ?? Literal.True;
        var order = StaticOrder.For(circuit, [objective.Keep, objective.Fault, goal, .. measureBits]);
        var latches = circuit.Latches.Select(latch => latch.Current);
        BddEncoding encoding = new(circuit.Graph, [.. circuit.Inputs, .. latches], order, budget);
        return new WeightedSystem(circuit, objective, scratch, encoding, budget);
    }

    public Bdd SetOf(string state) => Manager.Cube(StateVariables, [.. state.Select(bit => bit == '1')]);

    public Bdd SetOf(IEnumerable<string> states) => !Manager.Conjoin([.. states.Select(state => !SetOf(state))]);

    public Bdd CommandsOf(CircuitStep move) =>
        Manager.Cube(_commandVariables, [.. _objective.Commands.Select(input => move.Inputs.Contains(input.Node))]);

    public string PickState(Bdd states) =>
        string.Concat(states.LeastAssignment(StateVariables).Select(value => value ? '1' : '0'));

    /// <summary>The states of some pairs of a state and a command.</summary>
    public Bdd ForSomeCommand(Bdd pairs) => _commandVariables.Length == 0 ? pairs : pairs.Project(_quantifyCommands);

    public Bdd Image(StepKind kind, Bdd sources) => ForSomeCommand(kind.Relation.Image(sources & kind.Guard));

    /// <summary>
    /// The states with a step into the targets. The set to stay within may also confine the commands.
    /// </summary>
    public Bdd PreImage(IEnumerable<StepKind> kinds, Bdd targets, Bdd within)
    {
        var pairs = Manager.False;
        foreach (var kind in kinds)
        {
            pairs |= kind.PairsLeadingTo(targets, within);
        }

        return ForSomeCommand(pairs);
    }

    /// <summary>Some states and all that they lead to, within a set.</summary>
    public Bdd ReachForwards(Bdd states, IReadOnlyList<StepKind> kinds, Bdd within) =>
        Rings(states, kinds, within, forwards: true).Last();

    /// <summary>Some states and all that lead to them, within a set.</summary>
    public Bdd ReachBackwards(Bdd states, IReadOnlyList<StepKind> kinds, Bdd within) =>
        BackwardRings(states, kinds, within).Last();

    /// <summary>Ever larger sets. A state that is new in one has a step into the set before.</summary>
    public IEnumerable<Bdd> BackwardRings(Bdd states, IReadOnlyList<StepKind> kinds, Bdd within) =>
        Rings(states, kinds, within, forwards: false);

    /// <summary>Splits the steps out of some states, so that all steps of a kind have the same weights.</summary>
    public List<StepKind> SplitByWeights(List<StepKind> kinds, Bdd states)
    {
        List<StepKind> split = [];
        foreach (var kind in kinds)
        {
            var cases = CasesOfMeasures(kind, states);
            if (cases.Count + split.Count > MostKinds)
            {
                throw new LimitException($"the steps have more than {MostKinds:N0} different prices");
            }

            foreach (var (condition, values) in cases)
            {
                // Only a step that can be taken must have its weights in range.
                var restricted = Restrict(kind, condition);
                if (!restricted.PairsLeadingTo(Manager.True, states).IsFalse)
                {
                    split.Add(restricted with { Weights = ToWeights(values) });
                }
            }
        }

        return split;
    }

    /// <summary>A step from one state, with one of some commands, into some targets; null if there is none.</summary>
    public Transition? FindStep(string state, StepKind kind, Bdd targets, Bdd? commands = null)
    {
        var source = SetOf(state);
        var sourcePairs = source & (commands ?? source);
        var reached = Image(kind, sourcePairs) & targets;
        if (reached.IsFalse)
        {
            return null;
        }

        // The target is chosen first, then commands that lead there, and then the other inputs.
        string target = PickState(reached);
        bool[] commandValues = [];
        if (_commandVariables.Length > 0)
        {
            commandValues = kind.PairsLeadingTo(SetOf(target), sourcePairs).LeastAssignment(_commandVariables);
        }

        var chosenPair = source & Manager.Cube(_commandVariables, commandValues);
        var targetBits = StateVariables.Zip(target).ToDictionary();
        var inputValues = kind.Relation.InputsFor(chosenPair, variable => targetBits[variable] == '1');
        var trueInputs = Symbolic
            .Circuit.Inputs.Zip(inputValues)
            .Concat(_objective.Commands.Zip(commandValues))
            .Where(assignment => assignment.Second)
            .Select(assignment => assignment.First.Node)
            .ToHashSet();
        return new Transition(state, new CircuitStep(kind.Relation.Process, trueInputs), target, kind.Weights);
    }

    public void Dispose() => Encoding.Dispose();

    /// <summary>The unsigned numbers that some bits can spell in some states, each with its condition.</summary>
    private static IEnumerable<(Bdd Condition, BigInteger Code)> CodesOf(List<Bdd> bits, Bdd condition, Bdd states)
    {
        if (!condition.Intersects(states))
        {
            return [];
        }

        if (bits is not [.. var lowerBits, var topBit])
        {
            return [(condition, 0)];
        }

        var topWeight = BigInteger.One << lowerBits.Count;
        var withTopClear = CodesOf(lowerBits, condition - topBit, states);
        var withTopSet = CodesOf(lowerBits, condition & topBit, states);
        return withTopClear.Concat(withTopSet.Select(lower => (lower.Condition, lower.Code + topWeight)));
    }

    /// <summary>Reachability by chaining: each kind starts from all that the kinds before it have found.</summary>
    private IEnumerable<Bdd> Rings(Bdd states, IReadOnlyList<StepKind> kinds, Bdd within, bool forwards)
    {
        yield return states;
        int turnsWithoutGrowth = 0;
        for (int turn = 0; turnsWithoutGrowth < kinds.Count; turn = (turn + 1) % kinds.Count)
        {
            Budget.ThrowIfSpent();
            var (relation, guard, _) = kinds[forwards ? turn : kinds.Count - 1 - turn];
            var neighbours = forwards
                ? ForSomeCommand(relation.ImageOfChanges(states & guard)) & within
                : ForSomeCommand(relation.PreImageOfChanges(states, within & guard));
            var grown = states | neighbours;
            if (grown.SameAs(states))
            {
                turnsWithoutGrowth++;
                continue;
            }

            turnsWithoutGrowth = 0;
            states = grown;
            yield return states;
        }
    }

    /// <summary>Each combination of reward, time and cost that occurs, up to one more than the limit allows.</summary>
    private List<(Bdd Condition, BigInteger[] Values)> CasesOfMeasures(StepKind kind, Bdd states)
    {
        var forProcess = SpecialiseTo(kind.Relation.Process);
        List<(Bdd Condition, BigInteger[] Values)> cases = [(Manager.True, [])];
        foreach (var measure in _objective.Measures)
        {
            var bits = measure.Signal.Bits.Select(bit => Encoding.Convert(forProcess.Apply(bit), _scratch)).ToList();

            IEnumerable<(Bdd, BigInteger[])> Split((Bdd Condition, BigInteger[] Values) known)
            {
                foreach (var (condition, code) in CodesOf(bits, known.Condition, states & kind.Guard))
                {
                    yield return (condition, [.. known.Values, measure.Offset!.Value + code]);
                }
            }

            cases = [.. cases.SelectMany(Split).Take(MostKinds + 1)];
        }

        return cases;
    }

    private StepWeights ToWeights(BigInteger[] values)
    {
        // Only the reward may be negative.
        int[] leastValues = [-int.MaxValue, 0, 0];
        foreach (var (measure, value, least) in _objective.Measures.Zip(values, leastValues))
        {
            if (value < least || value > int.MaxValue)
            {
                throw new InputException(
                    DiagnosticCode.OutOfRange,
                    measure.Signal.Place,
                    $"'{measure.Signal.Name}' is {value} at a step that can be reached",
                    $"it must lie between {least} and {int.MaxValue}"
                );
            }
        }

        return new StepWeights((long)values[0], (long)values[1], (long)values[2]);
    }

    private Substitution SpecialiseTo(int process) =>
        Substitution.ForProcess(_scratch, Circuit.Processes[process].Running, Circuit.Processes[process].Writes);

    /// <summary>A kind for each process that can meet a condition.</summary>
    private List<StepKind> StepsWhere(Literal condition)
    {
        List<StepKind> kinds = [];
        foreach (var relation in Symbolic.Transitions)
        {
            var specialised = Encoding.Convert(SpecialiseTo(relation.Process).Apply(condition), _scratch);
            if (!specialised.IsFalse)
            {
                kinds.Add(Restrict(new StepKind(relation, Manager.True, Weights: default), specialised));
            }
        }

        return kinds;
    }

    /// <summary>
    /// A condition on the state and the commands alone goes into the guard, and needs no new relation.
    /// </summary>
    private StepKind Restrict(StepKind kind, Bdd condition)
    {
        bool readsMore = condition.Support().Except([.. StateVariables, .. _commandVariables]).Any();
        if (readsMore)
        {
            return kind with { Relation = kind.Relation.Where(condition) };
        }

        return kind with
        {
            Guard = kind.Guard & condition,
        };
    }
}
