using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Transforms;

/// <summary>
/// A circuit as a netlist, on a copy of its graph, so that latches and inputs keep their leaves. New inputs choose the process and
/// each next value that is no function; what the circuit says of those becomes a constraint.
/// </summary>
internal sealed class Flattening
{
    private readonly Circuit _circuit;
    private readonly List<Literal> _inputs;
    private readonly List<Register> _registers = [];
    private readonly List<Literal> _running = [];
    private readonly Dictionary<int, Literal> _next = [];
    private readonly Dictionary<int, Literal> _chosen = [];
    private readonly Substitution _flatten;

    public Flattening(Circuit circuit)
    {
        (_circuit, Graph, _inputs) = (circuit, circuit.Graph.Clone(), [.. circuit.Inputs]);
        ChooseProcess(circuit.Processes.Count, Literal.True, 0);
        Dictionary<int, Literal> flags = [];
        foreach (var (process, running) in circuit.Processes.Zip(_running))
        {
            flags[process.Running.Node] = running;
            AddSteps(process, running);
        }

        AddRegisters();
        _flatten = new Substitution(Graph, LeafKinds.Next | LeafKinds.Running, leaf =>
            flags.TryGetValue(leaf.Node, out var running) ? running : NextOf(Graph.LatchOf(leaf))
        );
    }

    public Aig Graph { get; }

    /// <summary>The step is one that the circuit allows.</summary>
    public Literal IsAllowed { get; private set; } = Literal.True;

    /// <summary>This is the first state, in a circuit where it takes the constraint to make that an initial one.</summary>
    public Literal IsFirst { get; private set; }

    /// <summary>This is not the first state, or it is an initial one.</summary>
    public Literal HasStarted { get; private set; } = Literal.True;

    /// <summary>The netlist in which every step is allowed, and none is bad.</summary>
    public Netlist Netlist => new(Graph, _inputs, _registers, Graph.And(HasStarted, IsAllowed), Literal.False);

    public Literal this[Literal literal] => _flatten.Apply(literal);

    /// <summary>The names of the leaves that are bits of the user's variables.</summary>
    public Dictionary<int, string> Names()
    {
        Dictionary<int, string> names = [];
        foreach (var signal in _circuit.Signals)
        {
            foreach (
                var (index, bit) in signal
                    .Bits.Index()
                    .Where(entry => !entry.Item.IsNegated && !Graph.IsGate(entry.Item.Node))
            )
            {
                names.TryAdd(bit.Node, signal.Bits.Count == 1 ? signal.Name : $"{signal.Name}[{index}]");
            }
        }

        return names;
    }

    /// <summary>The netlist that fails where a literal is true. A bad state counts even if no step leaves it.</summary>
    public Netlist Reaching(Literal bad) =>
        Netlist with
        {
            Bad = this[bad],
            Constraint = Graph.And(
                HasStarted,
                _circuit.RestrictionsAreAssumptions || Graph.Reads(bad, LeafKinds.Step)
                    ? IsAllowed
                    : Graph.Or(IsAllowed, bad)
            ),
            Resets =
                _circuit.Interface is { IsGateLevel: true } && HasStarted != Literal.True
                    ? new ResetFunctions(FunctionsIn(_circuit.Initial), HasStarted, IsAllowed)
                    : null,
        };

    /// <summary>The circuit's run under a stimulus. In a lasso, the last inputs lead back to a state.</summary>
    public CircuitRun ToRun(Stimulus stimulus, int? loop = null)
    {
        HashSet<int> latches = [.. _circuit.Latches.Select(latch => latch.Current.Node)],
            inputs = [.. _circuit.Inputs.Select(input => input.Node)];
        HashSet<int> state =
        [
            .. _registers
                .Where(register => register.Initial ?? stimulus.Initial.Contains(register.Current.Node))
                .Select(register => register.Current.Node),
        ];
        List<IReadOnlySet<int>> states = [state.Intersect(latches).ToHashSet()];
        List<CircuitStep> moves = [];
        foreach (var given in stimulus.Inputs)
        {
            var valuation = new Valuation(Graph, leaf => state.Contains(leaf.Node) || given.Contains(leaf.Node));
            if (valuation[IsAllowed])
            {
                state =
                [
                    .. _registers.Where(register => valuation[register.Next]).Select(register => register.Current.Node),
                ];
                moves.Add(
                    new CircuitStep(
                        _running.FindIndex(running => valuation[running]),
                        given.Intersect(inputs).ToHashSet()
                    )
                );
                states.Add(state.Intersect(latches).ToHashSet());
            }
        }

        return new CircuitRun(loop is null ? states : states[..^1], moves, loop);
    }

    private static Dictionary<int, Literal> FunctionsIn(IEnumerable<Constraint> constraints) =>
        constraints
            .SelectMany(constraint => constraint.Defines.Zip(constraint.Values ?? []))
            .ToDictionary(pair => pair.First.Node, pair => pair.Second);

    private Literal NextOf(Latch latch) => _next.GetValueOrDefault(latch.Current.Node, latch.Current);

    private Literal Chosen(int key)
    {
        if (_chosen.TryAdd(key, default))
        {
            _inputs.Add(_chosen[key] = Graph.AddInput());
        }

        return _chosen[key];
    }

    private void ChooseProcess(int count, Literal chosen, int depth)
    {
        if (count == 1)
        {
            _running.Add(chosen);
            return;
        }

        ChooseProcess((count + 1) / 2, Graph.And(chosen, !Chosen(~depth)), depth + 1);
        ChooseProcess(count / 2, Graph.And(chosen, Chosen(~depth)), depth + 1);
    }

    private void AddSteps(CircuitProcess process, Literal running)
    {
        var functions = FunctionsIn(process.Constraints);
        HashSet<int> written = [.. process.Writes.Select(latch => latch.Next.Node)];
        Substitution own = null!;
        own = new Substitution(Graph, LeafKinds.Next | LeafKinds.Running, leaf => Graph.Reads(leaf, LeafKinds.Running)
                ? Literal.Of(leaf == process.Running)
            : !written.Contains(leaf.Node) ? Graph.LatchOf(leaf).Current
            : functions.TryGetValue(leaf.Node, out var value) ? own.Apply(value)
            : Chosen(leaf.Node));
        foreach (var latch in process.Writes)
        {
            _next[latch.Current.Node] = Graph.Ite(running, own.Apply(latch.Next), NextOf(latch));
        }

        var others = process.Constraints.Where(constraint =>
            constraint.Values is null || !constraint.Defines.All(leaf => written.Contains(leaf.Node))
        );
        IsAllowed = Graph.And(
            IsAllowed,
            Graph.Implies(running, Graph.And(others.Select(constraint => own.Apply(constraint.Holds))))
        );
    }

    private void AddRegisters()
    {
        var constant = _circuit.Initial.ToLookup(constraint =>
            constraint.Values?.All(value => value.IsConstant) == true
        );
        var initial = FunctionsIn(constant[true]);
        _registers.AddRange(
            _circuit.Latches.Select(latch => new Register(
                latch.Current,
                NextOf(latch),
                initial.TryGetValue(latch.Current.Node, out var value) ? value == Literal.True : null
            ))
        );
        if (Graph.And(constant[false].Select(constraint => constraint.Holds)) is var rest && rest != Literal.True)
        {
            _registers.Add(new Register(Graph.AddInput(), Literal.True, false));
            HasStarted = Graph.Or(_registers[^1].Current, rest);
            IsFirst = Graph.And(constant[true].Select(constraint => constraint.Holds).Append(!_registers[^1].Current));
        }
    }
}
