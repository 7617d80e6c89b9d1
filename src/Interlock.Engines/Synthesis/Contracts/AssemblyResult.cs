using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Contracts;

/// <summary>What a check of an assembly's contracts found.</summary>
internal sealed record AssemblyResult
{
    /// <summary>The verdicts on the components' clauses, and on whether the contracts fit together.</summary>
    public IReadOnlyList<PropertyResult> Results { get; init; } = [];

    /// <summary>What the assembly assumes and guarantees, as named directives; null unless its parts fit.</summary>
    public List<(string Name, string Directive)>? Contract { get; init; }

    /// <summary>The ports that the contract is about; null if there is no contract.</summary>
    public DesignInterface? Interface { get; init; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    /// <summary>The limit that left some of the work undone, if one did.</summary>
    public string? StoppedBy { get; init; }
}
