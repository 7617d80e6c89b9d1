using System.Runtime.InteropServices;
using Interlock.Core;

namespace Interlock.Solvers;

/// <summary>Native memory that counts against a budget. Large blocks ask for huge pages, which hash tables gain much from.</summary>
internal sealed unsafe partial class NativeBlock : IDisposable
{
    private const int HugePageBytes = 2 << 20;
    private const int CacheLineBytes = 64;
    private const int AdviseHugePages = 14;

    private readonly Budget _budget;

    private NativeBlock(Budget budget, long bytes)
    {
        bool huge = bytes >= HugePageBytes;
        Start = NativeMemory.AlignedAlloc((nuint)bytes, huge ? HugePageBytes : (nuint)CacheLineBytes);
        (_budget, Bytes) = (budget, bytes);
        if (huge && OperatingSystem.IsLinux())
        {
            // Only advice: the memory works the same if the kernel declines.
            _ = Advise(Start, (nuint)bytes, AdviseHugePages);
        }
    }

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
            return new NativeBlock(budget, bytes);
        }
        catch (OutOfMemoryException)
        {
            budget.Release(bytes);
            return null;
        }
    }

    public static NativeBlock Allocate(Budget budget, long bytes) =>
        TryAllocate(budget, bytes) ?? throw LimitException.OutOfMemory();

    /// <summary>A larger block in place of one whose contents are not needed. If there is no room for it, the old one stays.</summary>
    public static NativeBlock Replace(NativeBlock? old, Budget budget, long bytes)
    {
        // The new pages are not touched until the old ones are freed, so only the difference has to fit.
        long freed = old?.Bytes ?? 0;
        budget.Release(freed);
        var block = TryAllocate(budget, bytes);
        budget.Release(-freed);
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

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);
}
