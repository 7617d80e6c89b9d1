using Interlock.Engines.Checking;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>The question that a synthesis answers.</summary>
internal enum SynthesisTask
{
    /// <summary>Build a controller, or explain why there is none.</summary>
    Build,

    /// <summary>Only say whether a controller exists.</summary>
    Decide,

    /// <summary>Find the smallest sets of inputs for which one exists.</summary>
    Suggest,
}

/// <summary>What the user wants of a controller.</summary>
internal sealed record SynthesisSettings(SynthesisTask Task, CheckSettings Check)
{
    /// <summary>The inputs to control, in order of priority.</summary>
    public IReadOnlyList<string> Controllable { get; init; } = [];

    /// <summary>The inputs that are not to be suggested.</summary>
    public IReadOnlyList<string> Marked { get; init; } = [];

    /// <summary>The properties to enforce; all if empty.</summary>
    public IReadOnlyList<string> Enforced { get; init; } = [];

    /// <summary>The controller may hold a request back, but never raise an input that is not requested.</summary>
    public bool OnlyBlocks { get; init; }

    /// <summary>The controller may hold no request back for ever.</summary>
    public bool FinishesTransactions { get; init; }

    /// <summary>The controller sets its inputs itself, with no requests to pass on.</summary>
    public bool Drives { get; init; }
}
