using Interlock.Core;

namespace Interlock.Solvers.Tables;

/// <summary>A Bloom filter of vectors, with three bits for each. It may take a new vector for a known one, and estimates how often it did.</summary>
internal sealed unsafe class BitTable : IDisposable
{
    private const int BitsPerVector = 3;

    private readonly NativeBlock _block;
    private readonly ulong _bits;
    private long _set;

    public BitTable(long bytes, Budget budget)
    {
        _block = NativeBlock.Allocate(budget, bytes);
        _block.Clear();
        _bits = (ulong)bytes * 8;
    }

    public long Count { get; private set; }

    /// <summary>The expected number of new vectors that were turned away.</summary>
    public double ExpectedLosses { get; private set; }

    /// <summary>Adds a vector, and tells whether it was new for certain. The same vector under another salt is another vector.</summary>
    public bool Add(ReadOnlySpan<ulong> vector, ulong salt)
    {
        ulong hash = Mix(salt + 1);
        foreach (ulong word in vector)
        {
            hash = Mix(hash ^ word);
        }

        long before = _set;
        for (int i = 0; i < BitsPerVector; i++)
        {
            ulong bit = Math.BigMul(hash = Mix(hash + 1), _bits, out _);
            byte* holder = (byte*)_block.Start + (bit >> 3);
            _set += ~(*holder >> (int)(bit & 7)) & 1;
            *holder |= (byte)(1 << (int)(bit & 7));
        }

        if (_set == before)
        {
            return false;
        }

        double full = (double)before / _bits,
            collision = full * full * full;
        (Count, ExpectedLosses) = (Count + 1, ExpectedLosses + (collision / (1 - collision)));
        return true;
    }

    public void Dispose() => _block.Dispose();

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 31)) * 0x9E3779B97F4A7C15;
        return (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9;
    }
}
