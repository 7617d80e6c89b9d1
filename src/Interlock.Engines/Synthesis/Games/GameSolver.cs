using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Sat;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>Simplifies a game, splits it, and races several tactics on each part. The first to know the winner goes on alone.</summary>
internal sealed class GameSolver(int threads, Budget budget)
{
    private const int RoundsForRegisters = 64;

    public IReadOnlyList<SolverConfiguration> Tactics { get; init; } = SolverConfiguration.All;

    /// <summary>The most rounds that were finished on the latest game. Each looks one step further ahead.</summary>
    public int Rounds { get; private set; }

    public GameSolution Solve(Game whole, SolutionRequest wishes)
    {
        var cone = whole.Reduced(new Dictionary<int, Literal>());
        var game = cone.Reduced(
            SignalCorrespondence.Find(cone.Netlist, includesGates: false, RoundsForRegisters, budget)
        );
        var (parts, solution) = (wishes.Shown.Count == 0 ? SubGames.Of(game) : [game], (GameSolution?)null);
        foreach (var part in parts)
        {
            var own = Race(part, solution?.Strategy?.Graph ?? whole.Netlist.Graph, wishes);
            if (!own.IsWon)
            {
                // In a play, the controller has to hold out in the other parts too.
                return wishes.Play && parts.Count > 1 ? Race(game, whole.Netlist.Graph, wishes) : own;
            }

            solution = solution?.Beside(own) ?? own;
        }

        return solution!;
    }

    private GameSolution Race(Game game, Aig graph, SolutionRequest wishes)
    {
        SolverConfiguration? first = null;
        PortfolioPruner pace = new();
        Rounds = 0;
        GameSolution? Try(SolverConfiguration tactic, Budget own)
        {
            var (arena, round) = ((Arena?)null, 0);
            bool IsBeaten() =>
                Volatile.Read(ref first) is { } winner
                    ? !ReferenceEquals(winner, tactic)
                    : !tactic.Abstracts && arena is not null && pace.IsBehind(round, arena.Manager.Effort);
            void EndRound()
            {
                pace.Finish(round++, arena!.Manager.Effort);
                Rounds = Math.Max(Rounds, round);
            }

            try
            {
                arena = new(
                    game,
                    tactic.Order(game),
                    hasSpares: wishes.Readable is not null,
                    tactic.Sifting,
                    own.Until(IsBeaten)
                );
                return
                    GameSolution.Of(arena, graph, wishes, tactic.Abstracts, EndRound, () =>
                        Interlocked.CompareExchange(ref first, tactic, null)
                    )
                        is var solution
                    && !IsBeaten()
                    ? solution
                    : null;
            }
            catch (LimitException) when (IsBeaten())
            {
                return null;
            }
            finally
            {
                arena?.Dispose();
            }
        }

        return new CoreScheduler(threads).Race(
            budget,
            [
                .. Tactics.Select(tactic => new RacingEngine<GameSolution>(tactic.Share, tactic.Delay, own =>
                    Try(tactic, own)
                )),
            ]
        );
    }
}
