using Interlock.Engines.Explicit.Equivalence;

namespace Interlock.Engines.Checking;

/// <summary>How the user wants a question answered.</summary>
internal sealed record CheckSettings(int Threads)
{
    public EngineKind Technique { get; init; }

    public bool WantsCertificates { get; init; }

    /// <summary>Whether only weakly fair runs count.</summary>
    public bool IsFair { get; init; }

    /// <summary>The work that the search for warnings may do, as a multiple of the usual.</summary>
    public double WarningEffort { get; init; } = 1;

    /// <summary>
    /// The most counterexamples to give for one property. If null, one for each assertion that fails.
    /// </summary>
    public int? MaxCounterexamples { get; init; }

    /// <summary>
    /// Told once of each verdict, from any thread, as soon as the verdict and its first trace are final.
    /// </summary>
    public Action<PropertyResult>? OnVerdict { get; init; }

    /// <summary>Whether to use partial-order reduction.</summary>
    public bool Reduces { get; init; } = true;

    /// <summary>The size of the table, for a search that may miss states.</summary>
    public long? BitstateBytes { get; init; }

    /// <summary>For such a search: what makes it take its steps in another order, and miss other states.</summary>
    public int? Seed { get; init; }

    /// <summary>A search stops at the end of the level in which it has found more states than this.</summary>
    public long? MostStates { get; init; }

    /// <summary>The bisimilarity under which an exploration is minimised.</summary>
    public Relation? Reduction { get; init; }

    /// <summary>The actions and the data that an exploration or a comparison hides.</summary>
    public Visibility Visibility { get; init; } = new([], [], DropsData: false);
}
