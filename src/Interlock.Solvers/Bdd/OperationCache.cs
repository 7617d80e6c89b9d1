using System.Runtime.CompilerServices;
using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Recent results, one to a slot: a new one overwrites the old. The whole key is compared, so a collision costs
/// time and never gives a wrong result. Operation 0 marks an empty slot.
/// </summary>
internal sealed unsafe class OperationCache : IDisposable
{
    private const int InitialSize = 1 << 12;

    private readonly Budget _budget;
    private NativeBlock _block;
    private Entry* _entries;
    private uint _mask = InitialSize - 1;

    public OperationCache(Budget budget)
    {
        _budget = budget;
        _block = NativeBlock.Allocate(budget, InitialSize * sizeof(Entry));
        _entries = (Entry*)_block.Start;
        Clear();
    }

    public int Size => (int)_mask + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Hash(int operation, int f, int g, int h) =>
        (uint)(
            (
                ((uint)f * 0x9E3779B97F4A7C15)
                + ((uint)g * 0xC2B2AE3D27D4EB4F)
                + ((uint)h * 0x165667B19E3779F9UL)
                + ((uint)operation * 0xD6E8FEB86659FD93)
            ) >> 35
        );

    /// <summary>The remembered result, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(uint hash, int operation, int f, int g, int h)
    {
        Entry* entry = _entries + (hash & _mask);
        return entry->F == f && entry->G == g && entry->Operation == operation && entry->H == h ? entry->Result : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Remember(uint hash, int operation, int f, int g, int h, int result)
    {
        _entries[hash & _mask] = new Entry(operation, f, g, h, result);
        return result;
    }

    public void Clear() => _block.Clear();

    /// <summary>Grows to the given power of two, if there is memory for it.</summary>
    public void GrowTo(int size)
    {
        if (size <= Size || NativeBlock.TryAllocate(_budget, (long)size * sizeof(Entry)) is not { } larger)
        {
            return;
        }

        using var smaller = _block;
        var old = new Span<Entry>(_entries, Size);
        _block = larger;
        _entries = (Entry*)larger.Start;
        _mask = (uint)size - 1;
        Clear();
        Insert(old);
    }

    /// <summary>Follows a collection: entries whose nodes all survived move to the slots of their new keys.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relocate(GarbageCollector survivors)
    {
        int kept = 0;
        for (int slot = 0; slot < Size; slot++)
        {
            var (operation, f, g, h, result) = _entries[slot];
            if (
                survivors.Contains(f)
                & survivors.Contains(g)
                & survivors.Contains(h)
                & survivors.Contains(result)
                & operation != 0
            )
            {
                _entries[kept++] = new Entry(
                    operation,
                    survivors.Moved(f),
                    survivors.Moved(g),
                    survivors.Moved(h),
                    survivors.Moved(result)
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
            if (entry.Operation != 0)
            {
                _entries[Hash(entry.Operation, entry.F, entry.G, entry.H) & _mask] = entry;
            }
        }
    }

    private readonly record struct Entry(int Operation, int F, int G, int H, int Result);
}
