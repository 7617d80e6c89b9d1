using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// States on their way to one partition. Neighbours in a search are much alike, so each is written as the bytes in which it
/// differs from the one before: for each a distance from the last and a new value, and then a distance of 0. A distance of 255 only moves on.
/// </summary>
internal sealed class StateBatch(int words)
{
    private const int Far = byte.MaxValue;

    private readonly ulong[] _last = new ulong[words];
    private byte[] _bytes = [];

    public int Length { get; private set; }

    /// <summary>Turns a vector, which is zero at first, into the next of a batch. Gives what is left of the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Next(ReadOnlySpan<byte> batch, Span<ulong> vector)
    {
        var bytes = MemoryMarshal.AsBytes(vector);
        int read = 0;
        for (int at = -1, distance; (distance = batch[read++]) != 0; )
        {
            at += distance == Far ? Far - 1 : distance;
            if (distance != Far)
            {
                bytes[at] = batch[read++];
            }
        }

        return batch[read..];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ulong> vector)
    {
        if (Length + (2 * sizeof(ulong) * vector.Length) + 1 > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * (Length + (2 * sizeof(ulong) * vector.Length) + 1));
        }

        var (bytes, length, at) = (_bytes, Length, -1);
        for (int word = 0; word < vector.Length; word++)
        {
            for (ulong changed = vector[word] ^ _last[word]; changed != 0; )
            {
                int shift = BitOperations.TrailingZeroCount(changed) & ~7,
                    place = (word * sizeof(ulong)) + (shift >> 3);
                for (; place - at >= Far; at += Far - 1)
                {
                    bytes[length++] = Far;
                }

                bytes[length++] = (byte)(place - at);
                bytes[length++] = (byte)(vector[word] >> shift);
                (at, changed) = (place, changed & ~(0xFFUL << shift));
            }

            _last[word] = vector[word];
        }

        bytes[length++] = 0;
        Length = length;
    }

    /// <summary>Gives the batch, and starts a new one.</summary>
    public byte[] Take()
    {
        byte[] batch = _bytes[..Length];
        Length = 0;
        Array.Clear(_last);
        return batch;
    }
}
