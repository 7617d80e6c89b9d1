using System.Runtime.InteropServices;
using Interlock.Core;

namespace Interlock.Solvers;

/// <summary>
/// A block of native memory that counts against a budget. Large blocks ask for huge pages, which spare a hash table
/// most of its TLB misses.
/// </summary>
internal sealed unsafe partial class NativeBlock : IDisposable
{
    private const int HugePageBytes = 2 << 20;
    private const int CacheLineBytes = 64;

    /// <summary>Linux's <c>MADV_HUGEPAGE</c>.</summary>
    private const int AdviseHugePages = 14;

    private readonly Budget _budget;

    private NativeBlock(Budget budget, void* start, long bytes)
    {
        _budget = budget;
        Start = start;
        Bytes = bytes;
    }

    /// <summary>The first byte; null once the block is disposed.</summary>
    public void* Start { get; private set; }

    public long Bytes { get; }

    /// <summary>A block with arbitrary contents, or null if the budget or the machine has no room for it.</summary>
    public static NativeBlock? TryAllocate(Budget budget, long bytes)
    {
        if (!budget.TryReserve(bytes))
        {
            return null;
        }

        try
        {
            return new NativeBlock(budget, AllocateAligned(bytes), bytes);
        }
        catch (OutOfMemoryException)
        {
            budget.Release(bytes);
            return null;
        }
    }

    public static NativeBlock Allocate(Budget budget, long bytes) =>
        TryAllocate(budget, bytes) ?? throw LimitException.OutOfMemory();

    /// <summary>
    /// A larger block in place of one whose contents are not needed. If there is no room for it, this throws and the
    /// old one stays valid.
    /// </summary>
    public static NativeBlock Replace(NativeBlock? old, Budget budget, long bytes)
    {
        // The new pages are not touched until the old ones are freed, so only the difference has to fit.
        long oldBytes = old?.Bytes ?? 0;
        budget.Release(oldBytes);
        var block = TryAllocate(budget, bytes);

        // Count the old block again, without a check of the limit: disposing it releases its bytes.
        budget.Release(-oldBytes);
        if (block is null)
        {
            throw LimitException.OutOfMemory();
        }

        old?.Dispose();
        return block;
    }

    public void Clear() => NativeMemory.Clear(Start, (nuint)Bytes);

    public void Dispose()
    {
        if (Start is not null)
        {
            NativeMemory.AlignedFree(Start);
            Start = null;
            _budget.Release(Bytes);
        }
    }

    private static void* AllocateAligned(long bytes)
    {
        bool isHuge = bytes >= HugePageBytes;
        void* start = NativeMemory.AlignedAlloc((nuint)bytes, isHuge ? HugePageBytes : (nuint)CacheLineBytes);
        if (isHuge && OperatingSystem.IsLinux())
        {
            // Only advice: the memory works the same if the kernel declines.
            _ = Advise(start, (nuint)bytes, AdviseHugePages);
        }

        return start;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);
}
