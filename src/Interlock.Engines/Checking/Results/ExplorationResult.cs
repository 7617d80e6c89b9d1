using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>What a search for all reachable states found.</summary>
internal sealed record ExplorationResult
{
    public StateCounts Counts { get; init; } = StateCounts.None;

    /// <summary>The states and steps, if they were asked for or minimised.</summary>
    public TransitionSystem? System { get; init; }

    /// <summary>If any of these is an error, the model is wrong and nothing was counted.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    /// <summary>How an outside tool drives the circuit.</summary>
    public DesignInterface? Interface { get; init; }

    /// <summary>The limit that stopped the search, if one did.</summary>
    public string? StoppedBy { get; init; }

    /// <summary>How far the search had got by then.</summary>
    public SearchExtent? Searched { get; init; }
}
