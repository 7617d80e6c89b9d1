using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Transforms;

/// <summary>
/// Turns a circuit into a netlist, in which every next value is a function of the state and the inputs. New inputs
/// choose the process that moves, and each next value that the circuit gives by a relation. What the circuit says of
/// those values becomes the netlist's constraint. The netlist lies in a copy of the circuit's graph, so that latches
/// and inputs keep their leaves.
/// </summary>
internal sealed class Flattening
{
    private readonly Circuit _circuit;
    private readonly List<Literal> _inputs;
    private readonly List<Register> _registers = [];

    /// <summary>The inputs that choose a process, one for each level of a balanced decision tree.</summary>
    private readonly List<Literal> _selectorInputs = [];

    /// <summary>For each process, by index, the literal that is true when it moves.</summary>
    private readonly List<Literal> _isSelected = [];

    /// <summary>The same literals, by the node of the process's running flag.</summary>
    private readonly Dictionary<int, Literal> _isSelectedByFlag = [];

    /// <summary>The next-state function of each latch that some process writes, by its current node.</summary>
    private readonly Dictionary<int, Literal> _nextValues = [];

    /// <summary>The input that stands for a next value which is no function, by the latch's next node.</summary>
    private readonly Dictionary<int, Literal> _choiceInputs = [];

    private readonly Substitution _flatten;

    public Flattening(Circuit circuit)
    {
        _circuit = circuit;
        _inputs = [.. circuit.Inputs];
        Graph = circuit.Graph.Clone();
        _flatten = new Substitution(Graph, LeafKinds.Next | LeafKinds.Running, FlattenLeaf);
        AddProcesses();
        AddRegisters();
    }

    public Aig Graph { get; }

    /// <summary>The step is one that the circuit allows.</summary>
    public Literal IsAllowed { get; private set; } = Literal.True;

    /// <summary>
    /// This is the first state. It is constant false if the registers' initial values alone describe the initial
    /// states, since nothing then needs to know.
    /// </summary>
    public Literal IsFirst { get; private set; }

    /// <summary>This is not the first state, or it is an initial one.</summary>
    public Literal StartsInInitialState { get; private set; } = Literal.True;

    /// <summary>The netlist whose runs are those of the circuit, with no bad step.</summary>
    public Netlist Netlist =>
        new(Graph, _inputs, _registers, Graph.And(StartsInInitialState, IsAllowed), Literal.False);

    /// <summary>A literal of the circuit, as a function of the netlist's registers and inputs.</summary>
    public Literal this[Literal literal] => _flatten.Apply(literal);

    /// <summary>The names of the leaves that are bits of the user's variables, by node.</summary>
    public Dictionary<int, string> LeafNames()
    {
        Dictionary<int, string> names = [];
        foreach (var signal in _circuit.Signals)
        {
            foreach (var (index, bit) in signal.Bits.Index())
            {
                if (!bit.IsNegated && !Graph.IsGate(bit.Node))
                {
                    names.TryAdd(bit.Node, signal.Bits.Count == 1 ? signal.Name : $"{signal.Name}[{index}]");
                }
            }
        }

        return names;
    }

    /// <summary>The netlist that fails where a literal is true. A bad state counts even if no step leaves it.</summary>
    public Netlist WithBadState(Literal bad)
    {
        var netlist = Netlist with { Bad = this[bad] };
        bool needsAllowedStep = _circuit.RestrictionsAreAssumptions || Graph.Reads(bad, LeafKinds.Step);
        var mayStep = needsAllowedStep ? IsAllowed : Graph.Or(IsAllowed, bad);
        bool hasResetFunctions = _circuit.Interface is { IsGateLevel: true } && StartsInInitialState != Literal.True;
        return netlist with
        {
            Constraint = Graph.And(StartsInInitialState, mayStep),
            Resets = hasResetFunctions
                ? new ResetFunctions(FunctionsIn(_circuit.Initial), StartsInInitialState, IsAllowed)
                : null,
        };
    }

    /// <summary>The circuit's run under a stimulus. In a lasso, the last inputs lead back to the loop.</summary>
    public CircuitRun ToRun(Stimulus stimulus, int? loop = null)
    {
        HashSet<int> circuitLatches = [.. _circuit.Latches.Select(latch => latch.Current.Node)];
        HashSet<int> circuitInputs = [.. _circuit.Inputs.Select(input => input.Node)];
        var state = RegistersWhere(register => register.Initial ?? stimulus.Initial.Contains(register.Current.Node));
        List<IReadOnlySet<int>> states = [state.Intersect(circuitLatches).ToHashSet()];
        List<CircuitStep> moves = [];
        foreach (var inputs in stimulus.Inputs)
        {
            var valuation = new Valuation(Graph, leaf => state.Contains(leaf.Node) || inputs.Contains(leaf.Node));
            if (!valuation[IsAllowed])
            {
                // The run ends in a bad state, which these inputs do not leave.
                continue;
            }

            int process = _isSelected.FindIndex(isSelected => valuation[isSelected]);
            moves.Add(new CircuitStep(process, inputs.Intersect(circuitInputs).ToHashSet()));
            state = RegistersWhere(register => valuation[register.Next]);
            states.Add(state.Intersect(circuitLatches).ToHashSet());
        }

        return new CircuitRun(loop is null ? states : states[..^1], moves, loop);
    }

