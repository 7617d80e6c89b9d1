namespace Interlock.Core.Circuits;

/// <summary>The interface of a VHDL entity, with the texts that a wrapper or a test bench must repeat.</summary>
/// <param name="Entity">Its name, with the architecture.</param>
/// <param name="Context">The clauses that make its ports' types visible.</param>
/// <param name="Generics">Each generic's name, subtype and value.</param>
/// <param name="Ports">Each port's name and subtype.</param>
internal sealed record EntityInterface(
    string Entity,
    IReadOnlyList<string> Context,
    IReadOnlyList<(string Name, string Subtype, string Value)> Generics,
    IReadOnlyList<(string Name, string Subtype)> Ports
) : DesignInterface
{
    /// <summary>Its name, without the architecture.</summary>
    public string EntityName => Entity[..Entity.LastIndexOf('(')];

    /// <summary>Each port's mode, subtype and default, in the order of the ports.</summary>
    public IReadOnlyList<string> Declarations { get; init; } = [];

    /// <summary>The names of all design units beside it, whatever their case.</summary>
    public IReadOnlySet<string> Units { get; init; } = new HashSet<string>();

    public override bool NamesIgnoreCase => true;
}
