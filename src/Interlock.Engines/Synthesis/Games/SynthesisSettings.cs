using Interlock.Engines.Checking;

namespace Interlock.Engines.Synthesis.Games;

internal enum SynthesisTask
{
    Build,
    Decide,
    Suggest,
}

/// <summary>What the user wants of a controller.</summary>
internal sealed record SynthesisSettings(SynthesisTask Task, CheckSettings Check)
{
    public IReadOnlyList<string> Controllable { get; init; } = [];

    /// <summary>The inputs that are not to be suggested.</summary>
    public IReadOnlyList<string> Marked { get; init; } = [];

    /// <summary>The properties to enforce; all if empty.</summary>
    public IReadOnlyList<string> Enforced { get; init; } = [];

    public bool OnlyBlocks { get; init; }

    public bool FinishesTransactions { get; init; }
}
