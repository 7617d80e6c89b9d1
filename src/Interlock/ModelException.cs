namespace Interlock;

/// <summary>A model is wrong, or uses something that Interlock does not support.</summary>
public sealed class ModelException : Exception
{
    internal ModelException(IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join('\n', diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error))) =>
        Diagnostics = diagnostics;

    /// <summary>All that was found: at least one error, and any warnings and notes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}
