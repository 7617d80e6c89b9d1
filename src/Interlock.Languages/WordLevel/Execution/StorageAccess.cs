using System.Collections.Immutable;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>
/// Reads and writes parts of objects in the current run. An index that is not constant becomes a multiplexer for a
/// read, and a decoder for a write.
/// </summary>
internal sealed class StorageAccess(
    Aig draft,
    ExecutionStack executions,
    RuntimeChecks checks,
    AccessLog log,
    Func<Literal> anyLevel
)
{
    private readonly ValueGates _gates = new(draft, anyLevel);

    private SymbolicExecution Execution => executions.Current;

    /// <summary>Outside its array's range, an element has any value.</summary>
    /// <param name="source">The part to read.</param>
    /// <param name="place">Where it is written.</param>
    /// <param name="standIn">A value to read in place of the whole object's.</param>
    public Typed Read(Reference source, SourceSpan place, Typed? standIn = null)
    {
        if (source.IsValid == Literal.False)
        {
            return AnyValueOf(source);
        }

        var storage = source.Storage;
        var value = standIn ?? WholeValueOf(storage);
        NoteRead(storage);
        if (source.Path.IsEmpty)
        {
            log.AddRead(source, value, Execution.Condition);
        }

        foreach (var (depth, selector) in source.Path.Index())
        {
            value = Select((Composite)value, selector, place);
            if (depth == 0)
            {
                log.AddRead(source, value, Execution.Condition);
            }
        }

        if (storage.Kind == StorageKind.Variable)
        {
            value = ValueGates.Map(value, scalar => ContentOf((Stored)scalar, storage));
        }

        if (value is Composite part && !ReferenceEquals(part.Type, source.Type))
        {
            value = new Composite(source.Type, part.Items);
        }

        return source.IsValid == Literal.True ? value : _gates.Choose(source.IsValid, value, AnyValueOf(source), place);
    }

    /// <summary>Writes a value that has the target's subtype. Outside its array's range, nothing is written.</summary>
    public void Write(Reference target, Typed value, SourceSpan place)
    {
        log.AddWrite(target, value, Execution.Condition);
        Execution.State[target.Storage] = Updated(AssignedSoFar(target.Storage), target, 0, value, place);
    }

    private static Typed PartOf(Composite whole, int start, int? length) =>
        length is int count ? new Composite(whole.Type, whole.Items[start..(start + count)]) : whole.Items[start];

    private Typed WholeValueOf(Storage storage) =>
        storage.Kind is StorageKind.Variable or StorageKind.Local ? AssignedSoFar(storage) : storage.Value!;

    private Typed AssignedSoFar(Storage storage) => Execution.State.GetValueOrDefault(storage) ?? storage.Unassigned!;

    private void NoteRead(Storage storage)
    {
        if (storage.Kind != StorageKind.Signal)
        {
            return;
        }

        Execution.SignalsRead.Add(storage);
        if (Execution.IsInProperty && storage.Type.IsScalar)
        {
            checks.ReadByProperties.Add(storage);
        }
    }

    /// <summary>
    /// What a variable's cell has now. If that may be its value from the last run, the read is noted.
    /// </summary>
    private Typed ContentOf(Stored scalar, Storage variable)
    {
        if (scalar.IsAssigned != Literal.True)
        {
            var isEarly = draft.And(Execution.IsReached, !scalar.IsAssigned);
            Execution.EarlyReads[variable] = draft.Or(Execution.EarlyReads.GetValueOrDefault(variable), isEarly);
        }

        return ValueGates.FromBits(scalar.Type, scalar.Bits);
    }

    /// <summary>A free value, whose wires count as the effects of the checks on the reference's indices.</summary>
    private Typed AnyValueOf(Reference reference)
    {
        List<Literal> wires = [];
        var any = new ValueGates(draft, NewWire).Any(reference.Type);
        foreach (var selector in reference.Path)
        {
            selector.Check?.Affects(wires);
        }

        return any;

        Literal NewWire()
        {
            wires.Add(anyLevel());
            return wires[^1];
        }
    }

    /// <summary>
    /// A tree of multiplexers, one level for each bit of the position, over the parts that it can reach.
    /// </summary>
    private Typed Select(Composite whole, Selector selector, SourceSpan place)
    {
        int last = whole.Items.Length - (selector.Length ?? 1);
        int low = (int)BigInteger.Clamp(selector.Position.Min, 0, last);
        int high = (int)BigInteger.Clamp(selector.Position.Max, 0, last);
        if (low == high)
        {
            return PartOf(whole, low, selector.Length);
        }

        var bits = selector.Position.BitsFrom(draft, 0, BitVectors.WidthFor(high));
        return Among(0, bits.Length);

        // Chooses by the lowest bits, among the positions that agree with the start in all higher ones.
        Typed Among(int start, int lowBits)
        {
            if (lowBits == 0)
            {
                return PartOf(whole, start, selector.Length);
            }

            var isInUpperHalf = bits[lowBits - 1];
            int middle = start + (1 << (lowBits - 1));
            if (middle > high || isInUpperHalf == Literal.False)
            {
                return Among(start, lowBits - 1);
            }

            if (middle <= low || isInUpperHalf == Literal.True)
            {
                return Among(middle, lowBits - 1);
            }

            return _gates.Choose(isInUpperHalf, Among(middle, lowBits - 1), Among(start, lowBits - 1), place);
        }
    }

    /// <summary>
    /// A part of the target's object after the write. The first selectors, up to a depth, lead to that part.
    /// </summary>
    private Typed Updated(Typed old, Reference target, int depth, Typed value, SourceSpan place)
    {
        if (depth == target.Path.Count)
        {
            return target.Storage.Kind == StorageKind.Local ? value : IntoCells(old, value);
        }

        var whole = (Composite)old;
        var selector = target.Path[depth];
        var position = selector.Position;
        Typed[] items = [.. whole.Items];
        int first = (int)BigInteger.Clamp(position.Min, 0, items.Length);
        int last = items.Length - (selector.Length ?? 1);
        for (int start = first; start <= position.Max && start <= last; start++)
        {
            var isChosen = position.ConstantValue is null
                ? draft.Equal(position, BoundedInteger.Constant(start))
                : Literal.True;
            var part = Updated(PartOf(whole, start, selector.Length), target, depth + 1, value, place);
            selector.Check?.Affects(isChosen);
            var written = selector.Length is null ? [part] : ((Composite)part).Items;
            foreach (var (offset, item) in written.Index())
            {
                items[start + offset] = _gates.Choose(isChosen, item, items[start + offset], place);
            }
        }

        return new Composite(whole.Type, items);
    }

    private Typed IntoCells(Typed old, Typed value)
    {
        if (old is Stored scalar)
        {
            return new Stored(scalar.Cell, _gates.BitsOf(value, scalar.Type), isAssigned: Literal.True);
        }

        return new Composite(old.Type, [.. ((Composite)old).Items.Zip(((Composite)value).Items, IntoCells)]);
    }
}
