using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Interlock.Core;

namespace Interlock.Solvers.Tables;

/// <summary>
/// Numbers 64-bit keys, exactly, for many threads at once and without locks. The keys lie in the order of their numbers.
/// The index is open-addressed, and a slot holds a number and, in the bits that it leaves, part of the key's hash, so
/// that a probe rarely reads a wrong key. A thread writes its key under a number of its own, and then claims a slot by
/// compare-and-swap. To grow, the index is thrown away and rebuilt from the keys, so there are never two of them.
/// </summary>
internal sealed unsafe class KeyTable : IDisposable
{
    private const int NumbersPerClaim = 256;
    private const int ChunkBits = 18;
    private const int MostSlotBits = 31;
    private const int NumbersPerPiece = 1 << 14;

    /// <summary>From here on the index grows by a quarter at a time, since memory matters more than the time to rebuild it.</summary>
    private const int ManySlots = 1 << 22;

    private readonly Budget _budget;
    private readonly Safepoint _safepoint;
    private readonly List<NativeBlock> _blocks = [];
    private readonly List<Cursor> _cursors = [];
    private readonly Lock _claiming = new();
    private readonly ulong** _chunks;
    private NativeBlock? _index;
    private uint* _slots;

    /// <summary>The bits of a slot that hold a number.</summary>
    private uint _mask;
    private uint _slotCount;
    private int _capacity;

    public KeyTable(Budget budget, Safepoint safepoint)
    {
        (_budget, _safepoint) = (budget, safepoint);
        _blocks.Add(NativeBlock.Allocate(budget, sizeof(ulong*) << (MostSlotBits - ChunkBits)));
        _chunks = (ulong**)_blocks[0].Start;
    }

    /// <summary>All numbers are below this. Only those that cursors still hold are unused.</summary>
    public int Bound { get; private set; }

    public IEnumerable<(int Start, int End)> Unused => _cursors.Select(cursor => (cursor.Next, cursor.End));

