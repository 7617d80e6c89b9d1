using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>A play that the environment wins. With a loop, the inputs from there on repeat for ever.</summary>
internal sealed record Play(Stimulus Stimulus, int? Loop);

/// <summary>
/// Plays the environment's strategy against a controller that holds out as long as it can. A state was lost in some round; the environment
/// picks inputs to which that round had no answer, and for liveness serves its assumptions in turn.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="bad">The bad steps.</param>
/// <param name="rounds">All states, and then those left after each round.</param>
/// <param name="safeRounds">How many of those belong to the safety game.</param>
/// <param name="liveness">The liveness game, if it came to that.</param>
internal sealed class CounterStrategy(Arena arena, Bdd bad, List<Bdd> rounds, int safeRounds, LivenessGame? liveness)
{
    private readonly Dictionary<(int Round, int Turn), List<Bdd>> _waiting = [];

    public Bdd Start =>
        arena.Pick(arena.Initial - rounds[^1], arena.Game.Netlist.Registers.Select(register => register.Current));

    public Play Run()
    {
        var (netlist, manager) = (arena.Game.Netlist, arena.Manager);
        List<Literal> registers = [.. netlist.Registers.Select(register => register.Current)];
        HashSet<int> SetIn(Bdd cube, IReadOnlyList<Literal> leaves) =>
            [
                .. leaves
                    .Zip(cube.LeastAssignment([.. leaves.Select(arena.VariableOf)]))
                    .Where(pair => pair.Second)
                    .Select(pair => arena.Game.OriginOf(pair.First).Node),
            ];
        var (state, turn) = (Start, 0);
        Stimulus stimulus = new(SetIn(state, registers), []);
        Dictionary<(string State, int Turn), int> seen = [];
        while (
            (string.Join(' ', SetIn(state, registers)), turn) is var position
            && seen.TryAdd(position, stimulus.Inputs.Count)
        )
        {
            var step = Step(state, turn);
            stimulus.Inputs.Add(SetIn(step, netlist.Inputs));
            if (step.Intersects(bad))
            {
                return new Play(stimulus, null);
            }

            turn = TurnAfter(step, turn);
            state = manager.Cube(registers.ConvertAll(arena.VariableOf), arena.Functions.ConvertAll(step.Intersects));
        }

        return new Play(stimulus, seen[(string.Join(' ', SetIn(state, registers)), turn)]);
    }

    /// <summary>The assumption to serve next.</summary>
    public int TurnAfter(Bdd step, int turn) =>
        liveness is not null && step.Intersects(liveness.Assumptions[turn])
            ? (turn + 1) % liveness.Assumptions.Count
            : turn;

    /// <summary>The environment's move in a state, and the steps that it keeps the controller from.</summary>
    public (Bdd Offered, Bdd Good) Offer(Bdd state, int turn)
    {
        var (into, round) = (arena.IntoFrom(state), rounds.FindIndex(left => !left.Intersects(state)));
        var good =
            (round < safeRounds ? into(rounds[round - 1]) : Progressing(state, into, round, turn))
            - bad.Restrict(state);
        return (state & arena.Pick(state & arena.Unanswered(state & arena.Ensuring(good)), arena.Uncontrollable), good);
    }

    /// <summary>The whole step with one of some answers; none if none is possible.</summary>
    public Bdd Answered(Bdd state, int turn, Bdd answers) =>
        Offer(state, turn) is var (offered, good) && (offered & answers & arena.Possible) is { IsFalse: false } possible
            ? Completed(offered, possible, good)
            : arena.Manager.False;

    private Bdd Step(Bdd state, int turn)
    {
        var (game, into, round) = (
            arena.Game,
            arena.IntoFrom(state),
            rounds.FindIndex(left => !left.Intersects(state))
        );
        var (offered, good) = Offer(state, turn);
        var answers = rounds[..round]
            .AsEnumerable()
            .Reverse()
            .Select(left => offered & arena.Ensuring(into(left) - bad.Restrict(state)))
            .FirstOrDefault(some => !some.IsFalse)
            ?? offered & arena.Possible;
        answers = game
            .Controllable.Zip(game.Requests)
            .Aggregate(answers, (kept, pair) =>
                kept - (arena.Of(pair.First) ^ arena.Of(pair.Second)) is { IsFalse: false } passed ? passed : kept
            );
        return Completed(offered, answers, good);
    }

    private Bdd Completed(Bdd offered, Bdd answers, Bdd good)
    {
        var answered = offered & arena.Pick(answers, arena.Game.Controllable);
        return answered & arena.Pick((answered & arena.Allowed) - good, arena.Game.Hidden);
    }

    private Bdd Progressing(Bdd state, Func<Bdd, Bdd> into, int round, int turn)
    {
        var (hopeful, kept, assumption) = (rounds[round - 1], rounds[round], liveness!.Assumptions[turn]);
        if (!_waiting.TryGetValue((round, turn), out var waiting))
        {
            _waiting[(round, turn)] = waiting = [
                .. liveness.Waiting(hopeful, liveness.Advancing(arena.Into, hopeful, kept), assumption),
            ];
        }

        return liveness.Advancing(into, hopeful, kept) | (into(waiting.FindLast(state.Intersects)!) - assumption);
    }
}
