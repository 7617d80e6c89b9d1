namespace Interlock.Core.Circuits;

/// <summary>How an outside tool drives a design along a trace. The names are those of the trace's values.</summary>
internal abstract record Harness;

/// <summary>An AIGER file's latches and inputs in order, and the index of each property, such as <c>b0</c>, by its name.</summary>
internal sealed record AigerHarness(
    IReadOnlyList<string> Latches,
    IReadOnlyList<string> Inputs,
    IReadOnlyDictionary<string, string> Properties
) : Harness
{
    /// <summary>The file's own numbers, if it has none of the sections that AIGER 1.9 added.</summary>
    public Lazy<AigerLines>? Lines { get; init; }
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

/// <summary>A VHDL entity, with all texts in VHDL.</summary>
/// <param name="Entity">Its name, with the architecture.</param>
/// <param name="Context">The clauses that make its ports' types visible.</param>
/// <param name="Generics">Each generic's name, subtype and value.</param>
/// <param name="Ports">Each port's name and subtype.</param>
/// <param name="Inputs">The parts of the ports that a run chooses.</param>
internal sealed record VhdlHarness(
    string Entity,
    IReadOnlyList<string> Context,
    IReadOnlyList<(string Name, string Subtype, string Value)> Generics,
    IReadOnlyList<(string Name, string Subtype)> Ports,
    IReadOnlyList<string> Inputs
) : Harness
{
    public string Name => Entity[..Entity.LastIndexOf('(')];

    /// <summary>Each port's mode, subtype and default, in the order of the ports.</summary>
    public IReadOnlyList<string> Declarations { get; init; } = [];

    /// <summary>The names of all design units beside it, whatever their case.</summary>
    public IReadOnlySet<string> Units { get; init; } = new HashSet<string>();

    /// <summary>The clock, with the value that it has after its edge.</summary>
    public Level? Clock { get; init; }

    /// <summary>The inputs that are active before the run starts, if it starts from reset.</summary>
    public IReadOnlyList<Level> Resets { get; init; } = [];

    /// <summary>The registers that start at any value, which a simulator will not do.</summary>
    public IReadOnlyList<string> FreeRegisters { get; init; } = [];
}

internal sealed record Level(string Name, string Active, string Inactive);
