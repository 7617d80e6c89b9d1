using Interlock.Core.Circuits;

namespace Interlock;

/// <summary>A circuit with its properties, in the AIGER 1.9 format.</summary>
public sealed class AigerCircuit
{
    private readonly NamedNetlist _named;

    internal AigerCircuit(NamedNetlist named) => _named = named;

    /// <summary>
    /// Writes it in the binary form, as in an <c>.aig</c> file, or as text, as in an <c>.aag</c> file.
    /// </summary>
    public void WriteTo(Stream output, bool binary)
    {
        using MemoryStream file = new();
        new AigerWriter(_named, file, binary).Write();
        file.WriteTo(output);
    }
}
