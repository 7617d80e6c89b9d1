using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Solves one encoded game: its safety part, then its liveness part, and then what the request asks for.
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
        && (request.Readable is null || arena.Game.Requests.Count == 0)
        && (!request.WantsWarnings || arena.AllowedSteps.IsTrue);

    public GameSolution Solve(bool usesAbstraction)
    {
        List<Bdd>? rounds = request.WantsPlay ? [arena.Manager.True] : null;
        SafetyGame safety = new(arena);
        bool isWon = usesAbstraction
            ? safety.SolveWithAbstraction(rounds, AcceptsPartialRegion)
            : safety.SolveConcretely(rounds, RoundEnded);
        int safetyRounds = rounds?.Count ?? 0;
        LivenessGame? liveness = null;
        if (isWon && arena.Game.Goal != Literal.True)
        {
            liveness = new LivenessGame(arena, safety);
            isWon = liveness.Solve(rounds);
        }

        Decided?.Invoke();
        if (isWon && (request.WantsWarnings || request.Readable is not null))
        {
            return DescribeWin(safety, liveness);
        }

        if (!isWon && rounds is not null)
        {
            CounterStrategy counterStrategy = new(arena, safety.Bad, rounds, safetyRounds, liveness);
            return new GameSolution(false) { CounterStrategy = counterStrategy, Play = counterStrategy.Play() };
        }

        return new GameSolution(isWon);
    }

    private GameSolution DescribeWin(SafetyGame safety, LivenessGame? liveness)
    {
        CooperativePlays plays = new(arena);
        var winning = liveness?.Winning ?? safety.Winning;
        var choices = liveness is null ? safety.SafeChoices : LeastRestrictiveChoices(plays, safety, liveness);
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

    /// <summary>
    /// A supervisor that only keeps winning possible often meets the goal as it is. Only if it does not is progress
    /// forced.
    /// </summary>
    private Bdd LeastRestrictiveChoices(CooperativePlays plays, SafetyGame safety, LivenessGame liveness)
    {
        var staying = safety.SafeChoices & arena.ChoicesEnsuring(arena.StepsInto(liveness.Winning));
        staying &= Supervisor.Split(arena, staying).DeterministicChoices();
        var steps = arena.AllowedSteps & staying;
        var missingGoal = plays.FairStates(steps - arena.Convert(arena.Game.Goal));
        bool canMissGoal = plays.StatesLeadingTo(steps, missingGoal).Intersects(arena.Initial);
        return canMissGoal ? liveness.ProgressChoices : staying;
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
