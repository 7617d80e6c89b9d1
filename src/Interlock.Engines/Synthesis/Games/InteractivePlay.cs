using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Lets a person play the losing side of a game: the environment against the controller's gates, or the controller
/// against the counter-strategy.
/// </summary>
internal sealed class InteractivePlay : IDisposable
{
    /// <summary>A wider signal has too many values for a menu, and is set bit by bit.</summary>
    private const int MostBitsPerInput = 6;

    private readonly GameEncoding _encoding;
    private readonly Arena _arena;
    private readonly GameSolution _solution;
    private readonly List<Signal> _controllerInputs;
    private readonly List<Signal> _environmentInputs;

    private InteractivePlay(ControlProblem problem, GameEncoding encoding, Arena arena, GameSolution solution)
    {
        _encoding = encoding;
        _arena = arena;
        _solution = solution;
        _controllerInputs = [.. problem.Controlled.SelectMany(port => SplitIfWide(port.Signal))];
        _environmentInputs = [.. EnvironmentSignals(problem.Plant, arena).SelectMany(SplitIfWide)];
    }

    private Netlist Netlist => _arena.Game.Netlist;

    /// <summary>Solves the game, and keeps its arena for the moves to come.</summary>
    public static InteractivePlay Start(ControlProblem problem, Budget budget)
    {
        var encoding = GameEncoding.Of(problem, problem.Requirements);
        var game = encoding.Game;
        var configuration = SolverConfiguration.All[0];
        Arena arena = new(game, configuration.Order(game), hasNextVariables: true, configuration.Sifting, budget);
        SolutionRequest request = new() { WantsPlay = true, Readable = encoding.Readable.Keys.ToHashSet() };
        var solution = new ArenaSolver(arena, game.Netlist.Graph, request).Solve(usesAbstraction: false);
        return new InteractivePlay(problem, encoding, arena, solution);
    }

    /// <summary>Plays some moves from the start. Each gives values to some of the person's inputs, by name.</summary>
    public MatchState Play(IReadOnlyList<IReadOnlyDictionary<string, string>> moves)
    {
        var opponent = _solution.CounterStrategy;
        var playerInputs = _solution.IsWon ? _environmentInputs : _controllerInputs;
        var state = opponent?.Start ?? PickInitialState();
        int turn = 0;
        string remark = "";
        bool isOver = false;
        Stimulus stimulus = new(TrueNodes(state, _arena.Registers), []);

        // Each call plays from the start, so the seed is fixed for earlier moves to come out the same.
        Random random = new(0);
        foreach (var move in moves.TakeWhile(_ => opponent?.IsBlocked(state) != true))
        {
            var chosen = CubeOf(move, playerInputs);
            var step = opponent is null
                ? StepWithController(state & chosen, random)
                : opponent.StepWithAnswer(state, turn, chosen);
            if (step.IsFalse)
            {
                remark = "The assumptions rule that move out. ";
                break;
            }

            stimulus.Inputs.Add(TrueNodes(step, Netlist.Inputs));
            var values = ValuationOf([.. TrueNodes(state, _arena.Registers), .. stimulus.Inputs[^1]]);
            var broken = _encoding.RequirementsBrokenIn(values);
            if (broken.Count > 0)
            {
                remark = $"That breaks {string.Join(", ", broken)}.";
                isOver = true;
                break;
            }

            remark = opponent is null ? $"The controller gives {Describe(_controllerInputs, values)}." : "";
            turn = opponent?.TurnAfter(step, turn) ?? 0;
            state = _arena.Manager.Cube(
                _arena.Registers.ConvertAll(_arena.VariableOf),
                [.. Netlist.Registers.Select(register => values[register.Next])]
            );
        }

        if (opponent is not null && !isOver && opponent.IsBlocked(state))
        {
            remark = "From here, no run reaches the marked states any more.";
            isOver = true;
        }
        else if (opponent is not null && !isOver)
        {
            var values = ValuationOf(TrueNodes(opponent.MoveIn(state, turn).Cube, Netlist.Inputs));
            remark += $"The environment chooses {Describe(_environmentInputs, values)}.";
        }

        return new MatchState(
            _solution.IsWon,
            _encoding.TraceOf(stimulus, _arena.Budget),
            playerInputs.ConvertAll(input => new PlayerInput(input.Name, [.. ValuesOf(input).Distinct()])),
            stimulus.Inputs.Count,
            remark.TrimEnd(),
            isOver
        );
    }

