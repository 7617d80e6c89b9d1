using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>One way to solve a game. Which is best depends on the game in ways that its shape does not show, so they race.</summary>
/// <param name="Share">Its part of the time.</param>
/// <param name="Delay">How long the others get to finish without it.</param>
/// <param name="Abstracts">Whether it tracks registers only as they come to matter.</param>
/// <param name="Sifting">How much it spends on reordering.</param>
/// <param name="Order">The first order of the variables, in groups that stay together.</param>
internal sealed record SolverConfiguration(
    CoreShare Share,
    TimeSpan Delay,
    bool Abstracts,
    SiftingPolicy Sifting,
    Func<Game, List<Literal[]>> Order
)
{
    public static IReadOnlyList<SolverConfiguration> All { get; } =
    [
        new(CoreShare.Medium, TimeSpan.Zero, Abstracts: true, SiftingPolicy.Thrifty, game =>
            Singly(GameOrder.ByDepth(game))
        ),
        new(CoreShare.Large, TimeSpan.FromSeconds(0.05), Abstracts: false, SiftingPolicy.Thrifty, game =>
            Singly(GameOrder.Interleaved(game))
        ),
        new(CoreShare.Small, TimeSpan.FromSeconds(0.1), Abstracts: true, SiftingPolicy.Thrifty, game =>
            Singly(GameOrder.Interleaved(game))
        ),
        new(CoreShare.Large, TimeSpan.FromSeconds(0.4), Abstracts: false, SiftingPolicy.Keen, game =>
            GameOrder.Grouped(game, GameOrder.Interleaved(game))
        ),
        new(CoreShare.Large, TimeSpan.FromSeconds(1), Abstracts: false, SiftingPolicy.Keen, game =>
            Singly(GameOrder.ByDepth(game))
        ),
    ];

    private static List<Literal[]> Singly(List<Literal> order) => order.ConvertAll(leaf => new[] { leaf });
}
