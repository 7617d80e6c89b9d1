namespace Interlock;

/// <summary>The technique that answers a question.</summary>
public enum Engine
{
    /// <summary>Let Interlock choose.</summary>
    Auto,

    /// <summary>Binary decision diagrams.</summary>
    Bdd,

    /// <summary>Satisfiability solving. No model can use it yet.</summary>
    Sat,

    /// <summary>A search through single states. For a circuit, it suits one with few free inputs.</summary>
    Explicit,
}

/// <summary>How to answer a question, and within which limits. Reaching a limit gives <see cref="Verdict.Unknown"/>.</summary>
public sealed record CheckOptions
{
    /// <summary>The technique to use.</summary>
    public Engine Engine { get; init; }

    /// <summary>The most threads to use. By default, one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>The longest that the question may take.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The most memory for the engines' tables. By default, four fifths of the machine's.</summary>
    public long? MemoryBytes { get; init; }

    /// <summary>For Promela: an endless run counts only if it neglects no process that can always move.</summary>
    public bool WeakFairness { get; init; }

    /// <summary>Whether to leave out orders of steps that cannot change a verdict.</summary>
    public bool PartialOrderReduction { get; init; } = true;

    /// <summary>For Promela: remember each state by a few bits. That fits far more states, but may miss some, so nothing is ever proved.</summary>
    public bool Bitstate { get; init; }

    /// <summary>Told how far the work is, a few times a second, from another thread.</summary>
    public IProgress<CheckProgress>? Progress { get; init; }
}
