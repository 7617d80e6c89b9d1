using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// One way to solve a game. Which is best depends on the game in ways that its shape does not show, so they race.
/// </summary>
/// <param name="Share">Its part of the time.</param>
/// <param name="Delay">How long the others get to finish without it.</param>
/// <param name="UsesAbstraction">Whether it tracks registers only as they come to matter.</param>
/// <param name="Sifting">How much it spends on reordering.</param>
/// <param name="Order">The initial order of the variables, in groups that stay together.</param>
internal sealed record SolverConfiguration(
    CoreShare Share,
    TimeSpan Delay,
    bool UsesAbstraction,
    SiftingPolicy Sifting,
    Func<Game, List<Literal[]>> Order
)
{
    public static IReadOnlyList<SolverConfiguration> All { get; } =
    [
        new(CoreShare.Medium, TimeSpan.Zero, UsesAbstraction: true, SiftingPolicy.Thrifty, DepthFirst),
        new(CoreShare.Large, TimeSpan.FromSeconds(0.05), UsesAbstraction: false, SiftingPolicy.Thrifty, Interleaved),
        new(CoreShare.Small, TimeSpan.FromSeconds(0.1), UsesAbstraction: true, SiftingPolicy.Thrifty, Interleaved),
        new(CoreShare.Large, TimeSpan.FromSeconds(0.4), UsesAbstraction: false, SiftingPolicy.Keen, Grouped),
        new(CoreShare.Large, TimeSpan.FromSeconds(1), UsesAbstraction: false, SiftingPolicy.Keen, DepthFirst),
    ];

    private static List<Literal[]> DepthFirst(Game game) => Ungrouped(GameOrder.DepthFirst(game));

    private static List<Literal[]> Interleaved(Game game) => Ungrouped(GameOrder.Interleaved(game));

    private static List<Literal[]> Grouped(Game game) => GameOrder.Grouped(game, GameOrder.Interleaved(game));

    private static List<Literal[]> Ungrouped(List<Literal> order) => order.ConvertAll(leaf => new[] { leaf });
}
