namespace Interlock.Engines.Checking;

/// <summary>What a comparison of two models found.</summary>
/// <param name="Result">Whether they are related and, if not, how they differ.</param>
internal sealed record ComparisonResult(PropertyResult Result)
{
    /// <summary>The states of both models together.</summary>
    public long? StatesSearched { get; init; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    /// <summary>The limit that left the question open, if one did.</summary>
    public string? StoppedBy { get; init; }
}
