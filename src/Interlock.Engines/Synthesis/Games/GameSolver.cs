using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Sat;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Simplifies a game, splits it into independent parts, and races a portfolio of configurations on each part. The
/// first to know the winner goes on alone.
/// </summary>
internal sealed class GameSolver(int threads, Budget budget)
{
    /// <summary>Bounds the search for equal registers. More rounds may merge more, but delay the game.</summary>
    private const int MostCorrespondenceRounds = 64;

    public IReadOnlyList<SolverConfiguration> Configurations { get; init; } = SolverConfiguration.All;

    /// <summary>The most rounds that were finished on the latest game. Each looks one step further ahead.</summary>
    public int Rounds { get; private set; }

    /// <exception cref="LimitException">A limit is reached, or the game is an <see cref="UndecidedGame"/>.</exception>
    public GameSolution Solve(Game game, SolutionRequest request)
    {
        var solution = SolveInParts(game, request);
        if (solution.IsWon || game.Relaxation is not { } relaxation)
        {
            return solution;
        }

        var relaxed = SolveInParts(relaxation, new SolutionRequest { WantsPlay = request.WantsPlay });
        if (relaxed.IsWon)
        {
            throw new LimitException(UndecidedGame.PremisesDiffer);
        }

        return relaxed;
    }

    private GameSolution SolveInParts(Game original, SolutionRequest request)
    {
        var cone = original.Reduced();
        var equals = SignalCorrespondence.Find(cone.Netlist, includesGates: false, MostCorrespondenceRounds, budget);
        var game = cone.Reduced(equals);
        var parts = request.ShownVariables.Count == 0 ? SubGames.Of(game) : [game];
        GameSolution? solution = null;
        foreach (var part in parts)
        {
            // Each part's strategy adds its gates to those of the parts before.
            var partSolution = Race(part, solution?.Strategy?.Graph ?? original.Netlist.Graph, request);
            if (!partSolution.IsWon)
            {
                // In a play, the controller has to hold out in the other parts too.
                return request.WantsPlay && parts.Count > 1
                    ? Race(game, original.Netlist.Graph, request)
                    : partSolution;
            }

            solution = solution?.Join(partSolution) ?? partSolution;
        }

        return solution!;
    }

    private GameSolution Race(Game game, Aig graph, SolutionRequest request)
    {
        Rounds = 0;
        SharedRace race = new(game, graph, request);
        var engines = Configurations.Select(configuration => new RacingEngine<GameSolution>(
            configuration.Share,
            configuration.Delay,
            engineBudget => SolveUnlessBeaten(race, configuration, engineBudget)
        ));
        return new CoreScheduler(threads).Race(budget, [.. engines]);
    }

    private GameSolution? SolveUnlessBeaten(SharedRace race, SolverConfiguration configuration, Budget engineBudget)
    {
        Arena? arena = null;
        int round = 0;
        try
        {
            arena = new Arena(
                race.Game,
                configuration.Order(race.Game),
                hasNextVariables: race.Request.Readable is not null,
                configuration.Sifting,
                engineBudget.Until(IsBeaten)
            );
            ArenaSolver solver = new(arena, race.Graph, race.Request)
            {
                RoundEnded = EndRound,
                Decided = () => race.ClaimWin(configuration),
            };
            var solution = solver.Solve(configuration.UsesAbstraction);
            return IsBeaten() ? null : solution;
        }
        catch (LimitException) when (IsBeaten())
        {
            return null;
        }
        finally
        {
            arena?.Dispose();
        }

        bool IsBeaten()
        {
            if (race.Winner is { } winner)
            {
                return !ReferenceEquals(winner, configuration);
            }

            // Only without abstraction do all configurations go through the same rounds.
            return !configuration.UsesAbstraction
                && arena is not null
                && race.Pruner.IsBehind(round, arena.Manager.Effort);
        }

        void EndRound()
        {
            race.Pruner.FinishRound(round, arena!.Manager.Effort);
            round++;
            Rounds = Math.Max(Rounds, round);
        }
    }

    /// <summary>What the threads of one race have in common.</summary>
    private sealed record SharedRace(Game Game, Aig Graph, SolutionRequest Request)
    {
        private SolverConfiguration? _winner;

        public PortfolioPruner Pruner { get; } = new();

        public SolverConfiguration? Winner => Volatile.Read(ref _winner);

        public void ClaimWin(SolverConfiguration configuration) =>
            Interlocked.CompareExchange(ref _winner, configuration, null);
    }
}
