namespace Interlock.Core.Circuits;

/// <summary>The interface of an AIGER file, with what witnesses and competition entries must repeat of it.</summary>
/// <param name="Properties">The index of each property, such as <c>b0</c>, by its name.</param>
internal sealed record AigerInterface(IReadOnlyDictionary<string, string> Properties) : DesignInterface
{
    /// <summary>The file's own numbers, if it has none of the sections that AIGER 1.9 added.</summary>
    public Lazy<AigerLines>? Lines { get; init; }

    public override bool IsGateLevel => true;
}

/// <summary>The lines of an AIGER file in its text form, and its symbols by their indices, such as <c>i0</c>.</summary>
internal sealed record AigerLines(
    int Variables,
    IReadOnlyList<int> Inputs,
    IReadOnlyList<int[]> Latches,
    IReadOnlyList<int> Outputs,
    IReadOnlyList<int[]> Gates,
    IReadOnlyDictionary<string, string> Symbols
);
