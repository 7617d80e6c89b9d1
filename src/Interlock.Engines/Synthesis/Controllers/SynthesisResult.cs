using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Controllers;

/// <summary>What a synthesis found: a controller, why there is none, or the inputs that one would need.</summary>
internal sealed record SynthesisResult
{
    /// <summary>Whether a controller exists, and then the properties on the closed loop.</summary>
    public IReadOnlyList<PropertyResult> Results { get; init; } = [];

    /// <summary>The controller, once all that it was to enforce is proved on the closed loop.</summary>
    public Controller? Controller { get; init; }

    /// <summary>What that controller takes away from the design.</summary>
    public ControlCost? Cost { get; init; }

    /// <summary>What else was checked of the controller; for a suggestion, the properties with no controller.</summary>
    public IReadOnlyList<PropertyResult> Validation { get; init; } = [];

    /// <summary>If they are few, the reachable states from which the controller wins.</summary>
    public IReadOnlyList<string> WinningStates { get; init; } = [];

    /// <summary>If no controller exists, a minimal set of requirements that none can enforce.</summary>
    public IReadOnlyList<string> Conflict { get; init; } = [];

    /// <summary>The smallest sets of inputs that it suffices to control, those that idle the plant last.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Suggestions { get; init; } = [];

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    /// <summary>How an outside tool drives the circuit, to repeat a trace.</summary>
    public DesignInterface? Interface { get; init; }

    /// <summary>The limit that left some of the work undone, if one did.</summary>
    public string? StoppedBy { get; init; }
}
