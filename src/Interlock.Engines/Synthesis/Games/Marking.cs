using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>What must stay within reach in a <see cref="Game"/> for its controller to be non-blocking.</summary>
/// <param name="Targets">From each state, each of these must be able to come true, again and again.</param>
/// <param name="Fairness">
/// The conditions that make a run fair. As in CTL, nothing is asked of a state that has no fair run in the plant.
/// </param>
/// <param name="DeadEndBlocks">The states that block nevertheless, if all their runs come to an end.</param>
/// <param name="NeedsSteering">
/// Requests may not be enough to make the controller take each safe choice. There is then a single target.
/// </param>
internal sealed record Marking(
    IReadOnlyList<Literal> Targets,
    IReadOnlyList<Literal> Fairness,
    Literal DeadEndBlocks,
    bool NeedsSteering
)
{
    /// <summary>With steering, the bits of the counter that tells which of the marked states comes next.</summary>
    public IReadOnlyList<Latch> CounterLatches { get; init; } = [];

    public IEnumerable<Literal> Literals => [.. Targets, .. Fairness, DeadEndBlocks];

    public Marking WithLiterals(Func<Literal, Literal> replace) =>
        new([.. Targets.Select(replace)], [.. Fairness.Select(replace)], replace(DeadEndBlocks), NeedsSteering);
}
