using System.Collections.Immutable;

namespace Interlock.Languages.Algebra.Data;

/// <summary>A variable, and its place in an array of values.</summary>
internal sealed record Slot(string Name, Sort Sort, int Index)
{
    /// <summary>A copy of some values, in which this variable has another.</summary>
    public DataTerm[] Assign(DataTerm[] values, DataTerm value)
    {
        DataTerm[] copy = [.. values];
        copy[Index] = value;
        return copy;
    }
}

/// <summary>Lays variables out in the array of values that expressions are evaluated with.</summary>
/// <param name="sharesSlots">
/// Whether variables with the same name and sort share a slot, so that equal texts are equal expressions.
/// </param>
internal sealed class VariableFrame(bool sharesSlots = true)
{
    private readonly Dictionary<string, Slot> _slots = [];

    public int Size => _slots.Count;

    public IEnumerable<Slot> Slots => _slots.Values;

    public Slot SlotFor(string name, Sort sort)
    {
        string key = sharesSlots ? $"{name}:{sort.Name}" : $"{Size}";
        if (!_slots.TryGetValue(key, out var slot))
        {
            slot = new Slot(name, sort, Size);
            _slots[key] = slot;
        }

        return slot;
    }
}

/// <summary>The variables that can be named at some place.</summary>
internal sealed record DataScope(VariableFrame Frame, ImmutableDictionary<string, Slot> Variables)
{
    public DataScope(VariableFrame frame)
        : this(frame, []) { }

    public DataScope With(IEnumerable<Slot> slots) =>
        this with
        {
            Variables = Variables.SetItems(slots.Select(slot => KeyValuePair.Create(slot.Name, slot))),
        };
}
