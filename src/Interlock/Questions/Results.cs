namespace Interlock;

// The results of the questions that the library answers itself. The engines' own are in Interlock.Engines.

/// <summary>A circuit as AIGER. If any of the diagnostics is an error, it must not be used.</summary>
internal sealed record ExportResult(AigerCircuit Circuit, IReadOnlyList<Diagnostic> Diagnostics);

/// <summary>A generated program; null if the diagnostics say why there is none.</summary>
internal sealed record GenerationResult(GeneratedProject? Project, IReadOnlyList<Diagnostic> Diagnostics);

/// <summary>One run of a model.</summary>
/// <param name="Trace">The run, as far as it got; null if it has no initial state.</param>
internal sealed record SimulationResult(Trace? Trace)
{
    /// <summary>The built-in property that the run breaks, or the verdict of a replay.</summary>
    public PropertyResult? Result { get; init; }

    /// <summary>The seed that repeats the run.</summary>
    public int? Seed { get; init; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    /// <summary>The limit that ended the run, if one did.</summary>
    public string? StoppedBy { get; init; }
}
