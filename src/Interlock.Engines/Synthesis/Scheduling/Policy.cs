using System.Globalization;
using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>A schedule and its recoveries as a rule for each state: as a table, and as gates.</summary>
internal sealed class Policy
{
    private const int MostValuesNamed = 32;

    private readonly Circuit _circuit;
    private readonly List<Signal> _variables;
    private readonly List<Signal> _choices;
    private readonly int _furtherFaults;

    /// <summary>By the state and the number of further faults so far. On the cycle and in the lead-in, that is 0.</summary>
    private readonly OrderedDictionary<
        (string State, int Struck),
        (string Phase, Transition Step, long? CostLeft)
    > _rules = [];

    public Policy(
        WeightedSystem system,
        IReadOnlyList<Transition> leadIn,
        IReadOnlyList<Transition> cycle,
        IEnumerable<RecoveryStep> recoveries,
        int furtherFaults
    )
    {
        (_circuit, _variables, _furtherFaults) = (system.Circuit, system.Circuit.StateVariables(), furtherFaults);
        leadIn.ToList().ForEach(step => _rules[(step.From, 0)] = ("lead-in", step, null));
        cycle.ToList().ForEach(step => _rules[(step.From, 0)] = ("cycle", step, null));
        recoveries
            .ToList()
            .ForEach(own => _rules[(own.Step.From, furtherFaults - own.FaultsLeft)] = ("recovery", own.Step, own.Cost));
        var (inputs, open) = (_circuit.InputVariables(), new HashSet<Signal>());
        foreach (var (_, step, _) in _rules.Values)
        {
            List<Literal> given = [.. inputs.SelectMany(input => input.Bits)];
            var source =
                system.SetOf(step.From)
                & system.Manager.Cube(
                    given.ConvertAll(system.Encoding.VariableOf),
                    given.ConvertAll(leaf => step.Move.Inputs.Contains(leaf.Node))
                );
            var (steps, writes) = (
                system.Moves.Find(kind => kind.Transition.Process == step.Move.Process)!.Transition.StepsFrom(source),
                _circuit.Processes[step.Move.Process].Writes
            );
            HashSet<Literal> free =
            [
                .. writes
                    .Where(latch =>
                        system.Manager.Variable(system.Encoding.VariableOf(latch.Next)) is var next
                        && steps.Intersects(next)
                        && steps.Intersects(!next)
                    )
                    .Select(latch => latch.Current),
            ];
            open.UnionWith(_variables.Where(variable => variable.Bits.Any(free.Contains)));
        }

        _choices =
        [
            .. inputs,
            .. _variables
                .Where(open.Contains)
                .Select(own =>
                    own with
                    {
                        Name = $"next({own.Name})",
                        Bits = [.. own.Bits.Select(bit => new Latch(bit).Next)],
                    }
                ),
        ];
    }

    public DecisionTable Table() =>
        new(
            _variables.ConvertAll(own => own.Name),
            _choices.ConvertAll(own => own.Name),
            [
                .. _rules.Select(rule =>
                {
                    var (step, values) = (rule.Value.Step, During(rule.Value.Step));
                    int next = _rules.IndexOf((step.To, rule.Key.Struck)) is >= 0 and int same
                        ? same
                        : _rules.IndexOf((step.To, 0));
                    return new Decision(
                        rule.Value.Phase,
                        rule.Key.Struck,
                        _variables.ConvertAll(own => own.ValueIn(values)),
                        Timetable.ActionOf(_circuit, step),
                        _choices.ConvertAll(own => own.ValueIn(values)),
                        step.Price,
                        rule.Value.CostLeft,
                        next < 0 ? null : next
                    );
                }),
            ]
        );

