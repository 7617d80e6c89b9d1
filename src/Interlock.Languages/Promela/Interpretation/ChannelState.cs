using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A view of one channel in a <see cref="GlobalState"/>. Writing to it changes that state.</summary>
/// <param name="Number">The value of a variable that names it.</param>
/// <param name="Declared">Its capacity, its fields and its offset.</param>
/// <param name="Memory">The block of memory that it lies in.</param>
/// <param name="Owner">The process that declares it; null for a global channel.</param>
internal sealed record ChannelState(int Number, Channel Declared, byte[] Memory, ProcessState? Owner)
{
    public string Name => Owner is null ? Declared.Name : $"{Owner.Name}.{Declared.Name}";

    public bool IsRendezvous => Declared.Capacity == 0;

    /// <summary>The number of messages in the buffer.</summary>
    public int Count => IsRendezvous ? 0 : Declared.Length.Load(ref Memory[Declared.Offset]);

    /// <summary>A rendezvous channel is never full.</summary>
    public bool IsFull => !IsRendezvous && Count == Declared.Capacity;

    /// <summary>A copy of the messages in the buffer, oldest first.</summary>
    public List<int[]> ReadMessages() => [.. Enumerable.Range(0, Count).Select(ReadMessage)];

    public void WriteMessages(List<int[]> messages)
    {
        // Unused slots are all zeros, so that equal states have equal bytes.
        Array.Clear(Memory, Declared.Offset, (int)Declared.Bytes);
        Declared.Length.Store(ref Memory[Declared.Offset], messages.Count);
        foreach (var (slot, message) in messages.Index())
        {
            foreach (var (field, type) in Declared.Fields.Index())
            {
                type.Store(ref FieldAt(slot, field), message[field]);
            }
        }
    }

    /// <summary>Wraps each value to the type of its field. Surplus values are dropped; missing ones are 0.</summary>
    public int[] ToMessage(IReadOnlyList<int> values) =>
        [.. Declared.Fields.Select((type, field) => field < values.Count ? type.Wrap(values[field]) : 0)];

    public string Format(int[] message) =>
        string.Join(',', Declared.Fields.Select((type, field) => type.Format(message[field])));

    private int[] ReadMessage(int slot) =>
        [.. Declared.Fields.Select((type, field) => type.Load(ref FieldAt(slot, field)))];

    private ref byte FieldAt(int slot, int field)
    {
        int messageOffset = Declared.Offset + Declared.Length.Bytes + (slot * Declared.MessageBytes);
        return ref Memory[messageOffset + Declared.FieldOffsets[field]];
    }
}
