using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Some requirements of a control problem as a <see cref="Game"/>, and the way back from that game's leaves,
/// strategies and plays to the user's names, controllers and traces.
/// </summary>
internal sealed class GameEncoding
{
    /// <summary>
    /// The most steps of a play that is shown. Longer ones cost time to replay, and nobody reads them.
    /// </summary>
    private const int LongestPlay = 20_000;

    private readonly ControlProblem _problem;
    private readonly List<ObservedClause> _requirements;
    private readonly Circuit _circuit;
    private readonly Flattening _flattening;
    private readonly Literal _bad;
    private readonly LivenessCondition _liveness;
    private readonly Marking? _marking;

    private GameEncoding(
        ControlProblem problem,
        List<ObservedClause> requirements,
        Circuit circuit,
        Literal bad,
        LivenessCondition liveness,
        Marking? marking
    )
    {
        _problem = problem;
        _requirements = requirements;
        _circuit = circuit;
        _flattening = new Flattening(circuit);
        _bad = bad;
        _liveness = liveness;
        _marking = marking;
        Game = BuildGame();
    }

    public Game Game { get; }

    /// <summary>The leaves that a controller can read: the bits of the ports and of their requests.</summary>
    public Dictionary<Literal, Pin> Readable =>
        field ??= _problem.Plant.Ports.SelectMany(PinsOf).ToDictionary(pin => pin.Leaf);