    /// <summary>Gates that read the state and give the move. They are tried on every rule before they are handed out.</summary>
    public Controller Logic(string name)
    {
        var graph = _circuit.Graph.Clone();
        Signal Fresh(string own, int most) =>
            new(
                own,
                [.. Enumerable.Range(0, most == 0 ? 0 : int.Log2(most) + 1).Select(_ => graph.AddInput())],
                code => code.ToString(CultureInfo.InvariantCulture),
                default
            );
        static List<Pin> PinsOf(IEnumerable<Signal> signals) =>
            [
                .. signals
                    .Select(signal => new Port(signal, signal.Name))
                    .SelectMany(port => port.Signal.Bits.Select((_, bit) => new Pin(port, bit))),
            ];
        var (struck, action) = (Fresh("further_faults", _furtherFaults), Fresh("action", _circuit.Processes.Count - 1));
        List<Pin> inputs = PinsOf([.. _variables, struck]),
            outputs = PinsOf([
                Fresh("known", 1),
                action,
                .. _choices.Select(own => own with { Bits = [.. own.Bits.Select(_ => graph.AddInput())] }),
            ]);
        static IEnumerable<bool> BitsOf(int number, Signal signal) =>
            signal.Bits.Select((_, bit) => ((number >> bit) & 1) == 1);
        List<(bool[] Reads, bool[] Gives)> rows =
        [
            .. _rules.SelectMany(rule =>
                (rule.Value.Phase == "cycle" ? Enumerable.Range(0, _furtherFaults + 1) : [rule.Key.Struck]).Select(
                    count =>
                    {
                        var values = During(rule.Value.Step);
                        return (
                            (bool[])
                                [
                                    .. _variables.SelectMany(own => own.Bits).Select(bit => values[bit]),
                                    .. BitsOf(count, struck),
                                ],
                            (bool[])
                                [
                                    true,
                                    .. BitsOf(rule.Value.Step.Move.Process, action),
                                    .. _choices.SelectMany(own => own.Bits).Select(bit => values[bit]),
                                ]
                        );
                    }
                )
            ),
        ];
        var functions = Functions(graph, inputs, rows);
        foreach (var (reads, gives) in rows)
        {
            HashSet<Literal> set = [.. inputs.Where((_, index) => reads[index]).Select(pin => pin.Leaf)];
            Valuation values = new(graph, set.Contains);
            ScheduleCheck.Require(
                functions.Select(function => values[function]).SequenceEqual(gives),
                "has gates that differ from its table"
            );
        }

        return new Controller(name, new ControllerLogic(graph, inputs, [.. outputs.Zip(functions)], []))
        {
            DesignNames = _circuit.Names,
            Legend =
            [
                "It reads the state and gives the move to make. Where 'known' is false, the schedule has no move for the state.",
                .. action.Bits.Count == 0
                    ? []
                    : (string[])
                        [
                            $"action: {string.Join(", ", _circuit.Processes.Select((process, index) => $"{index} is {process.Name}"))}",
                        ],
                .. _variables
                    .Concat(_choices)
                    .Where(own => own.Bits.Count > 1)
                    .GroupBy(CodesOf)
                    .Select(alike => $"{string.Join(", ", alike.Select(own => own.Name))}: {alike.Key}"),
            ],
        };
    }

    private static string CodesOf(Signal signal) =>
        string.Join(
            ", ",
            (
                signal.Form?.Values
                ?? Enumerable
                    .Range(0, 1 << Math.Min(signal.Bits.Count, 10))
                    .Select(code => signal.Format(new BigInteger(code)))
            )
                .Take(MostValuesNamed + 1)
                .Select((value, code) => code < MostValuesNamed ? $"{code} is {value}" : "and so on")
        );

    /// <summary>The first output is true on the rows alone. The others may be anything elsewhere.</summary>
    private static List<Literal> Functions(Aig graph, List<Pin> inputs, List<(bool[] Reads, bool[] Gives)> rows)
    {
        int[] variables = [.. Enumerable.Range(0, inputs.Count)];
        using BddManager manager = new([.. variables.Select(variable => (int[])[variable])], new Budget());
        Bdd Where(Func<bool[], bool> gives) =>
            !manager.Conjoin([
                .. rows.Where(row => gives(row.Gives)).Select(row => !manager.Cube(variables, row.Reads)),
            ]);
        var known = Where(_ => true);
        return
        [
            .. Enumerable
                .Range(0, rows.Count == 0 ? 1 : rows[0].Gives.Length)
                .Select(output =>
                {
                    var function =
                        output == 0 ? known
                        : Where(gives => gives[output]) is var on && !on.Intersects(Where(gives => !gives[output]))
                            ? on.Restrict(known)
                        : throw new InputException(
                            DiagnosticCode.Unobservable,
                            null,
                            "the schedule makes different moves in states that no variable tells apart",
                            "it depends on a register that has no name, such as one that follows an assumption"
                        );
                    return manager.Inspector.Fold(
                        function.Edge,
                        Literal.True,
                        literal => !literal,
                        (variable, high, low) => graph.Ite(inputs[variable].Leaf, high, low)
                    );
                }),
        ];
    }

    private Valuation During(Transition step) =>
        Replay.ValuationAt(_circuit, Transition.ToRun(_circuit, step.From, [step]), 0);
}
