namespace Interlock.Core.Circuits;

/// <summary>
/// What a design shows to the outside: its inputs, its clock and its resets, by the names that its traces use. This is
/// all that an engine may know of it. The writers of code and of witnesses also read what the derived types add.
/// </summary>
internal abstract record DesignInterface
{
    /// <summary>The name of the design, if its text gives it one.</summary>
    public string? Name { get; init; }

    /// <summary>The inputs that a run chooses, in the order of their declarations.</summary>
    public required IReadOnlyList<string> Inputs { get; init; }

    /// <summary>The clock, with the value that it has after its edge.</summary>
    public ControlInput? Clock { get; init; }

    /// <summary>The inputs that are active before the run starts, if it starts from reset.</summary>
    public IReadOnlyList<ControlInput> Resets { get; init; } = [];

    /// <summary>The registers that start at any value, which a simulator will not do.</summary>
    public IReadOnlyList<string> FreeRegisters { get; init; } = [];

    /// <summary>The latches in order, if other tools' evidence refers to them by their positions.</summary>
    public IReadOnlyList<string>? NumberedLatches { get; init; }

    public virtual bool NamesIgnoreCase => false;

    /// <summary>
    /// The design is bare gates, with no ports or types. A controller then becomes more gates that drive its inputs,
    /// and filters no requests.
    /// </summary>
    public virtual bool IsGateLevel => false;
}

/// <summary>A clock or a reset, with its two values as the design's language writes them.</summary>
internal sealed record ControlInput(string Name, string Active, string Inactive);
