using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Transforms;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>Some requirements of a specification as a game, and the way back from that game's leaves to the user's names.</summary>
internal sealed class GameEncoding
{
    private const int LongestPlay = 20_000;

    private readonly ControlProblem _specification;
    private readonly List<ObservedClause> _requirements;
    private readonly List<Latch> _turn = [];
    private readonly Circuit _circuit;
    private readonly Flattening _flat;
    private readonly Literal _bad;
    private readonly Literal _goal;

    public GameEncoding(ControlProblem specification, List<ObservedClause> requirements)
    {
        (_specification, _requirements) = (specification, requirements);
        ObserverLatches observer = new(specification.Circuit.Graph.Clone());
        var graph = observer.Graph;
        (_bad, _goal) = (
            graph.Or(requirements.Select(own => own.Error)),
            CountOff(
                observer,
                [.. requirements.Select(own => own.Recurs).Where(goal => goal != Literal.True).Distinct()]
            )
        );
        if (_goal != Literal.True && specification.Circuit.Compassion.Count > 0)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                requirements.Find(own => own.Recurs != Literal.True)!.Clause.Property.Place,
                "liveness cannot be enforced under COMPASSION",
                "use JUSTICE, or choose the safety properties with --property"
            );
        }

        specification.Assumptions.ForEach(own => observer.Require(!own.Error));
        _circuit = observer.Attach(specification.Circuit) with
        {
            Justice =
            [
                .. specification.Circuit.Justice,
                .. specification.Assumptions.Select(own => own.Recurs).Where(own => own != Literal.True).Distinct(),
            ],
        };
        _flat = new Flattening(_circuit);

        // A bad state counts even if no step leaves it.
        var inState = graph.Or(
            requirements
                .Where(own =>
                    !_circuit.RestrictionsAreAssumptions
                    && own.Clause.Property.Kind == PropertyKind.Invariant
                    && !graph.Reads(own.Error, LeafKinds.Step)
                )
                .Select(own => own.Error)
        );
        var netlist = _flat.Netlist with
        {
            Bad = _flat[_bad],
            Constraint = _flat.Graph.And(_flat.HasStarted, _flat.Graph.Or(_flat.IsAllowed, inState)),
        };
        List<Literal> controllable = specification.Outputs.ConvertAll(pin => pin.Leaf),
            requests =

            [
                .. specification
                    .Outputs.Where(pin => pin.Port.Requested.Count > 0)
                    .Select(pin => pin.Port.Requested[pin.Bit]),
            ];

        // A state variable has its value before any input does.
        Game = new Game(netlist, controllable)
        {
            Requests = requests,
            Hidden =
            [
                .. netlist
                    .Inputs.Except(controllable)
                    .Where(input =>
                        requests.Exists(request => graph.Reads(request, LeafKinds.Current))
                        || !Readable.ContainsKey(input)
                    ),
            ],
            Assumptions = [.. _circuit.Justice.Select(own => _flat[own])],
            Goal = _flat[_goal],
        };
    }

    public Game Game { get; }

    public Dictionary<Literal, Pin> Readable =>
        field ??= _specification
            .Plant.Ports.SelectMany(port =>
                port.Signal.Bits.Select((_, bit) => new Pin(port, bit))
                    .Concat(port.Requested.Select((_, bit) => new Pin(port, bit, IsRequest: true)))
            )
            .ToDictionary(pin => pin.Leaf);

    /// <summary>The design's own state variables.</summary>
    public List<Signal> StateVariables
    {
        get
        {
            HashSet<Literal> latches = [.. _circuit.Latches.Select(latch => latch.Current).Except(Game.Requests)];
            return [.. _circuit.Signals.Where(signal => signal.Bits.Count > 0 && signal.Bits.All(latches.Remove))];
        }
    }

    /// <summary>The ports that can affect some of the requirements.</summary>
    public IEnumerable<Port> PortsAffecting(IEnumerable<ObservedClause> requirements)
    {
        var leaves = Game.Netlist.Influences(
            requirements.SelectMany(own => (Literal[])[_flat[own.Error], _flat[own.Recurs]])
        );
        return _specification.Plant.Ports.Where(port => port.Signal.Bits.Any(leaves.Contains));
    }

    /// <summary>Each register's name. An observer's is made from that of its clause.</summary>
    public Dictionary<int, string> Names()
    {
        var names = _flat.Names();
        _turn.Index().ToList().ForEach(own => names[own.Item.Current.Node] = $"turn_{own.Index}");
        foreach (var own in _specification.Assumptions.Concat(_requirements))
        {
            var unnamed = Game
                .Netlist.Influences(_flat[own.Error], _flat[own.Recurs])
                .Where(leaf => !names.ContainsKey(leaf.Node))
                .OrderBy(leaf => leaf.Node)
                .ToList();
            unnamed
                .Index()
                .ToList()
                .ForEach(leaf =>
                    names[leaf.Item.Node] =
                        $"{own.Clause.Name}{(_specification.Assumptions.Contains(own) ? "_assumed" : "")}_{leaf.Index}"
                );
        }

        return names;
    }

    public ControllerLogic LogicOf(Strategy strategy)
    {
        var names = strategy.Memory.Count == 0 ? [] : Names();
        var read = strategy
            .Graph.Support([
                .. strategy.Values.Values,
                .. strategy.Memory.Select(register => register.Next),
                .. Game.Requests,
            ])
            .Except(Game.Controllable)
            .ToHashSet();
        return new ControllerLogic(
            strategy.Graph,
            [.. Readable.Values.Where(pin => read.Contains(pin.Leaf))],
            [.. _specification.Outputs.Select(pin => (pin, strategy.Values[pin.Leaf]))],
            [
                .. strategy.Memory.Select(register =>
                    (names.GetValueOrDefault(register.Current.Node, "memory"), register)
                ),
            ]
        );
    }

    /// <summary>A play, replayed; null if what plays no part in it takes too long to repeat.</summary>
    public Trace? TraceOf(Play play, Budget budget)
    {
        if (Closed(play) is not { } whole)
        {
            return null;
        }

        var blank = _requirements[0].Clause.Property with { Premises = [] };
        var property = whole.Loop is null
            ? blank with
            {
                Kind = PropertyKind.Invariant,
                Formula = Formula.Atom(!_bad),
            }
            : blank with
            {
                Kind = PropertyKind.Ltl,
                Formula = Formula.Always(Formula.Eventually(Formula.Atom(_goal))),
            };
        return Refutation.Verify(
            _circuit,
            property,
            new Counterexample(_flat.ToRun(whole.Stimulus, whole.Loop), []),
            budget,
            "The environment plays its winning strategy here. The controller holds out as long as it can, and any other answer loses too."
        );
    }

    /// <summary>A play that is still going on, replayed.</summary>
    public Trace TraceOf(Stimulus stimulus, Budget budget) =>
        new Replay(_circuit, _flat.ToRun(stimulus), [], budget).ToTrace(
            _circuit.ShowsCycles && stimulus.Inputs.Count > 0 ? stimulus.Inputs.Count : null
        );

    public List<string> BrokenIn(Valuation step) =>
        [.. _requirements.Where(own => step[_flat[own.Error]]).Select(own => own.Clause.Name)];

    /// <summary>One goal that recurs just if all do. A counter stays at the first that has not been met since it last went round.</summary>
    private Literal CountOff(ObserverLatches observer, List<Literal> goals)
    {
        var graph = observer.Graph;
        _turn.AddRange(
            Enumerable
                .Range(0, goals.Count < 2 ? 0 : int.Log2(goals.Count - 1) + 1)
                .Select(_ => observer.AddLatch(false))
        );
        var (isDue, next) = (Literal.False, new Literal[_turn.Count]);
        foreach (var (index, goal) in goals.Index())
        {
            isDue = graph.Or(
                isDue,
                graph.And(_turn.Select((latch, bit) => latch.Current.NegatedIf(((index >> bit) & 1) == 0)))
            );
            next =
            [
                .. next.Select(
                    (value, bit) => ((index >> bit) & 1) == 0 ? value : graph.Or(value, graph.And(isDue, !goal))
                ),
            ];
            isDue = graph.And(isDue, goal);
        }

        _turn.Zip(next).ToList().ForEach(pair => observer.Assign(pair.First, pair.Second));
        return goals.Count == 0 ? Literal.True : isDue;
    }

    /// <summary>Goes round a play's loop until the registers that the game left out repeat too.</summary>
    private Play? Closed(Play play)
    {
        if (play is not { Loop: int loop, Stimulus: var (initial, inputs) })
        {
            return play;
        }

        var (registers, steps) = (Game.Netlist.Registers, new List<HashSet<int>>());
        HashSet<int> state =
        [
            .. registers
                .Where(register => register.Initial ?? initial.Contains(register.Current.Node))
                .Select(register => register.Current.Node),
        ];
        Dictionary<HashSet<int>, int> starts = new(HashSet<int>.CreateSetComparer());
        for (
            int position = 0;
            position != loop || starts.TryAdd(state, steps.Count);
            position = position + 1 < inputs.Count ? position + 1 : loop
        )
        {
            if (steps.Count > LongestPlay)
            {
                return null;
            }

            steps.Add(inputs[position]);
            Valuation values = new(_flat.Graph, leaf => state.Contains(leaf.Node) || steps[^1].Contains(leaf.Node));
            state = [.. registers.Where(register => values[register.Next]).Select(register => register.Current.Node)];
        }

        return new Play(new Stimulus(initial, steps), starts[state]);
    }
}
