using Interlock.Core.Events;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>What is wanted of a supervisor for a model of events.</summary>
internal sealed record EventSynthesisSettings(int Threads)
{
    public bool DecidesOnly { get; init; }

    /// <summary>The requirements and goals to enforce; all if empty. No update may ever leave its range.</summary>
    public IReadOnlyList<string> Enforced { get; init; } = [];

    /// <summary>Whether the supervisor's text is needed, however large it is.</summary>
    public bool WritesSupervisor { get; init; }

    /// <summary>Whether to check what code needs: a bounded response, and confluence.</summary>
    public bool ChecksImplementation { get; init; }

    public bool Enforces(string name) => Enforced.Count == 0 || Enforced.Contains(name);

    public bool Enforces(Requirement requirement) =>
        Enforces(requirement.Name) || requirement.Conditions.Any(condition => condition.Bounded is not null);
}

/// <summary>The answer of an <see cref="EventSynthesis"/>, as far as it got.</summary>
/// <param name="Answer">Whether a supervisor exists.</param>
internal sealed record EventSynthesisResult(PropertyResult Answer)
{
    /// <summary>What was checked of the closed loop.</summary>
    public IReadOnlyList<PropertyResult> Results { get; init; } = [];

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    public IReadOnlyList<string> Conflict { get; init; } = [];

    public IReadOnlyList<ControlRule> Rules { get; init; } = [];

    public ControlCost? Cost { get; init; }

    public EventSupervisor? Supervisor { get; init; }

    public string? StoppedBy { get; init; }
}