    /// <summary>The function of each leaf that the constraints define by one, by node.</summary>
    private static Dictionary<int, Literal> FunctionsIn(IEnumerable<Constraint> constraints)
    {
        Dictionary<int, Literal> functions = [];
        foreach (var constraint in constraints)
        {
            foreach (var (leaf, function) in constraint.Defines.Zip(constraint.Values ?? []))
            {
                functions.Add(leaf.Node, function);
            }
        }

        return functions;
    }

    private HashSet<int> RegistersWhere(Func<Register, bool> isSet) =>
        [.. _registers.Where(isSet).Select(register => register.Current.Node)];

    private Literal FlattenLeaf(Literal leaf) =>
        _isSelectedByFlag.TryGetValue(leaf.Node, out var isSelected) ? isSelected : NextValueOf(Graph.LatchOf(leaf));

    private Literal NextValueOf(Latch latch) => _nextValues.GetValueOrDefault(latch.Current.Node, latch.Current);

    private void AddProcesses()
    {
        AddSelectorTree(_circuit.Processes.Count, Literal.True, depth: 0);
        foreach (var (process, isSelected) in _circuit.Processes.Zip(_isSelected))
        {
            _isSelectedByFlag[process.Running.Node] = isSelected;
            AddSteps(process, isSelected);
        }
    }

    /// <summary>Splits some processes in halves, so that each value of the selector inputs picks just one.</summary>
    private void AddSelectorTree(int processCount, Literal isInSubtree, int depth)
    {
        if (processCount == 1)
        {
            _isSelected.Add(isInSubtree);
            return;
        }

        if (depth == _selectorInputs.Count)
        {
            _selectorInputs.Add(AddInput());
        }

        var selector = _selectorInputs[depth];
        AddSelectorTree((processCount + 1) / 2, Graph.And(isInSubtree, !selector), depth + 1);
        AddSelectorTree(processCount / 2, Graph.And(isInSubtree, selector), depth + 1);
    }

    private void AddSteps(CircuitProcess process, Literal isSelected)
    {
        HashSet<int> written = [.. process.Writes.Select(latch => latch.Next.Node)];
        var inThisStep = SubstitutionFor(process, written);
        foreach (var latch in process.Writes)
        {
            var nextValue = inThisStep.Apply(latch.Next);
            _nextValues[latch.Current.Node] = Graph.Ite(isSelected, nextValue, NextValueOf(latch));
        }

        // A constraint that has gone into the next-state functions is met by construction.
        bool IsNextStateFunction(Constraint constraint) =>
            constraint.Values is not null && constraint.Defines.All(leaf => written.Contains(leaf.Node));

        var remaining = process.Constraints.Where(constraint => !IsNextStateFunction(constraint));
        var areMet = Graph.And(remaining.Select(constraint => inThisStep.Apply(constraint.Holds)));
        IsAllowed = Graph.And(IsAllowed, Graph.Implies(isSelected, areMet));
    }

    /// <summary>Replaces running flags and next values by what they are in a step of one process.</summary>
    private Substitution SubstitutionFor(CircuitProcess process, HashSet<int> written)
    {
        var functions = FunctionsIn(process.Constraints);
        Substitution substitution = null!;

        Literal Replace(Literal leaf)
        {
            if (Graph.Reads(leaf, LeafKinds.Running))
            {
                return Literal.Of(leaf == process.Running);
            }

            if (!written.Contains(leaf.Node))
            {
                return Graph.LatchOf(leaf).Current;
            }

            // A function may read other next values. No leaf is defined in terms of itself, so this ends.
            return functions.TryGetValue(leaf.Node, out var function)
                ? substitution.Apply(function)
                : ChoiceInputFor(leaf);
        }

        substitution = new Substitution(Graph, LeafKinds.Next | LeafKinds.Running, Replace);
        return substitution;
    }

    /// <summary>Only one process moves at a time, so all that write a latch share one input for it.</summary>
    private Literal ChoiceInputFor(Literal nextLeaf)
    {
        if (!_choiceInputs.TryGetValue(nextLeaf.Node, out var input))
        {
            input = AddInput();
            _choiceInputs[nextLeaf.Node] = input;
        }

        return input;
    }

    private Literal AddInput()
    {
        var input = Graph.AddInput();
        _inputs.Add(input);
        return input;
    }

    private void AddRegisters()
    {
        static bool AssignsConstants(Constraint constraint) =>
            constraint.Values is not null && constraint.Values.All(value => value.IsConstant);

        List<Constraint> constants = [.. _circuit.Initial.Where(AssignsConstants)];
        var initialValues = FunctionsIn(constants);
        foreach (var latch in _circuit.Latches)
        {
            bool? initial = initialValues.TryGetValue(latch.Current.Node, out var value) ? value == Literal.True : null;
            _registers.Add(new Register(latch.Current, NextValueOf(latch), initial));
        }

        // A register can only start at a constant or be free. The other initial conditions become a constraint, and
        // one more register switches that off after the first state.
        var others = _circuit.Initial.Where(constraint => !AssignsConstants(constraint));
        var othersAreMet = Graph.And(others.Select(constraint => constraint.Holds));
        if (othersAreMet != Literal.True)
        {
            var isLaterState = Graph.AddInput();
            _registers.Add(new Register(isLaterState, Literal.True, Initial: false));
            StartsInInitialState = Graph.Or(isLaterState, othersAreMet);
            IsFirst = Graph.And(constants.Select(constraint => constraint.Holds).Append(!isLaterState));
        }
    }
}