    public static GameEncoding Of(ControlProblem problem, List<ObservedClause> requirements)
    {
        ObserverLatches observer = new(problem.Circuit.Graph.Clone());
        var bad = observer.Graph.Or(requirements.Select(requirement => requirement.Error));
        List<RecurrenceGoal> goals = [.. requirements.SelectMany(requirement => requirement.Goals)];
        var liveness = LivenessCondition.Of(goals, observer);
        if (goals.Count > 0 && problem.Circuit.Compassion.Count > 0)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                requirements.Find(requirement => requirement.Goals.Any())!.Clause.Property.Place,
                "liveness cannot be enforced under COMPASSION",
                "use JUSTICE, or choose the safety properties with --property"
            );
        }

        foreach (var assumption in problem.Assumptions)
        {
            observer.Require(!assumption.Error);
        }

        List<Literal> fairness = [.. problem.Circuit.Justice, .. RecurrencesOf(problem.Assumptions)];
        var marking = MarkingOf(problem, requirements, fairness, observer);
        var circuit = observer.Attach(problem.Circuit) with { Justice = [.. fairness, .. liveness.Premises] };
        return new GameEncoding(problem, requirements, circuit, bad, liveness, marking);
    }

    /// <summary>The design's own state variables: the signals that are made of latches, without aliases.</summary>
    public List<Signal> StateVariables()
    {
        HashSet<Literal> unclaimed = [.. _circuit.Latches.Select(latch => latch.Current).Except(Game.Requests)];
        List<Signal> variables = [];
        foreach (var signal in _circuit.Signals)
        {
            if (signal.Bits.Count > 0 && signal.Bits.All(unclaimed.Remove))
            {
                variables.Add(signal);
            }
        }

        return variables;
    }

    /// <summary>
    /// The ports in the cone of influence of some requirements, or of the marked states, since enforcing the former may
    /// put those out of reach.
    /// </summary>
    public IEnumerable<Port> PortsAffecting(IEnumerable<ObservedClause> requirements)
    {
        var marked = _requirements.SelectMany(requirement => requirement.Marked).Select(Flattened);
        var leaves = Game.Netlist.Influences([.. requirements.SelectMany(OutputsOf), .. marked]);
        return _problem.Plant.Ports.Where(port => port.Signal.Bits.Any(leaves.Contains));
    }

    /// <summary>Each register's name, by node. An observer's is made from that of its clause.</summary>
    public Dictionary<int, string> RegisterNames()
    {
        var names = _flattening.LeafNames();
        foreach (var (index, latch) in _liveness.Counter.Latches.Index())
        {
            names[latch.Current.Node] = $"turn_{index}";
        }

        foreach (var (index, latch) in (_marking?.CounterLatches ?? []).Index())
        {
            names[latch.Current.Node] = $"target_{index}";
        }

        foreach (var observed in _problem.Assumptions.Concat(_requirements))
        {
            string suffix = _problem.Assumptions.Contains(observed) ? "_assumed" : "";
            var cone = Game.Netlist.Influences(OutputsOf(observed));
            var unnamed = cone.Select(leaf => leaf.Node).Where(node => !names.ContainsKey(node)).Order().ToList();
            foreach (var (index, node) in unnamed.Index())
            {
                names[node] = $"{observed.Clause.Name}{suffix}_{index}";
            }
        }

        return names;
    }

    public ControllerLogic LogicOf(Strategy strategy)
    {
        var names = strategy.Memory.Count == 0 ? [] : RegisterNames();
        var updates = strategy.Memory.Select(register => register.Next);
        var support = strategy.Graph.Support([.. strategy.Functions.Values, .. updates, .. Game.Requests]);
        var read = support.Except(Game.Controllable).ToHashSet();
        var inputs = Readable.Values.Where(pin => read.Contains(pin.Leaf));
        var outputs = _problem.Outputs.Select(pin => (pin, strategy.Functions[pin.Leaf]));
        var registers = strategy.Memory.Select(register =>
            (names.GetValueOrDefault(register.Current.Node, "memory"), register)
        );
        return new ControllerLogic(strategy.Graph, [.. inputs], [.. outputs], [.. registers]);
    }

    /// <summary>A play as a checked counterexample; null if the rest of the circuit takes too long to repeat.</summary>
    public Trace? TraceOf(LosingPlay play, Budget budget)
    {
        if (play.EndsBlocked)
        {
            const string Note =
                "From the last state, no run reaches the marked states any more. "
                + "The controller heads for them here, and any other answer loses too.";
            return new CircuitReplay(_circuit, _flattening.ToRun(play.Stimulus), [], budget).ToTrace(note: Note);
        }

        if (CloseLoop(play) is not { } whole)
        {
            return null;
        }

        var property = _requirements[0].Clause.Property with { Premises = [] };
        var run = _flattening.ToRun(whole.Stimulus, whole.Loop);
        if (whole.Loop is null)
        {
            // The last inputs need not lead out of a bad state. The run then has no step for an error to be in.
            var bad = run.Moves.Count < whole.Stimulus.Inputs.Count ? IsBadState() : _bad;
            property = property with { Kind = PropertyKind.Invariant, Formula = Formula.Atom(!bad) };
        }
        else
        {
            var goalRecurs = Formula.Always(Formula.Eventually(Formula.Atom(_liveness.Counter.Goal)));
            property = property with { Kind = PropertyKind.Ltl, Formula = goalRecurs };
        }

        return CircuitRefutation.Verify(
            _circuit,
            property,
            new Counterexample(run, []),
            budget,
            "The environment plays its winning strategy here. "
                + "The controller does its best, and any other answer loses too."
        );
    }

    /// <summary>A play that is still going on, replayed.</summary>
    public Trace TraceOf(Stimulus stimulus, Budget budget)
    {
        int? cycles = _circuit.ShowsCycles && stimulus.Inputs.Count > 0 ? stimulus.Inputs.Count : null;
        return new CircuitReplay(_circuit, _flattening.ToRun(stimulus), [], budget).ToTrace(cycles);
    }

    public List<string> RequirementsBrokenIn(Valuation step) =>
        [
            .. _requirements
                .Where(requirement => step[_flattening[requirement.Error]])
                .Select(requirement => requirement.Clause.Name),
        ];

    private static List<Literal> RecurrencesOf(List<ObservedClause> clauses) =>
        [.. clauses.Select(clause => clause.Recurs).Where(recurs => recurs != Literal.True).Distinct()];

    /// <summary>
    /// A marked state counts only if a fair run goes on from it. Where each condition of fairness stays within reach
    /// one does, so those are targets too.
    /// </summary>
    private static Marking? MarkingOf(
        ControlProblem problem,
        List<ObservedClause> requirements,
        List<Literal> fairness,
        ObserverLatches observer
    )
    {
        List<Literal> marked = [.. requirements.SelectMany(requirement => requirement.Marked)];
        if (marked.Count == 0)
        {
            return null;
        }

        bool takesAnyRequest =
            problem.Controlled.TrueForAll(port => port.Requested.Count > 0)
            && problem.Plant.Assumptions.All(assumption => assumption.OfRequests is null);
        bool needsSteering = !takesAnyRequest || requirements.Exists(requirement => requirement.Goals.Any());
        List<Literal> targets = [.. marked.Union(fairness)];
        var deadEndBlocks = Literal.Of(!problem.Circuit.RestrictionsAreAssumptions);
        if (!needsSteering)
        {
            return new Marking(targets, fairness, deadEndBlocks, NeedsSteering: false);
        }

        // A controller can head for only one target at a time, so a counter tells it which.
        var counter = GoalCounter.Build(observer, targets);
        return new Marking([counter.Goal], fairness, deadEndBlocks, NeedsSteering: true)
        {
            CounterLatches = counter.Latches,
        };
    }

    private static IEnumerable<Pin> PinsOf(Port port)
    {
        var given = port.Signal.Bits.Select((_, bit) => new Pin(port, bit));
        var requested = port.Requested.Select((_, bit) => new Pin(port, bit, IsRequest: true));
        return given.Concat(requested);
    }

    private IEnumerable<Literal> OutputsOf(ObservedClause clause) => clause.Outputs.Select(Flattened);

    private Literal Flattened(Literal literal) => _flattening[literal];

    private Game BuildGame()
    {
        // A bad state counts even if no step leaves it.
        var isBadState = IsBadState();
        var graph = _flattening.Graph;
        var netlist = _flattening.Netlist with
        {
            Bad = _flattening[_bad],
            Constraint = graph.And(_flattening.StartsInInitialState, graph.Or(_flattening.IsAllowed, isBadState)),
        };
        var controllable = _problem.Outputs.ConvertAll(pin => pin.Leaf);
        var requests = _problem
            .Outputs.FindAll(pin => pin.Port.Requested.Count > 0)
            .ConvertAll(pin => pin.Port.Requested[pin.Bit]);

        // A state variable has its value before any input does, so a controller that filters one sees no inputs.
        bool filtersState = _problem.Controlled.Exists(port => port.IsStateVariable);
        var hidden = netlist.Inputs.Except(controllable).Where(input => filtersState || !Readable.ContainsKey(input));
        Game game = new(netlist, controllable)
        {
            Requests = requests,
            Hidden = [.. hidden],
            Assumptions = [.. _circuit.Justice.Select(Flattened)],
            Goal = Flattened(_liveness.Counter.Goal),
            Marking = FlattenedMarking(),
            Breach = graph.Or(_requirements.Select(requirement => Flattened(requirement.Breach))),
        };
        if (_liveness.Relaxation is not { } relaxed)
        {
            return game;
        }

        var relaxation = game with
        {
            Assumptions = [.. _circuit.Justice.Union(relaxed.Premises).Select(Flattened)],
            Goal = Flattened(relaxed.Counter.Goal),
        };
        return game with { Relaxation = relaxation };
    }

    private Marking? FlattenedMarking()
    {
        if (_marking?.WithLiterals(Flattened) is not { } marking)
        {
            return null;
        }

        // The netlist also starts in states that are not initial, and has no step there. Those are no dead ends.
        return marking with
        {
            DeadEndBlocks = _flattening.Graph.And(marking.DeadEndBlocks, _flattening.StartsInInitialState),
        };
    }

    private Literal IsBadState() =>
        _circuit.Graph.Or(_requirements.Where(IsAboutStatesOnly).Select(requirement => requirement.Error));

    private bool IsAboutStatesOnly(ObservedClause requirement) =>
        !_circuit.RestrictionsAreAssumptions
        && requirement.Clause.Property.Kind == PropertyKind.Invariant
        && !_circuit.Graph.Reads(requirement.Error, LeafKinds.Step);

    /// <summary>Goes round a play's loop until the registers that the reduced game left out repeat too.</summary>
    private LosingPlay? CloseLoop(LosingPlay play)
    {
        if (play.Loop is not int loop)
        {
            return play;
        }

        var (initial, inputs) = play.Stimulus;
        var state = NodesOfRegisters(register => register.Initial ?? initial.Contains(register.Current.Node));
        List<HashSet<int>> steps = [];
        Dictionary<HashSet<int>, int> loopStarts = new(HashSet<int>.CreateSetComparer());
        int position = 0;
        while (true)
        {
            if (position == loop && !loopStarts.TryAdd(state, steps.Count))
            {
                return new LosingPlay(new Stimulus(initial, steps), loopStarts[state]);
            }

            if (steps.Count > LongestPlay)
            {
                return null;
            }

            steps.Add(inputs[position]);
            state = Successor(state, inputs[position]);
            position = position + 1 < inputs.Count ? position + 1 : loop;
        }
    }

    private HashSet<int> Successor(HashSet<int> state, HashSet<int> inputs)
    {
        Valuation values = new(_flattening.Graph, leaf => state.Contains(leaf.Node) || inputs.Contains(leaf.Node));
        return NodesOfRegisters(register => values[register.Next]);
    }

    private HashSet<int> NodesOfRegisters(Func<Register, bool> isSet) =>
        [.. Game.Netlist.Registers.Where(isSet).Select(register => register.Current.Node)];
}
