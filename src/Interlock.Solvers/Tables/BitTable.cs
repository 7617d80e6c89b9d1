using Interlock.Core;

namespace Interlock.Solvers.Tables;

/// <summary>
/// The visited set of a bitstate search: a Bloom filter of vectors. It may take a new vector for a known one, never
/// the reverse, and estimates how often it did. It belongs to one thread.
/// </summary>
internal sealed unsafe class BitTable : IDisposable
{
    /// <summary>More bits make a collision rarer in a sparse table, but fill the table sooner.</summary>
    private const int BitsPerVector = 3;

    private readonly NativeBlock _block;
    private readonly ulong _bitCount;
    private long _bitsSet;

    public BitTable(long bytes, Budget budget)
    {
        _block = NativeBlock.Allocate(budget, bytes);
        _block.Clear();
        _bitCount = (ulong)bytes * 8;
    }

    /// <summary>The number of vectors that were accepted as new.</summary>
    public long Count { get; private set; }

    /// <summary>The expected number of new vectors that were taken for known ones.</summary>
    public double ExpectedLosses { get; private set; }

    /// <summary>
    /// Adds a vector, and tells whether it was new for certain. The same vector under another salt is another vector.
    /// </summary>
    public bool Add(ReadOnlySpan<ulong> vector, ulong salt)
    {
        ulong hash = Mix(salt + 1);
        foreach (ulong word in vector)
        {
            hash = Mix(hash ^ word);
        }

        long bitsSetBefore = _bitsSet;
        for (int i = 0; i < BitsPerVector; i++)
        {
            hash = Mix(hash + 1);

            // The high half of the product is uniform in [0, _bitCount), and needs no division.
            ulong bit = Math.BigMul(hash, _bitCount, out _);
            byte* cell = (byte*)_block.Start + (bit >> 3);
            int shift = (int)(bit & 7);
            _bitsSet += ~(*cell >> shift) & 1;
            *cell |= (byte)(1 << shift);
        }

        if (_bitsSet == bitsSetBefore)
        {
            return false;
        }

        // A new vector is lost with the probability p that all three of its bits are set already. So for each one
        // that is accepted, p / (1 - p) are expected to be lost.
        double fill = (double)bitsSetBefore / _bitCount;
        double collisionProbability = fill * fill * fill;
        ExpectedLosses += collisionProbability / (1 - collisionProbability);
        Count++;
        return true;
    }

    public void Dispose() => _block.Dispose();

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 31)) * 0x9E3779B97F4A7C15;
        return (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9;
    }
}
