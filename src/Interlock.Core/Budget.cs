using System.Diagnostics;

namespace Interlock.Core;

/// <summary>The time and memory that one question may use. It is shared by all threads that work on the question.</summary>
internal sealed class Budget(TimeSpan? timeout = null, long? memoryBytes = null, CancellationToken interruption = default)
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private long _reserved;

    /// <summary>By default a share of the machine, so that the answer is "unknown" and not a killed process.</summary>
    public long MemoryLimit { get; } = memoryBytes ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 5 * 4;

    public long MemoryInUse => Volatile.Read(ref _reserved);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    public void ThrowIfSpent()
    {
        if (interruption.IsCancellationRequested)
        {
            throw new LimitException("interrupted");
        }

        if (Elapsed > timeout)
        {
            throw new LimitException("the time limit was reached");
        }
    }

    public bool TryReserve(long bytes)
    {
        if (Interlocked.Add(ref _reserved, bytes) <= MemoryLimit)
        {
            return true;
        }

        Release(bytes);
        return false;
    }

    public void Reserve(long bytes)
    {
        if (!TryReserve(bytes))
        {
            throw LimitException.OutOfMemory();
        }
    }

    public void Release(long bytes) => Interlocked.Add(ref _reserved, -bytes);
}

/// <summary>Work stops at a limit. The message is the reason that goes with the verdict "unknown".</summary>
internal sealed class LimitException(string reason) : Exception(reason)
{
    public static LimitException OutOfMemory() => new("the memory limit was reached");
}