    public ulong this[int number]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => *KeyAt(number);
    }

    public Cursor NewCursor()
    {
        lock (_claiming)
        {
            _cursors.Add(new Cursor());
            return _cursors[^1];
        }
    }

    /// <summary>Starts to load the slot that a key will be looked for in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(ulong key)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_slots + SlotOf(Hash(key)));
        }
    }

    /// <summary>The number of a key, or its complement if this call added the key. The thread must be inside the safepoint.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Intern(ulong key, Cursor cursor)
    {
        if (cursor.Next == cursor.End)
        {
            Claim(cursor);
        }

        ulong hash = Hash(key);
        uint mask = _mask,
            tag = (uint)hash & ~mask;
        for (uint slot = SlotOf(hash); ; slot = After(slot))
        {
            uint entry = Volatile.Read(ref _slots[slot]);
            if (entry == 0)
            {
                *KeyAt(cursor.Next) = key;
                entry = Interlocked.CompareExchange(ref _slots[slot], tag | (uint)(cursor.Next + 1), 0);
                if (entry == 0)
                {
                    return ~cursor.Next++;
                }
            }

            if ((entry & ~mask) == tag && *KeyAt((int)(entry & mask) - 1) == key)
            {
                return (int)(entry & mask) - 1;
            }
        }
    }

    /// <summary>Visits the numbers in use. No other thread may add keys.</summary>
    public void ForEach(Action<int> visit)
    {
        for (int start = 0; start < Bound; start += NumbersPerClaim)
        {
            _budget.ThrowIfSpent();
            for (int number = start, end = EndOfClaim(start); number < end; number++)
            {
                visit(number);
            }
        }
    }

    /// <summary>Replaces each key, one to one. No other thread may use the table.</summary>
    public void Rekey(Func<ulong, ulong> change)
    {
        ForEach(number => *KeyAt(number) = change(this[number]));
        Rebuild();
    }

    public void Dispose()
    {
        _index?.Dispose();
        _blocks.ForEach(block => block.Dispose());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(ulong key)
    {
        key = (key ^ (key >> 32)) * 0x9E3779B97F4A7C15;
        key = (key ^ (key >> 29)) * 0xBF58476D1CE4E5B9;
        return key ^ (key >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint SlotOf(ulong hash) => (uint)(((hash >> 32) * _slotCount) >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint After(uint slot) => slot + 1 == _slotCount ? 0 : slot + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong* KeyAt(int number) => _chunks[number >> ChunkBits] + (number & ((1 << ChunkBits) - 1));

    private void Claim(Cursor cursor)
    {
        while (!TryClaim(cursor))
        {
            _safepoint.TryAlone(Grow);
        }
    }

    private bool TryClaim(Cursor cursor)
    {
        lock (_claiming)
        {
            if (Bound + NumbersPerClaim > _capacity)
            {
                return false;
            }

            if (Bound % (1 << ChunkBits) == 0)
            {
                _blocks.Add(NativeBlock.Allocate(_budget, sizeof(ulong) << ChunkBits));
                _chunks[Bound >> ChunkBits] = (ulong*)_blocks[^1].Start;
            }

            (cursor.Next, cursor.End) = (Bound, Bound += NumbersPerClaim);
            return true;
        }
    }

    private void Grow()
    {
        if (Bound + NumbersPerClaim <= _capacity)
        {
            return;
        }

        long pieces = _slotCount / NumbersPerPiece,
            slots =
                NumbersPerPiece
                * (
                    pieces == 0 ? 1
                    : _slotCount < ManySlots ? 4 * pieces
                    : pieces + (pieces / 4)
                );
        if (slots > 1L << MostSlotBits)
        {
            throw new LimitException($"there are more than {_capacity:N0} states");
        }

        _index = NativeBlock.Replace(_index, _budget, sizeof(uint) * slots);
        _slots = (uint*)_index.Start;
        (_slotCount, _mask, _capacity) = (
            (uint)slots,
            BitOperations.RoundUpToPowerOf2((uint)slots) - 1,
            (int)(slots / 6 * 5)
        );
        Rebuild();
    }

    /// <summary>Where the numbers in use end, among those that were claimed together.</summary>
    private int EndOfClaim(int start)
    {
        int end = start + NumbersPerClaim;
        foreach (var cursor in _cursors)
        {
            end = cursor.End == start + NumbersPerClaim ? cursor.Next : end;
        }

        return end;
    }

    private void Rebuild()
    {
        _safepoint.Share((int)(_slotCount / NumbersPerPiece), piece =>
            NativeMemory.Clear(_slots + ((long)piece * NumbersPerPiece), sizeof(uint) * NumbersPerPiece)
        );
        _safepoint.Share((Bound + NumbersPerPiece - 1) / NumbersPerPiece, Reindex);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reindex(int piece)
    {
        const int Ahead = 16;
        int last = Math.Min(Bound, (piece + 1) * NumbersPerPiece);
        for (int start = piece * NumbersPerPiece; start < last; start += NumbersPerClaim)
        {
            for (int number = start, end = EndOfClaim(start); number < end; number++)
            {
                Prefetch(this[Math.Min(number + Ahead, last - 1)]);
                ulong hash = Hash(this[number]);
                uint slot = SlotOf(hash),
                    entry = ((uint)hash & ~_mask) | (uint)(number + 1);
                while (_slots[slot] != 0 || Interlocked.CompareExchange(ref _slots[slot], entry, 0) != 0)
                {
                    slot = After(slot);
                }
            }
        }
    }

    /// <summary>The numbers that one thread may give out next. It fills a cache line, so that threads share none.</summary>
    [StructLayout(LayoutKind.Explicit)]
    internal sealed class Cursor
    {
        [FieldOffset(64)]
        public int Next;

        [FieldOffset(68)]
        public int End;

        [FieldOffset(128)]
        public long Padding;
    }
}
