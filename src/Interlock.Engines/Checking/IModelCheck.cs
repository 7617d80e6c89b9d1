using Interlock.Engines.Explicit.Equivalence;

namespace Interlock.Engines.Checking;

/// <summary>One question to a model, which another thread may watch.</summary>
internal interface IProgressSource
{
    string Activity { get; }

    int Decided { get; }

    int Total { get; }
}

internal interface IModelCheck : IProgressSource
{
    /// <summary>Decides the properties. If the report has errors, the model is wrong and there are no verdicts.</summary>
    Report Check();

    Report Explore();
}

internal enum EngineKind
{
    Auto,
    Bdd,
    Sat,
    Explicit,
}

/// <summary>How the user wants a question answered.</summary>
internal sealed record CheckSettings(int Threads)
{
    public EngineKind Technique { get; init; }

    public bool WantsCertificates { get; init; }

    public bool IsFair { get; init; }

    /// <summary>The work that the search for warnings may do, as a multiple of the usual.</summary>
    public double WarningEffort { get; init; } = 1;

    /// <summary>The most counterexamples to give for one property. If null, one for each assertion that fails.</summary>
    public int? MaxCounterexamples { get; init; }

    /// <summary>Told once of each verdict, from any thread, as soon as the verdict and its first trace are final.</summary>
    public Action<PropertyResult>? OnVerdict { get; init; }

    public bool Reduces { get; init; } = true;

    /// <summary>The size of the table, for a search that may miss states.</summary>
    public long? BitstateBytes { get; init; }

    /// <summary>For such a search: what makes it take its steps in another order, and miss other states.</summary>
    public int? Seed { get; init; }

    /// <summary>A search stops at the end of the level in which it has found more states than this.</summary>
    public long? MostStates { get; init; }

    /// <summary>The bisimilarity under which an exploration is minimised.</summary>
    public Relation? Reduction { get; init; }

    public Visibility Visibility { get; init; } = new([], [], DropsData: false);
}
