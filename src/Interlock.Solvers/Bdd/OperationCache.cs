using System.Runtime.CompilerServices;
using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// The computed table of the BDD algorithms: recent results, keyed by an operation and up to three edges. It is
/// direct-mapped, so a new result overwrites the old one in its slot. The whole key is compared, so a collision costs
/// time and never gives a wrong result.
/// </summary>
internal sealed unsafe class OperationCache : IDisposable
{
    /// <summary>Small, since many managers do little work. Every size is a power of two.</summary>
    private const int InitialSize = 1 << 12;

    /// <summary>The operation of an empty slot, which is what cleared memory holds.</summary>
    private const int NoOperation = 0;

    private readonly Budget _budget;
    private NativeBlock _block;
    private Entry* _entries;
    private uint _slotMask = InitialSize - 1;

    public OperationCache(Budget budget)
    {
        _budget = budget;
        _block = NativeBlock.Allocate(budget, InitialSize * sizeof(Entry));
        _entries = (Entry*)_block.Start;
        Clear();
    }

    public int Size => (int)_slotMask + 1;

    /// <summary>
    /// The hash of a key, for <see cref="Find"/> and <see cref="Remember"/>. It does not depend on the size, so the
    /// cache may grow between the two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Hash(int operation, int f, int g, int h)
    {
        ulong sum =
            ((uint)f * 0x9E3779B97F4A7C15)
            + ((uint)g * 0xC2B2AE3D27D4EB4F)
            + ((uint)h * 0x165667B19E3779F9UL)
            + ((uint)operation * 0xD6E8FEB86659FD93);

        // The high bits of a product are the well-mixed ones.
        return (uint)(sum >> 35);
    }

    /// <summary>The remembered result, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(uint hash, int operation, int f, int g, int h)
    {
        Entry* entry = _entries + (hash & _slotMask);
        return entry->F == f && entry->G == g && entry->Operation == operation && entry->H == h ? entry->Result : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remember(uint hash, int operation, int f, int g, int h, int result) =>
        _entries[hash & _slotMask] = new Entry(operation, f, g, h, result);

    public void Clear() => _block.Clear();

    /// <summary>Grows to the given power of two, if there is memory for it.</summary>
    public void GrowTo(int size)
    {
        if (size <= Size)
        {
            return;
        }

        var larger = NativeBlock.TryAllocate(_budget, (long)size * sizeof(Entry));
        if (larger is null)
        {
            return;
        }

        using var smaller = _block;
        var oldEntries = new Span<Entry>(_entries, Size);
        _block = larger;
        _entries = (Entry*)larger.Start;
        _slotMask = (uint)size - 1;
        Clear();
        Insert(oldEntries);
    }

    /// <summary>Follows a collection: entries whose nodes are all live move to the slots of their new keys.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relocate(GarbageCollector collector)
    {
        int kept = 0;
        for (int slot = 0; slot < Size; slot++)
        {
            var (operation, f, g, h, result) = _entries[slot];

            // With '&', there is one unpredictable branch and not five.
            bool isLive = collector.IsLive(f) & collector.IsLive(g) & collector.IsLive(h) & collector.IsLive(result);
            if (isLive & (operation != NoOperation))
            {
                _entries[kept++] = new Entry(
                    operation,
                    collector.NewEdge(f),
                    collector.NewEdge(g),
                    collector.NewEdge(h),
                    collector.NewEdge(result)
                );
            }
        }

        // The packed entries are true facts in the wrong slots; moving one may overwrite another, which only loses it.
        new Span<Entry>(_entries + kept, Size - kept).Clear();
        Insert(new Span<Entry>(_entries, kept));
    }

    public void Dispose() => _block.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(Span<Entry> entries)
    {
        foreach (var entry in entries)
        {
            if (entry.Operation != NoOperation)
            {
                _entries[Hash(entry.Operation, entry.F, entry.G, entry.H) & _slotMask] = entry;
            }
        }
    }

    /// <summary>All but the operation are edges, since a collection relocates them. An unused operand is 0.</summary>
    private readonly record struct Entry(int Operation, int F, int G, int H, int Result);
}
