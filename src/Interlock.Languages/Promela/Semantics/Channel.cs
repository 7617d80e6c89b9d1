namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// Where a channel lies in a block of memory: the count of its messages, and then the messages, oldest first. A
/// rendezvous channel, whose capacity is 0, takes no room.
/// </summary>
internal sealed class Channel(string name, int offset, int capacity, Scalar[] fields)
{
    public string Name { get; } = name;

    public int Offset { get; } = offset;

    public int Capacity { get; } = capacity;

    public Scalar[] Fields { get; } = fields;

    /// <summary>Where each field lies in a message.</summary>
    public int[] FieldOffsets { get; } = OffsetsOf(fields);

    public int MessageBytes { get; } = fields.Sum(type => type.Bytes);

    /// <summary>The type of the count of its messages.</summary>
    public Scalar Length { get; } = Scalar.SmallestFor(capacity);

    public long Bytes => Capacity == 0 ? 0 : Length.Bytes + ((long)Capacity * MessageBytes);

    /// <summary>
    /// The action that a send or a receive stands for. A receive is <c>name(fields)</c>. A send into a buffer is
    /// <c>'name(fields)</c>, as in CCS; the send of a rendezvous is no action.
    /// </summary>
    public string? ActionOf(int[] message, bool isSend)
    {
        if (isSend && Capacity == 0)
        {
            return null;
        }

        string prefix = isSend ? "'" : "";
        string identifier = Name.Replace('[', '_').Replace("]", "", StringComparison.Ordinal).Replace('.', '_');
        string values = string.Join(", ", Fields.Select((type, i) => type.Format(message[i])));
        return $"{prefix}{identifier}({values})";
    }

    private static int[] OffsetsOf(Scalar[] fields)
    {
        int[] offsets = new int[fields.Length];
        for (int i = 1; i < fields.Length; i++)
        {
            offsets[i] = offsets[i - 1] + fields[i - 1].Bytes;
        }

        return offsets;
    }
}
