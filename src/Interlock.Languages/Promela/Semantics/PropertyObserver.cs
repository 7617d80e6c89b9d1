namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// What watches the system while one property is checked: conditions on states, a never claim or a trace assertion.
/// Engines see it through marks, which are numbered flags on each step.
/// </summary>
internal sealed record PropertyObserver
{
    /// <summary>The system alone, whose failed assertions and deadlocks are reported.</summary>
    public static readonly PropertyObserver None = new();

    /// <summary>Conditions on a state. Each is the mark with its index.</summary>
    public IReadOnlyList<PromelaTerm> Atoms { get; init; } = [];

    /// <summary>An accepted run has the first atom true infinitely often.</summary>
    public bool SeeksRecurrence { get; init; }

    /// <summary>The first atom says that some process is at a progress label.</summary>
    public bool SeeksProgress { get; init; }

    /// <summary>A never claim, which moves before each step of the system.</summary>
    public ProcessType? Claim { get; init; }

    /// <summary>A trace assertion, which moves with each send and receive that it mentions.</summary>
    public ProcessType? Monitor { get; init; }

    /// <summary>A run that has ended repeats its last state for ever.</summary>
    public bool Stutters { get; init; }

    /// <summary>It can tell a run from one with a state repeated, so no step may be moved past another.</summary>
    public bool CountsSteps { get; init; }

    /// <summary>
    /// Weak fairness. Each pid has a mark after those of the atoms, which a step has unless that process could move
    /// and does not.
    /// </summary>
    public bool IsFair { get; init; }

    public bool IsNone => ReferenceEquals(this, None);
}
