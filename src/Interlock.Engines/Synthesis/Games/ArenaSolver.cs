using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Solves one encoded game: its safety part, non-blocking, its liveness part, and then what the request asks for.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="originalGraph">The graph of the game before it was reduced.</param>
/// <param name="request">What is wanted.</param>
internal sealed class ArenaSolver(Arena arena, Aig originalGraph, SolutionRequest request)
{
    /// <summary>If there are more winning states than a reader would go through, none is listed.</summary>
    private const int MostStatesListed = 16;

    /// <summary>The work that is spent on the reachable states, which only make the logic smaller.</summary>
    private const long WorkForReachability = 3_000_000;

    /// <summary>Called after each round of a safety game that is solved without abstraction.</summary>
    public Action? RoundEnded { get; init; }

    /// <summary>Called once the winner is known.</summary>
    public Action? Decided { get; init; }

    /// <summary>Whether part of the winning region will do. Filters, warnings and liveness need all of it.</summary>
    private bool AcceptsPartialRegion =>
        arena.Game.Goal == Literal.True
        && arena.Game.Marking is null
        && (request.Readable is null || arena.Game.Requests.Count == 0)
        && (!request.WantsWarnings || arena.AllowedSteps.IsTrue);

    public GameSolution Solve(bool usesAbstraction)
    {
        List<Bdd>? rounds = request.WantsPlay ? [arena.Manager.True] : null;
        SafetyGame safety = new(arena);
        bool isWon = usesAbstraction
            ? safety.SolveWithAbstraction(rounds, AcceptsPartialRegion)
            : safety.SolveConcretely(rounds, RoundEnded);
        NonBlockingGame? nonBlocking = null;
        if (isWon && arena.Game.Marking is { } marking)
        {
            nonBlocking = NonBlockingGame.After(safety, arena, marking);
            isWon = nonBlocking.Solve(rounds);
        }

        int firstRoundOfLiveness = rounds?.Count ?? 0;
        LivenessGame? liveness = null;
        if (isWon && arena.Game.Goal != Literal.True)
        {
            liveness = new LivenessGame(arena, safety);
            isWon = liveness.Solve(rounds);
        }

        Decided?.Invoke();

        // To win non-blocking and liveness one by one is not to win both, so there only a controller shows the win.
        bool needsChoices = nonBlocking is not null && liveness is not null;
        if (isWon && (needsChoices || request.WantsWarnings || request.Readable is not null))
        {
            return DescribeWin(safety, liveness, WinningChoices.Of(arena, safety, nonBlocking, liveness));
        }

        if (!isWon && rounds is not null)
        {
            LostRounds lost = new(rounds, firstRoundOfLiveness, nonBlocking?.MissedTargets ?? []);
            CounterStrategy counterStrategy = new(arena, safety.Bad, lost, liveness);
            return new GameSolution(false) { CounterStrategy = counterStrategy, Play = counterStrategy.Play() };
        }

        return new GameSolution(isWon);
    }

    private GameSolution DescribeWin(SafetyGame safety, LivenessGame? liveness, Bdd choices)
    {
        CooperativePlays plays = new(arena);
        var winning = liveness?.Winning ?? safety.Winning;
        GameSolution solution = new(true);
        if (!arena.AllowedSteps.IsTrue || arena.Game.Assumptions.Count > 0)
        {
            var fair = plays.FairStates(arena.AllowedSteps);
            solution = solution with
            {
                IsVacuous = !fair.Intersects(arena.Initial),
                FalsifiesAssumptions = plays.CanFalsifyAssumptions(choices, fair),
            };
        }

        if (request.Readable is null)
        {
            return solution;
        }

        if (request.ShownVariables.Count > 0)
        {
            var listed = arena.TryWithin(WorkForReachability, () =>
                ListStates(winning & plays.ReachableFromValidStarts(arena.AllowedSteps - safety.Bad))
            );
            solution = solution with { WinningStates = listed ?? [] };
        }

        var reachable = arena.TryWithin(WorkForReachability, () => plays.Reachable(arena.AllowedSteps & choices));
        StrategyExtraction extraction = new(arena, originalGraph.Clone(), request.Readable);
        return solution with { Strategy = extraction.Extract(choices, reachable ?? winning, request.SharesGates) };
    }

    /// <summary>The states in the user's words, by the shown variables that the reduced game still has.</summary>
    private List<string> ListStates(Bdd states)
    {
        var game = arena.Game;
        List<Signal> shown =
        [
            .. request.ShownVariables.Where(signal => signal.Bits.All(bit => game.CopyOf(bit) is not null)),
        ];
        List<Literal> bits = [.. shown.SelectMany(signal => signal.Bits)];
        List<Literal> leaves =
        [
            .. bits.Select(bit => Literal.OfNode(game.CopyOf(bit)!.Value.Node))
                .Where(leaf => !leaf.IsConstant)
                .Distinct()
                .Reverse(),
        ];
        List<string> listed = [];
        while (!states.IsFalse && listed.Count <= MostStatesListed)
        {
            var state = arena.Pick(states, leaves);
            HashSet<Literal> trueBits =
            [
                .. bits.Where(bit => state.Intersects(arena.Convert(game.CopyOf(bit)!.Value))),
            ];
            Valuation values = new(originalGraph, trueBits.Contains);
            listed.Add(string.Join(", ", shown.Select(signal => $"{signal.Name} = {signal.ValueIn(values)}")));
            states -= state;
        }

        return shown.Count == 0 || listed.Count > MostStatesListed ? [] : listed;
    }
}
