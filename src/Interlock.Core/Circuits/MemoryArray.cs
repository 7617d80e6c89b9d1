namespace Interlock.Core.Circuits;

/// <summary>
/// Latches that the design uses as an array of words, with all its reads and writes. The circuit's gates say the same,
/// so an engine may ignore this, or use it to treat the array as a whole.
/// </summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="Words">The latches of each word, lowest bit first.</param>
/// <param name="Reads">Each gives the word that is at its address before the step.</param>
/// <param name="Writes">Nothing else changes a word. Of two at one address, the later wins.</param>
internal sealed record MemoryArray(
    string Name,
    IReadOnlyList<IReadOnlyList<Latch>> Words,
    IReadOnlyList<MemoryPort> Reads,
    IReadOnlyList<MemoryPort> Writes
);

/// <summary>One read or write of a memory.</summary>
/// <param name="Enable">True in the steps in which it happens. The address is then that of a word.</param>
/// <param name="Address">The word's position, as an unsigned number.</param>
/// <param name="Data">What is read or written.</param>
internal sealed record MemoryPort(Literal Enable, IReadOnlyList<Literal> Address, IReadOnlyList<Literal> Data);
