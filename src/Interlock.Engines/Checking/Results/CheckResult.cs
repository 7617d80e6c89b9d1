using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>What a check of a model's properties found.</summary>
internal sealed record CheckResult
{
    /// <summary>One for each property, in the model's order.</summary>
    public IReadOnlyList<PropertyResult> Results { get; init; } = [];

    /// <summary>One for each question about quantity.</summary>
    public IReadOnlyList<ComputedValue> Values { get; init; } = [];

    /// <summary>If any of these is an error, the model is wrong and there are no verdicts.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    public StateCounts Counts { get; init; } = StateCounts.None;

    /// <summary>How an outside tool drives the circuit, to repeat a trace.</summary>
    public DesignInterface? Interface { get; init; }

    /// <summary>The limit that left some of the work undone, if one did.</summary>
    public string? StoppedBy { get; init; }
}
