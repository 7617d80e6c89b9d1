using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Transforms;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// A plant under its assumptions, with a controller's gates beside it. The controlled ports are still free inputs, and
/// <see cref="Obeys"/> says that they have the controller's values. So one circuit has the steps that the controller
/// takes and those that it refuses. Where the controller keeps an exact copy of a latch, it reads that latch here.
/// </summary>
internal sealed class ControlledPlant
{
    private ControlledPlant(ControlProblem problem, ControllerLogic logic)
    {
        Problem = problem;
        Logic = logic;
    }

    public ControlProblem Problem { get; }

    public ControllerLogic Logic { get; }

    public required Circuit Circuit { get; init; }

    /// <summary>The controller's registers, on the circuit's latches.</summary>
    public required List<(Signal Variable, Register Register)> Memory { get; init; }

    /// <summary>The bits that the controller gives each port, as functions of its inputs and its memory.</summary>
    public required Dictionary<Port, Literal[]> Given { get; init; }

    /// <summary>The bits of ports that get their values only after the controller has moved.</summary>
    public required HashSet<Literal> Unseen { get; init; }

    /// <summary>Each controlled port has the value that the controller gives it.</summary>
    public required Literal Obeys { get; init; }

    /// <summary>The ports that the controller reads and does not set.</summary>
    public List<Port> Inputs =>
        field ??= [.. Logic.Inputs.Select(pin => pin.Port).Distinct().Except(Problem.Controlled)];

    public Flattening Flattening => field ??= new Flattening(Circuit);

    public static ControlledPlant Of(ControlProblem problem, GameEncoding encoding, Strategy strategy)
    {
        var logic = encoding.LogicOf(strategy);
        ObserverLatches observer = new(problem.Circuit.Graph.Clone());
        var graph = observer.Graph;
        RequireLawfulInputs(problem, observer);

        // A copy that has to guess may differ from its latch, and then so may all that follow it.
        HashSet<Latch> exact = strategy.Guessed.Count == 0 ? [.. problem.Circuit.Latches] : [];
        Dictionary<int, Latch> latches = [];
        foreach (var (_, register) in logic.Registers)
        {
            Latch original = new(register.Current);
            latches[register.Current.Node] = exact.Contains(original)
                ? original
                : observer.AddLatch(register.Initial == true);
        }

        var copy = ClosedLoop.CopyInto(graph, logic, latches);
        List<(Signal, Register)> memory = [];
        foreach (var (variable, register) in VariablesOfRegisters(problem.Plant, logic))
        {
            var latch = latches[register.Current.Node];
            Register placed = new(latch.Current, copy[register.Next], register.Initial == true);
            memory.Add((variable with { Bits = [latch.Current] }, placed));
            if (!exact.Contains(latch))
            {
                observer.Assign(latch, placed.Next);
            }
        }

        var given = problem.Controlled.ToDictionary(
            port => port,
            port => AsValueOfType(port.Signal with { Bits = [.. port.Signal.Bits.Select(bit => copy[bit])] }, graph)
        );
        var obeys = graph.And(given.SelectMany(output => output.Key.Signal.Bits.Zip(output.Value, graph.Iff)));
        return new ControlledPlant(problem, logic)
        {
            Circuit = observer.Attach(problem.Circuit),
            Memory = memory,
            Given = given,
            Unseen = [.. encoding.Game.Hidden.Where(encoding.Readable.ContainsKey)],
            Obeys = obeys,
        };
    }

    /// <summary>What the environment asks for at a port, under the name that traces give it.</summary>
    public static Signal? RequestOf(Port port) =>
        port.Requested.Count == 0 ? null : port.Signal with { Name = $"{port.Name}.requested", Bits = port.Requested };

