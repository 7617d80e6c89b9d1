using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Arithmetic;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>Reads and writes parts of objects. An index that is not constant becomes a multiplexer or a decoder.</summary>
internal sealed class References(VhdlElaborator design)
{
    private Aig Graph => design.Graph;

    /// <summary>Outside its array's range, an element has any value.</summary>
    public Typed Read(Reference reference, SourceSpan place)
    {
        var (storage, flow) = (reference.Storage, design.Flow);
        if (reference.IsValid == Literal.False)
        {
            return OutsideArray(reference);
        }

        var value = storage.Kind is StorageKind.Variable or StorageKind.Local
            ? Current(storage)
            : design.Requests.Of(storage)
                ?? storage.Value
                ?? throw new InputException(
                    DiagnosticCode.UndefinedValue,
                    place,
                    $"the constant '{storage.Name}' has no value yet",
                    "its package's body must give one"
                );
        if (storage.Kind == StorageKind.Signal)
        {
            flow.SignalsRead.Add(storage);
            if (flow.IsInPsl && storage.Type.IsScalar)
            {
                design.Claims.Ranges.Observed.Add(storage);
            }
        }

        value = reference.Path.Aggregate(value, (whole, selector) => Select((Composite)whole, selector, place));
        value =
            storage.Kind != StorageKind.Variable ? value : Gates.Map(value, scalar => Settle((Stored)scalar, storage));
        value =
            value is Composite part && !ReferenceEquals(part.Type, reference.Type)
                ? new Composite(reference.Type, part.Items)
                : value;
        return reference.IsValid == Literal.True
            ? value
            : design.Gates.Choose(reference.IsValid, value, OutsideArray(reference), place);
    }

    /// <summary>Outside its array's range, nothing is written.</summary>
    public void Write(Reference target, Value value, SourceSpan place)
    {
        var fitted = design.Typing.Fit(value, target.Type, place);
        design.Flow.State[target.Storage] = Update(Current(target.Storage), 0);

        Typed Update(Typed old, int depth)
        {
            if (depth == target.Path.Count)
            {
                return target.Storage.Kind == StorageKind.Local ? fitted : Store(old, fitted);
            }

            var (whole, (position, length)) = ((Composite)old, target.Path[depth]);
            Typed[] items = [.. whole.Items];
            for (
                int start = (int)BigInteger.Clamp(position.Min, 0, items.Length);
                start <= position.Max && start + (length ?? 1) <= items.Length;
                start++
            )
            {
                var (isChosen, part) = (
                    position.ConstantValue is null
                        ? Graph.Equal(position, BoundedInteger.Constant(start))
                        : Literal.True,
                    Update(PartOf(whole, start, length), depth + 1)
                );
                target.Path[depth].Check?.Affects(isChosen);
                foreach (var (offset, item) in (length is null ? [part] : ((Composite)part).Items).Index())
                {
                    items[start + offset] = design.Gates.Choose(isChosen, item, items[start + offset], place);
                }
            }

            return new Composite(whole.Type, items);
        }
    }

    private static Typed PartOf(Composite whole, int start, int? length) =>
        length is int count ? new Composite(whole.Type, whole.Items[start..(start + count)]) : whole.Items[start];

    private Typed OutsideArray(Reference reference)
    {
        List<Literal> wires = [];
        var any = new Gates(Graph, NewWire).Any(reference.Type);
        foreach (var selector in reference.Path)
        {
            selector.Check?.Affects(wires);
        }

        return any;

        Literal NewWire()
        {
            wires.Add(design.Wiring.AnyLevel());
            return wires[^1];
        }
    }

    private Typed Current(Storage storage) => design.Flow.State.GetValueOrDefault(storage) ?? storage.Blank!;

    private Typed Store(Typed old, Typed value) =>
        old is Stored scalar
            ? new Stored(scalar.Cell, design.Gates.BitsOf(value, scalar.Type), Literal.True)
            : new Composite(old.Type, [.. ((Composite)old).Items.Zip(((Composite)value).Items, Store)]);

    private Typed Settle(Stored scalar, Storage variable)
    {
        if (scalar.IsAssigned != Literal.True)
        {
            design.Flow.EarlyReads[variable] = Graph.Or(
                design.Flow.EarlyReads.GetValueOrDefault(variable),
                Graph.And(design.Flow.IsReached, !scalar.IsAssigned)
            );
        }

        return Gates.FromBits(scalar.Type, scalar.Bits);
    }

    private Typed Select(Composite whole, Selector selector, SourceSpan place)
    {
        int last = whole.Items.Length - (selector.Length ?? 1);
        var (low, high) = (
            (int)BigInteger.Clamp(selector.Position.Min, 0, last),
            (int)BigInteger.Clamp(selector.Position.Max, 0, last)
        );
        var bits = low == high ? [] : selector.Position.BitsFrom(Graph, 0, BitVectors.WidthFor(high));
        Typed Among(int start, int level) =>
            level == 0 ? PartOf(whole, start, selector.Length)
            : start + (1 << (level - 1)) is var middle && (middle > high || bits[level - 1] == Literal.False)
                ? Among(start, level - 1)
            : middle <= low || bits[level - 1] == Literal.True ? Among(middle, level - 1)
            : design.Gates.Choose(bits[level - 1], Among(middle, level - 1), Among(start, level - 1), place);
        return Among(low == high ? low : 0, bits.Length);
    }
}