    public void Dispose() => _arena.Dispose();

    private static IEnumerable<Signal> EnvironmentSignals(Plant plant, Arena arena)
    {
        var next = arena.Game.Netlist.Registers.ToDictionary(register => register.Current, register => register.Next);
        foreach (var port in plant.Ports)
        {
            var signal = port.Requested.Count == 0 ? port.Signal : port.Signal with { Bits = port.Requested };

            // A variable that nothing assigns is chosen a step before it has its value.
            if (signal.Bits.All(next.ContainsKey))
            {
                signal = signal with
                {
                    Name = $"next({signal.Name})",
                    Bits = [.. signal.Bits.Select(bit => next[bit])],
                };
            }

            bool isEnvironments = signal.Bits.All(bit =>
                arena.Uncontrollable.Contains(bit) || arena.Game.Hidden.Contains(bit)
            );
            if (signal.Bits.Count > 0 && isEnvironments)
            {
                yield return signal;
            }
        }
    }

    private static IEnumerable<Signal> SplitIfWide(Signal signal)
    {
        if (signal.Bits.Count <= MostBitsPerInput)
        {
            return [signal];
        }

        return signal.Bits.Select(
            (bit, index) => new Signal($"{signal.Name}, bit {index}", [bit], code => $"{code}", signal.Place)
        );
    }

    /// <summary>The values of an input in words, in the order of their codes.</summary>
    private static IEnumerable<string> ValuesOf(Signal input) =>
        input.Form?.Values ?? Enumerable.Range(0, 1 << input.Bits.Count).Select(code => input.Format(code));

    private static string Describe(List<Signal> signals, Valuation values) =>
        signals.Count == 0
            ? "nothing that can be seen"
            : string.Join(", ", signals.Select(signal => $"{signal.Name} = {signal.ValueIn(values)}"));

    private Bdd PickInitialState()
    {
        var allowed = _arena.Initial & _arena.AllowedSteps;
        return _arena.Pick(allowed.IsFalse ? _arena.Initial : allowed, _arena.Registers);
    }

    private HashSet<int> TrueNodes(Bdd cube, IReadOnlyList<Literal> leaves) =>
        [.. _arena.TrueLeaves(cube, leaves).Select(leaf => leaf.Node)];

    private Valuation ValuationOf(HashSet<int> trueNodes) => new(Netlist.Graph, leaf => trueNodes.Contains(leaf.Node));

    private Bdd CubeOf(IReadOnlyDictionary<string, string> move, List<Signal> inputs)
    {
        var given = inputs.Where(input => move.ContainsKey(input.Name));
        return _arena.Manager.Conjoin([.. given.Select(input => CubeOf(input, move[input.Name]))]);
    }

    private Bdd CubeOf(Signal input, string value)
    {
        int code = ValuesOf(input).ToList().IndexOf(value);
        if (code < 0)
        {
            return _arena.Manager.False;
        }

        return _arena.Manager.Cube(
            [.. input.Bits.Select(_arena.VariableOf)],
            [.. input.Bits.Select((_, bit) => ((code >> bit) & 1) == 1)]
        );
    }

    /// <summary>
    /// A whole step, with the controller's answer. What the person has left open is chosen at random.
    /// </summary>
    private Bdd StepWithController(Bdd move, Random random)
    {
        var step = FixAtRandom(move & _arena.AllowedSteps, _arena.Uncontrollable, random);
        var trueNodes = step.IsFalse ? [] : TrueNodes(step, [.. _arena.Uncontrollable, .. _arena.Registers]);
        var strategy = _solution.Strategy!;
        foreach (var output in _arena.Game.Controllable)
        {
            // An output may read the ones before it, so each needs a fresh valuation.
            Valuation values = new(strategy.Graph, leaf => trueNodes.Contains(leaf.Node));
            bool isSet = values[strategy.Functions[output]];
            if (isSet)
            {
                trueNodes.Add(output.Node);
            }

            step &= _arena.Convert(output.NegatedIf(!isSet));
        }

        return FixAtRandom(step, _arena.Game.Hidden, random);
    }

    private Bdd FixAtRandom(Bdd steps, IEnumerable<Literal> leaves, Random random)
    {
        foreach (var leaf in leaves)
        {
            var narrower = steps & _arena.Convert(leaf.NegatedIf(random.Next(2) == 0));
            if (!narrower.IsFalse)
            {
                steps = narrower;
            }
        }

        return steps;
    }
}