    /// <summary>The game in which any value may be given, cut down to what some literals and the loop need.</summary>
    /// <param name="observed">Literals of the circuit.</param>
    /// <param name="budget">The limits.</param>
    public Arena Encode(IEnumerable<Literal> observed, Budget budget)
    {
        var whole = Flattening.Netlist;
        var ports = Problem.Controlled.Concat(Inputs).SelectMany(port => port.Signal.Bits.Concat(port.Requested));
        var memory = Memory.SelectMany(bit => new[] { bit.Register.Current, bit.Register.Next });
        List<Literal> roots = [.. observed.Select(literal => Flattening[literal]), Obeys, .. ports, .. memory];
        var cone = whole.Influences([whole.Constraint, .. roots]);
        var netlist = whole with
        {
            Inputs = [.. whole.Inputs.Where(cone.Contains)],
            Registers = [.. whole.Registers.Where(register => cone.Contains(register.Current))],
        };

        var outputs = Problem.Outputs.ConvertAll(pin => pin.Leaf);
        var seen = Problem.Plant.Ports.SelectMany(port => port.Signal.Bits.Concat(port.Requested)).Except(Unseen);
        Game game = new(netlist, outputs) { Hidden = [.. netlist.Inputs.Except(seen).Except(outputs)] };
        var order = GameOrder.Interleaved(game with { Assumptions = roots }).Union(cone);
        return new Arena(game, [.. order.Select(leaf => new[] { leaf })], true, SiftingPolicy.Thrifty, budget);
    }

    /// <summary>The environment meets its assumptions, and each input has a value of its type.</summary>
    private static void RequireLawfulInputs(ControlProblem problem, ObserverLatches observer)
    {
        TermGates gates = new(observer.Graph);
        var ports = problem.Plant.Ports;
        var inputs = ports.Select(port => port.Signal).Concat(ports.Select(RequestOf).OfType<Signal>());
        var areValid = inputs
            .Where(input => input.Bits.Count > 0 && observer.Graph.Reads(input.Bits[0], LeafKinds.Input))
            .Select(gates.IsValid);
        foreach (var condition in problem.Assumptions.Select(assumption => !assumption.Error).Concat(areValid))
        {
            if (condition != Literal.True)
            {
                observer.Require(condition);
            }
        }
    }

    /// <summary>A boolean for each register. One that copies a bit of the design is named after that.</summary>
    private static IEnumerable<(Signal, Register)> VariablesOfRegisters(Plant plant, ControllerLogic logic)
    {
        Dictionary<Literal, string> designNames = [];
        foreach (var variable in plant.Registers)
        {
            foreach (var (index, bit) in variable.Bits.Index())
            {
                designNames[bit] = variable.Bits.Count == 1 ? variable.Name : $"{variable.Name}[{index}]";
            }
        }

        HashSet<string> taken = [.. plant.Ports.Select(port => port.Name)];
        var type = TermBuilder.BooleanType;
        foreach (var (observerName, register) in logic.Registers)
        {
            string wanted = designNames.GetValueOrDefault(register.Current, observerName);
            string name = wanted;
            for (int number = 2; !taken.Add(name); number++)
            {
                name = $"{wanted}_{number}";
            }

            yield return (new Signal(name, [], code => type.Literals[(int)code], default) { Type = type }, register);
        }
    }

    /// <summary>
    /// A design may read a code that is none of a port's values as one of them, which the port's format then writes.
    /// </summary>
    private static Literal[] AsValueOfType(Signal given, Aig graph)
    {
        var isValid = new TermGates(graph).IsValid(given);
        if (isValid == Literal.True || given.Form?.Values?.ToList() is not { } texts)
        {
            return [.. given.Bits];
        }

        var type = given.Type!;
        bool IsValue(int code) =>
            type.NumberOf(code, given.Bits.Count) >= type.Low && type.NumberOf(code, given.Bits.Count) <= type.High;

        var codes = Enumerable.Range(0, texts.Count).ToLookup(IsValue);
        if (!codes[false].Any())
        {
            return [.. given.Bits];
        }

        int meant = codes[true].First(code => texts[code] == texts[codes[false].First()]);
        return [.. given.Bits.Select((bit, place) => graph.Ite(isValid, bit, Literal.Of(((meant >> place) & 1) == 1)))];
    }
}
