using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Interlock.Core;

namespace Interlock.Solvers.Tables;

/// <summary>
/// A concurrent hash set that gives each 64-bit key a number. It is exact, and a look-up or insertion takes no lock.
/// </summary>
/// <remarks>
/// <para>
/// The keys lie in the order of their numbers, in chunks that never move. The index over them is open-addressed with
/// linear probing. A slot is 0 if empty. Otherwise its low bits hold the number plus one, and the rest a tag from the
/// key's hash, so that a probe rarely reads a wrong key.
/// </para>
/// <para>
/// Each thread claims a range of numbers for its <see cref="Cursor"/>. It writes a key under its next number, and
/// then publishes that number by compare-and-swap on an empty slot. A slot is written only once, so two threads that
/// add the same key meet at the same slot, and the loser finds the winner's number there.
/// </para>
/// <para>
/// To grow, the index is thrown away and rebuilt from the keys, so there are never two of them. That happens at the
/// <see cref="Safepoint"/>, which is why the fields that describe the index need no synchronisation of their own.
/// </para>
/// </remarks>
internal sealed unsafe class KeyTable : IDisposable
{
    /// <summary>A larger claim takes the lock less often, and leaves more numbers unused.</summary>
    private const int NumbersPerClaim = 256;

    /// <summary>A chunk of keys fills one huge page. It holds a whole number of claims.</summary>
    private const int ChunkBits = 18;
    private const int KeysPerChunk = 1 << ChunkBits;

    /// <summary>The numbers must fit an <c>int</c>.</summary>
    private const int MaxSlotBits = 31;

    /// <summary>
    /// The slots or keys that a thread takes at a time in a rebuild. Smaller pieces balance better, and contend more.
    /// The number of slots is a multiple of it.
    /// </summary>
    private const int PieceSize = 1 << 14;

    /// <summary>
    /// Below this many slots the index grows fourfold. From here on it grows by a quarter, since memory matters more
    /// than the time to rebuild it.
    /// </summary>
    private const int LargeIndexSlots = 1 << 22;

    /// <summary>How many keys ahead a rebuild starts to load slots, to hide the latency of memory.</summary>
    private const int PrefetchDistance = 16;

    private readonly Budget _budget;
    private readonly Safepoint _safepoint;
    private readonly List<NativeBlock> _blocks = [];
    private readonly List<Cursor> _cursors = [];

    /// <summary>Guards the changes to <see cref="Bound"/>, the chunks and the list of cursors.</summary>
    private readonly Lock _claimLock = new();
    private readonly ulong** _chunks;
    private NativeBlock? _index;
    private uint* _slots;

    /// <summary>The bits of a slot that hold a number. The others hold the tag.</summary>
    private uint _numberMask;
    private uint _slotCount;

    /// <summary>The most numbers that may be claimed before the index grows.</summary>
    private int _capacity;

    public KeyTable(Budget budget, Safepoint safepoint)
    {
        _budget = budget;
        _safepoint = safepoint;
        var directory = NativeBlock.Allocate(budget, sizeof(ulong*) << (MaxSlotBits - ChunkBits));
        _blocks.Add(directory);
        _chunks = (ulong**)directory.Start;
    }

    /// <summary>All numbers are below this. Only those that cursors still hold are unused.</summary>
    public int Bound { get; private set; }

    /// <summary>The ranges of numbers that are claimed and not yet given to keys.</summary>
    public IEnumerable<(int Start, int End)> Unused => _cursors.Select(cursor => (cursor.Next, cursor.End));

