using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>Gives signals and the variables of processes their cells and wires, and keeps the list of them.</summary>
internal sealed class StorageAllocator(Wiring wiring, ValueGates gates, INotation notation)
{
    /// <summary>
    /// Each wire costs some hundred bytes, so a larger design would fill the memory while it is read.
    /// </summary>
    private const int MostWires = 1 << 22;

    private long _wires;

    /// <summary>In the order of their declarations.</summary>
    public List<Storage> Objects { get; } = [];

    /// <summary>An object's type, which must leave no array open.</summary>
    public static DataType ConstrainedTypeOf(Storage storage)
    {
        if (!storage.Type.IsConstrained)
        {
            string message = $"'{storage.Name}' needs a range for its array";
            throw new InputException(DiagnosticCode.TypeMismatch, storage.Place, message);
        }

        return storage.Type;
    }

    /// <summary>Makes a cell for each scalar of an object. With no initial value, a register starts at any.</summary>
    public Storage Allocate(Storage storage, Typed? initial)
    {
        (storage.Unassigned, storage.Value) = AllocatePart(storage, ConstrainedTypeOf(storage), storage.Name, initial);
        Objects.Add(storage);
        return storage;
    }

    /// <summary>Gives what a process starts with and, for a signal, what it reads.</summary>
    private (Typed Unassigned, Typed? Wires) AllocatePart(Storage storage, DataType type, string name, Typed? initial)
    {
        bool isSignal = storage.Kind == StorageKind.Signal;
        if (type.IsScalar)
        {
            var cell = NewCell(storage, type, name, initial);
            Stored unassigned = new(cell, cell.Held, isAssigned: Literal.False);
            return (unassigned, isSignal ? ValueGates.FromBits(type, wiring.WiresShownBy(cell)) : null);
        }

        List<(Typed Unassigned, Typed? Wires)> parts = [];
        foreach (var (position, part) in type.Parts.Index())
        {
            string partName = name + notation.PartSuffix(type, position);
            parts.Add(AllocatePart(storage, part, partName, (initial as Composite)?.Items[position]));
        }

        var wires = isSignal ? new Composite(type, [.. parts.Select(part => part.Wires!)]) : null;
        return (new Composite(type, [.. parts.Select(part => part.Unassigned)]), wires);
    }

    private Cell NewCell(Storage storage, DataType type, string name, Typed? initial)
    {
        if (type.Kind == TypeKind.Real)
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                storage.Place,
                "a real number in hardware is not supported"
            );
        }

        // A scalar with one value has no wires, but still takes room.
        _wires += type.Width + 1;
        if (_wires > MostWires)
        {
            string message = $"the design has more than {MostWires:N0} bits of signals";
            throw new InputException(DiagnosticCode.TooLarge, storage.Place, message);
        }

        var initialBits = initial is null or Bit { IsUnknown: true } ? null : gates.BitsOf(initial, type);
        if (initialBits is not null && !initialBits.All(bit => bit.IsConstant))
        {
            const string Message = "an initial value that depends on a signal is not supported";
            throw new InputException(DiagnosticCode.Unsupported, storage.Place, Message);
        }

        Cell cell = new(storage, name, type, initialBits);
        cell.Held = wiring.WiresHeldBy(cell);
        storage.Cells.Add(cell);
        return cell;
    }
}
