using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Checking;
using Interlock.Engines.Satisfiability;

namespace Interlock.Engines.Synthesis;

/// <summary>Simplifies a game, and races several first orders on it. The first to know the winner goes on alone.</summary>
internal sealed class GameSolver(int threads, Budget budget)
{
    private const int RoundsForRegisters = 64;

    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(200);

    public Solution Solve(Game whole, Wishes wishes)
    {
        var cone = whole.Reduced(new Dictionary<int, Literal>());
        var game = cone.Reduced(Correspondence.Find(cone.Netlist, includesGates: false, RoundsForRegisters, budget));
        object? first = null;
        Entrant<Solution> Entrant(Share share, TimeSpan delay, Func<List<Literal>> order) => new(share, delay, own =>
        {
            bool IsBeaten() => Volatile.Read(ref first) is { } winner && !ReferenceEquals(winner, order);
            try
            {
                using Arena arena = new(game, order(), hasSpares: wishes.Readable is not null, own.Until(IsBeaten));
                return Solution.Of(arena, whole.Netlist.Graph, wishes, () => Interlocked.CompareExchange(ref first, order, null)) is var solution && !IsBeaten() ? solution : null;
            }
            catch (LimitException) when (IsBeaten())
            {
                return null;
            }
        });
        return new Scheduler(threads).Race(budget,
        [
            Entrant(Share.Large, TimeSpan.Zero, () => GameOrder.ByDepth(game)),
            Entrant(Share.Large, HeadStart, () => [.. Enumerable.Reverse(GameOrder.ByDepth(game))]),
        ]);
    }
}