    /// <summary>The key that has a number.</summary>
    public ulong this[int number]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => *KeyAt(number);
    }

    /// <summary>A cursor for one thread to add keys with.</summary>
    public Cursor NewCursor()
    {
        lock (_claimLock)
        {
            Cursor cursor = new();
            _cursors.Add(cursor);
            return cursor;
        }
    }

    /// <summary>Starts to load the slot that a key will be looked for in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(ulong key)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_slots + HomeSlot(Hash(key)));
        }
    }

    /// <summary>
    /// The number of a key, or its bitwise complement if this call added the key. The thread must be inside the
    /// safepoint.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Intern(ulong key, Cursor cursor)
    {
        // A claim may replace the index, so it comes before the index is read.
        if (cursor.Next == cursor.End)
        {
            Claim(cursor);
        }

        ulong hash = Hash(key);
        uint numberMask = _numberMask;
        uint tag = (uint)hash & ~numberMask;
        for (uint slot = HomeSlot(hash); ; slot = NextSlot(slot))
        {
            uint entry = Volatile.Read(ref _slots[slot]);
            if (entry == 0)
            {
                // The compare-and-swap is a full fence and the read above acquires, so whoever sees the entry sees
                // the key. If another thread wins the slot, nobody has seen this number, and it is used again.
                *KeyAt(cursor.Next) = key;
                entry = Interlocked.CompareExchange(ref _slots[slot], tag | (uint)(cursor.Next + 1), 0);
                if (entry == 0)
                {
                    return ~cursor.Next++;
                }
            }

            if ((entry & ~numberMask) == tag)
            {
                int number = (int)(entry & numberMask) - 1;
                if (*KeyAt(number) == key)
                {
                    return number;
                }
            }
        }
    }

    /// <summary>Visits the numbers in use. No other thread may add keys.</summary>
    public void VisitNumbers(Action<int> visit)
    {
        for (int claim = 0; claim < Bound; claim += NumbersPerClaim)
        {
            _budget.ThrowIfSpent();
            int end = EndOfUsedNumbers(claim);
            for (int number = claim; number < end; number++)
            {
                visit(number);
            }
        }
    }

    /// <summary>Replaces each key, one to one, and keeps its number. No other thread may use the table.</summary>
    public void Rekey(Func<ulong, ulong> change)
    {
        VisitNumbers(number => *KeyAt(number) = change(this[number]));
        RebuildIndex();
    }

    public void Dispose()
    {
        _index?.Dispose();
        foreach (var block in _blocks)
        {
            block.Dispose();
        }
    }

    /// <summary>The high half picks the slot, and the low half gives the tag.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(ulong key)
    {
        key = (key ^ (key >> 32)) * 0x9E3779B97F4A7C15;
        key = (key ^ (key >> 29)) * 0xBF58476D1CE4E5B9;
        return key ^ (key >> 32);
    }

    /// <summary>Where probing starts. It scales the hash, since the number of slots is not a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint HomeSlot(ulong hash) => (uint)(((hash >> 32) * _slotCount) >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint NextSlot(uint slot) => slot + 1 == _slotCount ? 0 : slot + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong* KeyAt(int number) => _chunks[number >> ChunkBits] + (number & (KeysPerChunk - 1));

    private void Claim(Cursor cursor)
    {
        while (!TryClaim(cursor))
        {
            _safepoint.RunExclusivelyOrWait(Grow);
        }
    }

    /// <summary>Gives a cursor the next range of numbers, unless the index must grow first.</summary>
    private bool TryClaim(Cursor cursor)
    {
        lock (_claimLock)
        {
            if (Bound + NumbersPerClaim > _capacity)
            {
                return false;
            }

            if (Bound % KeysPerChunk == 0)
            {
                var chunk = NativeBlock.Allocate(_budget, sizeof(ulong) * KeysPerChunk);
                _blocks.Add(chunk);
                _chunks[Bound >> ChunkBits] = (ulong*)chunk.Start;
            }

            cursor.Next = Bound;
            Bound += NumbersPerClaim;
            cursor.End = Bound;
            return true;
        }
    }

    private void Grow()
    {
        // Another thread may have grown the index since this one found it full.
        if (Bound + NumbersPerClaim <= _capacity)
        {
            return;
        }

        long slotCount = NextSlotCount();
        if (slotCount > 1L << MaxSlotBits)
        {
            throw new LimitException($"there are more than {_capacity:N0} states");
        }

        _index = NativeBlock.Replace(_index, _budget, sizeof(uint) * slotCount);
        _slots = (uint*)_index.Start;
        _slotCount = (uint)slotCount;
        _numberMask = BitOperations.RoundUpToPowerOf2(_slotCount) - 1;

        // A sixth of the slots stays empty, so that every probe ends. The tags make long probes cheap.
        _capacity = (int)(slotCount / 6 * 5);
        RebuildIndex();
    }

    private long NextSlotCount()
    {
        long pieces = _slotCount / PieceSize;
        if (pieces == 0)
        {
            return PieceSize;
        }

        long morePieces = _slotCount < LargeIndexSlots ? 4 * pieces : pieces + (pieces / 4);
        return morePieces * PieceSize;
    }

    /// <summary>Where the numbers in use end, in the claim that starts at a number.</summary>
    private int EndOfUsedNumbers(int claim)
    {
        int claimEnd = claim + NumbersPerClaim;
        foreach (var cursor in _cursors)
        {
            if (cursor.End == claimEnd)
            {
                return cursor.Next;
            }
        }

        return claimEnd;
    }

    private void RebuildIndex()
    {
        int slotPieces = (int)(_slotCount / PieceSize);
        _safepoint.ShareWork(slotPieces, ClearSlots);

        int keyPieces = (Bound + PieceSize - 1) / PieceSize;
        _safepoint.ShareWork(keyPieces, IndexKeys);
    }

    private void ClearSlots(int piece) =>
        NativeMemory.Clear(_slots + ((long)piece * PieceSize), sizeof(uint) * PieceSize);

    /// <summary>Enters one piece of the keys in the index. They are all distinct, so none is compared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void IndexKeys(int piece)
    {
        int pieceEnd = Math.Min(Bound, (piece + 1) * PieceSize);
        for (int claim = piece * PieceSize; claim < pieceEnd; claim += NumbersPerClaim)
        {
            int end = EndOfUsedNumbers(claim);
            for (int number = claim; number < end; number++)
            {
                Prefetch(this[Math.Min(number + PrefetchDistance, pieceEnd - 1)]);
                ulong hash = Hash(this[number]);
                uint slot = HomeSlot(hash);
                uint entry = ((uint)hash & ~_numberMask) | (uint)(number + 1);
                while (_slots[slot] != 0 || Interlocked.CompareExchange(ref _slots[slot], entry, 0) != 0)
                {
                    slot = NextSlot(slot);
                }
            }
        }
    }

    /// <summary>
    /// The numbers from <see cref="Next"/> up to <see cref="End"/>, which one thread may give to new keys. It is padded
    /// by a cache line on each side, against false sharing.
    /// </summary>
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
