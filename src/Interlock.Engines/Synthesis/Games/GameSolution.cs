using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>What is wanted of a game besides its winner.</summary>
internal sealed record SolutionRequest
{
    /// <summary>Whether to find out if a win is owed to assumptions that cannot be met.</summary>
    public bool WantsWarnings { get; init; }

    /// <summary>Whether to give the environment's strategy and a play of it, if the game is lost.</summary>
    public bool WantsPlay { get; init; }

    /// <summary>If a strategy is wanted, the leaves that it can read.</summary>
    public IReadOnlySet<Literal>? Readable { get; init; }

    /// <summary>The strategy may copy the game's gates, where that takes fewer than logic of its own.</summary>
    public bool SharesGates { get; init; }

    /// <summary>The variables to list the winning states by.</summary>
    public IReadOnlyList<Signal> ShownVariables { get; init; } = [];
}

/// <summary>
/// Whether the controller wins a game, and whatever else the <see cref="SolutionRequest"/> asked for.
/// </summary>
internal sealed record GameSolution(bool IsWon)
{
    public LosingPlay? Play { get; init; }

    /// <summary>The environment's strategy, for as long as the arena lasts.</summary>
    public CounterStrategy? CounterStrategy { get; init; }

    public Strategy? Strategy { get; init; }

    public IReadOnlyList<string> WinningStates { get; init; } = [];

    /// <summary>No play meets the assumptions.</summary>
    public bool IsVacuous { get; init; }

    /// <summary>The controller can keep the environment from meeting them.</summary>
    public bool FalsifiesAssumptions { get; init; }

    /// <summary>Joins the wins of two independent parts of a game.</summary>
    public GameSolution Join(GameSolution later) => later with { Strategy = Strategy?.Join(later.Strategy!) };
}
