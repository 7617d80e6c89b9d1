using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>Lets a person play the losing side of a game: the environment against the controller's gates, or the controller against the counter-strategy.</summary>
internal sealed class InteractivePlay : IDisposable
{
    private const int WidestDial = 6;

    private readonly GameEncoding _contest;
    private readonly Arena _arena;
    private readonly GameSolution _solution;
    private readonly List<Signal> _asked;
    private readonly List<Signal> _given;

    public InteractivePlay(ControlProblem specification, Budget budget)
    {
        _contest = new GameEncoding(specification, specification.Requirements);
        var (game, tactic) = (_contest.Game, SolverConfiguration.All[0]);
        _arena = new Arena(game, tactic.Order(game), hasSpares: true, tactic.Sifting, budget);
        _solution = GameSolution.Of(
            _arena,
            game.Netlist.Graph,
            new SolutionRequest { Play = true, Readable = _contest.Readable.Keys.ToHashSet() },
            abstracts: false,
            () => { },
            () => { }
        );

        // A variable that nothing assigns is chosen a step before it has its value.
        var next = game.Netlist.Registers.ToDictionary(register => register.Current, register => register.Next);
        IEnumerable<Signal> DialsOf(Signal signal) =>
            signal.Bits.Count <= WidestDial
                ? [signal]
                : signal.Bits.Select(
                    (bit, index) => new Signal($"{signal.Name}, bit {index}", [bit], code => $"{code}", signal.Place)
                );
        _given = [.. specification.Controlled.Select(port => port.Signal).SelectMany(DialsOf)];
        _asked =
        [
            .. specification
                .Plant.Ports.Select(port =>
                    port.Requested.Count == 0 ? port.Signal : port.Signal with { Bits = port.Requested }
                )
                .Select(own =>
                    own.Bits.All(next.ContainsKey)
                        ? own with
                        {
                            Name = $"next({own.Name})",
                            Bits = [.. own.Bits.Select(bit => next[bit])],
                        }
                        : own
                )
                .Where(own =>
                    own.Bits.Count > 0
                    && own.Bits.All(bit => _arena.Uncontrollable.Contains(bit) || game.Hidden.Contains(bit))
                )
                .SelectMany(DialsOf),
        ];
    }

    private Netlist Netlist => _arena.Game.Netlist;

    /// <summary>Plays some moves from the start. Each has a value for some of the dials.</summary>
    public MatchState Play(IReadOnlyList<IReadOnlyDictionary<string, string>> moves)
    {
        var (opponent, dials, registers) = (
            _solution.Opponent,
            _solution.IsWon ? _asked : _given,
            Netlist.Registers.Select(register => register.Current).ToList()
        );
        var (state, turn, remark, isOver) = (
            opponent?.Start
                ?? _arena.Pick(
                    (_arena.Initial & _arena.Allowed) is { IsFalse: false } started ? started : _arena.Initial,
                    registers
                ),
            0,
            "",
            false
        );
        Stimulus stimulus = new([.. SetIn(state, registers)], []);
        Random random = new(0);
        foreach (var move in moves.TakeWhile(_ => !isOver))
        {
            var chosen = _arena.Manager.Conjoin([
                .. dials.Where(dial => move.ContainsKey(dial.Name)).Select(dial => CubeOf(dial, move[dial.Name])),
            ]);
            if (
                (opponent is null ? Filtered(state & chosen, random) : opponent.Answered(state, turn, chosen))
                is not { IsFalse: false } step
            )
            {
                remark = "The assumptions rule that move out. ";
                break;
            }

            stimulus.Inputs.Add(SetIn(step, Netlist.Inputs));
            HashSet<int> set = [.. SetIn(state, registers), .. stimulus.Inputs[^1]];
            Valuation values = new(Netlist.Graph, leaf => set.Contains(leaf.Node));
            var broken = _contest.BrokenIn(values);
            (isOver, turn) = (broken.Count > 0, opponent?.TurnAfter(step, turn) ?? 0);
            remark =
                isOver ? $"That breaks {string.Join(", ", broken)}."
                : opponent is null ? $"The controller gives {Spelt(_given, values)}."
                : "";
            state = _arena.Manager.Cube(
                registers.ConvertAll(_arena.VariableOf),
                [.. Netlist.Registers.Select(register => values[register.Next])]
            );
        }

        if (
            opponent is not null
            && !isOver
            && SetIn(opponent.Offer(state, turn).Offered, Netlist.Inputs) is var offered
        )
        {
            remark +=
                $"The environment chooses {Spelt(_asked, new Valuation(Netlist.Graph, leaf => offered.Contains(leaf.Node)))}.";
        }

        return new MatchState(
            _solution.IsWon,
            _contest.TraceOf(stimulus, _arena.Budget),
            dials.ConvertAll(dial => new PlayerInput(dial.Name, [.. ValuesOf(dial).Distinct()])),
            stimulus.Inputs.Count,
            remark.TrimEnd(),
            isOver
        );
    }

    public void Dispose() => _arena.Dispose();

    private static IEnumerable<string> ValuesOf(Signal dial) =>
        dial.Form?.Values ?? Enumerable.Range(0, 1 << dial.Bits.Count).Select(code => dial.Format(code));

    private static string Spelt(List<Signal> signals, Valuation values) =>
        signals.Count == 0
            ? "nothing that can be seen"
            : string.Join(", ", signals.Select(own => $"{own.Name} = {own.ValueIn(values)}"));

    private HashSet<int> SetIn(Bdd cube, IReadOnlyList<Literal> leaves) =>
        [
            .. leaves
                .Zip(cube.LeastAssignment([.. leaves.Select(_arena.VariableOf)]))
                .Where(pair => pair.Second)
                .Select(pair => pair.First.Node),
        ];

    private Bdd CubeOf(Signal dial, string value) =>
        ValuesOf(dial).ToList().IndexOf(value) is >= 0 and int code
            ? _arena.Manager.Cube(
                [.. dial.Bits.Select(_arena.VariableOf)],
                [.. dial.Bits.Select((_, bit) => ((code >> bit) & 1) == 1)]
            )
            : _arena.Manager.False;

    /// <summary>A whole step, with the controller's answer. What the person has left open is chosen at random.</summary>
    private Bdd Filtered(Bdd asked, Random random)
    {
        Bdd Settled(Bdd steps, IEnumerable<Literal> leaves) =>
            leaves.Aggregate(steps, (kept, leaf) =>
                (kept & _arena.Of(leaf.NegatedIf(random.Next(2) == 0))) is { IsFalse: false } narrower ? narrower : kept
            );
        var step = Settled(asked & _arena.Allowed, _arena.Uncontrollable);
        var set = step.IsFalse
            ? []
            : SetIn(step, [.. _arena.Uncontrollable, .. Netlist.Registers.Select(register => register.Current)]);
        foreach (var output in _arena.Game.Controllable)
        {
            bool isSet = new Valuation(_solution.Strategy!.Graph, leaf => set.Contains(leaf.Node))[
                _solution.Strategy.Values[output]
            ];
            set.UnionWith(isSet ? [output.Node] : []);
            step &= _arena.Of(output.NegatedIf(!isSet));
        }

        return Settled(step, _arena.Game.Hidden);
    }
}
