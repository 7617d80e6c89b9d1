using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>What is wanted of a game besides its winner.</summary>
internal sealed record SolutionRequest
{
    public bool Warnings { get; init; }

    public bool Play { get; init; }

    /// <summary>If a strategy is wanted, the leaves that it can read.</summary>
    public IReadOnlySet<Literal>? Readable { get; init; }

    /// <summary>The strategy may copy the game's gates, where that takes fewer than logic of its own.</summary>
    public bool SharesGates { get; init; }

    /// <summary>The variables to list the winning states by.</summary>
    public IReadOnlyList<Signal> Shown { get; init; } = [];
}

/// <summary>Who wins a game, and how.</summary>
internal sealed record GameSolution(bool IsWon)
{
    private const int MostListed = 16;

    /// <summary>The work that is spent on the reachable states, which only make the logic smaller.</summary>
    private const long ForReachability = 3_000_000;

    public Play? Play { get; private init; }

    /// <summary>The environment's strategy, for as long as the arena lasts.</summary>
    public CounterStrategy? Opponent { get; private init; }

    public Strategy? Strategy { get; private init; }

    public IReadOnlyList<string> WinningStates { get; private init; } = [];

    /// <summary>No play meets the assumptions.</summary>
    public bool IsVacuous { get; private init; }

    /// <summary>The controller can keep the environment from meeting them.</summary>
    public bool Thwarts { get; private init; }

    /// <summary>Solves a game.</summary>
    /// <param name="arena">The game.</param>
    /// <param name="first">The graph of the first game.</param>
    /// <param name="wishes">What is wanted.</param>
    /// <param name="abstracts">Whether to track registers only as they come to matter.</param>
    /// <param name="roundEnded">Called after each round of a safety game that tracks all registers.</param>
    /// <param name="decided">Called once the winner is known.</param>
    public static GameSolution Of(
        Arena arena,
        Aig first,
        SolutionRequest wishes,
        bool abstracts,
        Action roundEnded,
        Action decided
    )
    {
        List<Bdd>? rounds = wishes.Play ? [arena.Manager.True] : null;
        SafetyGame safety = new(arena);
        bool isSafe = !abstracts
            ? safety.SolveAfresh(rounds, roundEnded)
            : safety.Solve(
                rounds,
                takesAnyWin: arena.Game.Goal == Literal.True
                    && (wishes.Readable is null || arena.Game.Requests.Count == 0)
                    && (!wishes.Warnings || arena.Allowed.IsTrue)
            );
        var (safeRounds, liveness) = (
            rounds?.Count ?? 0,
            isSafe && arena.Game.Goal != Literal.True ? new LivenessGame(arena, safety) : null
        );
        bool isWon = liveness?.Solve(rounds) ?? isSafe;
        decided();
        if (!isWon || (!wishes.Warnings && wishes.Readable is null))
        {
            var opponent =
                isWon || rounds is null ? null : new CounterStrategy(arena, safety.Bad, rounds, safeRounds, liveness);
            return new GameSolution(isWon) { Opponent = opponent, Play = opponent?.Run() };
        }

        var (plays, winning) = (new CooperativePlays(arena), liveness?.Winning ?? safety.Winning);
        var supervisor = liveness is null ? safety.Safe : Gentlest(arena, plays, safety, liveness);
        var live = arena.Allowed.IsTrue && arena.Game.Assumptions.Count == 0 ? null : plays.Fair(arena.Allowed);
        var solution = new GameSolution(true)
        {
            IsVacuous = live?.Intersects(arena.Initial) == false,
            Thwarts = live is not null && plays.Thwarts(supervisor, live),
        };
        return wishes.Readable is null
            ? solution
            : solution with
            {
                WinningStates =
                    wishes.Shown.Count == 0
                        ? []
                        : arena.Within(ForReachability, () =>
                            Listed(arena, winning & plays.Occurring(arena.Allowed - safety.Bad), wishes.Shown, first)
                        ) ?? [],
                Strategy = Strategy.Of(
                    arena,
                    supervisor,
                    arena.Within(ForReachability, () => plays.Reachable(arena.Allowed & supervisor)) ?? winning,
                    first.Clone(),
                    wishes.Readable,
                    wishes.SharesGates
                ),
            };
    }

    /// <summary>Joins the wins of two independent parts of a game.</summary>
    public GameSolution Beside(GameSolution later) => later with { Strategy = Strategy?.Beside(later.Strategy!) };

    /// <summary>A filter that only keeps winning possible often meets the goal as it is. Only if it does not is progress forced.</summary>
    private static Bdd Gentlest(Arena arena, CooperativePlays plays, SafetyGame safety, LivenessGame liveness)
    {
        var staying = safety.Safe & arena.Ensuring(arena.Into(liveness.Winning));
        staying &= new Supervisor(arena, staying).Choices;
        var steps = arena.Allowed & staying;
        return plays.Leading(steps, plays.Fair(steps - arena.Of(arena.Game.Goal))).Intersects(arena.Initial)
            ? liveness.Progress
            : staying;
    }

    private static List<string> Listed(Arena arena, Bdd states, IReadOnlyList<Signal> variables, Aig first)
    {
        var (game, listed) = (arena.Game, new List<string>());
        List<Signal> shown = [.. variables.Where(signal => signal.Bits.All(bit => game.CopyOf(bit) is not null))];
        List<Literal> leaves =
        [
            .. shown
                .SelectMany(signal => signal.Bits)
                .Select(bit => Literal.OfNode(game.CopyOf(bit)!.Value.Node))
                .Where(leaf => !leaf.IsConstant)
                .Distinct(),
        ];
        while (!states.IsFalse && listed.Count <= MostListed)
        {
            var state = arena.Pick(states, Enumerable.Reverse(leaves));
            HashSet<Literal> set =
            [
                .. shown
                    .SelectMany(signal => signal.Bits)
                    .Where(bit => state.Intersects(arena.Of(game.CopyOf(bit)!.Value))),
            ];
            Valuation values = new(first, set.Contains);
            listed.Add(string.Join(", ", shown.Select(signal => $"{signal.Name} = {signal.ValueIn(values)}")));
            states -= state;
        }

        return shown.Count == 0 || listed.Count > MostListed ? [] : listed;
    }
}
