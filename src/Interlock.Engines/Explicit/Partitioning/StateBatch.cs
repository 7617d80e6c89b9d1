using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Interlock.Engines.Explicit.Partitioning;

/// <summary>
/// States on their way to one partition, delta-encoded. Neighbours in a search are much alike, so each vector is
/// written as the bytes in which it differs from the one before. Before the first comes a vector of zeros.
/// </summary>
/// <remarks>
/// A changed byte takes two: its distance from the last changed one, from 1 to 254, and its new value. A lone 255
/// moves on by 254 and changes nothing. A lone 0 ends the vector.
/// </remarks>
internal sealed class StateBatch(int words)
{
    private const byte EndOfVector = 0;
    private const byte Skip = byte.MaxValue;
    private const int MaxDistance = Skip - 1;

    private readonly ulong[] _previous = new ulong[words];
    private byte[] _bytes = [];

    /// <summary>The size of the batch in bytes.</summary>
    public int Length { get; private set; }

    /// <summary>Turns a vector, which is zero at first, into the next of a batch. Gives the rest of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> ReadNext(ReadOnlySpan<byte> batch, Span<ulong> vector)
    {
        var vectorBytes = MemoryMarshal.AsBytes(vector);
        int read = 0;
        int position = -1;
        int distance = batch[read++];
        while (distance != EndOfVector)
        {
            if (distance == Skip)
            {
                position += MaxDistance;
            }
            else
            {
                position += distance;
                vectorBytes[position] = batch[read++];
            }

            distance = batch[read++];
        }

        return batch[read..];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ulong> vector)
    {
        // At worst every byte changes.
        int maxLength = Length + (2 * sizeof(ulong) * vector.Length) + 1;
        if (maxLength > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * maxLength);
        }

        byte[] bytes = _bytes;
        int length = Length;
        int lastPosition = -1;
        for (int word = 0; word < vector.Length; word++)
        {
            ulong changedBits = vector[word] ^ _previous[word];
            while (changedBits != 0)
            {
                // The lowest changed bit, rounded down to a whole byte.
                int shift = BitOperations.TrailingZeroCount(changedBits) & ~7;
                int position = (word * sizeof(ulong)) + (shift >> 3);
                while (position - lastPosition > MaxDistance)
                {
                    bytes[length++] = Skip;
                    lastPosition += MaxDistance;
                }

                bytes[length++] = (byte)(position - lastPosition);
                bytes[length++] = (byte)(vector[word] >> shift);
                lastPosition = position;
                changedBits &= ~(0xFFUL << shift);
            }

            _previous[word] = vector[word];
        }

        bytes[length++] = EndOfVector;
        Length = length;
    }

    /// <summary>Gives the batch, and starts a new one.</summary>
    public byte[] TakeBytes()
    {
        byte[] batch = _bytes[..Length];
        Length = 0;
        Array.Clear(_previous);
        return batch;
    }
}
