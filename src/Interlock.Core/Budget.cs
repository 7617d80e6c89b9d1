using System.Diagnostics;

namespace Interlock.Core;

/// <summary>The time and memory that one question may use. It is shared by all threads that work on the question.</summary>
internal sealed class Budget(
    TimeSpan? timeout = null,
    long? memoryBytes = null,
    CancellationToken interruption = default
)
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private long _reserved;

    /// <summary>By default a share of the machine, so that the answer is "unknown" and not a killed process.</summary>
    public long MemoryLimit { get; } = memoryBytes ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 5 * 4;

    public long MemoryInUse => Volatile.Read(ref _reserved);

    public TimeSpan Elapsed => Whole?.Elapsed ?? Stopwatch.GetElapsedTime(_started);

    /// <summary>Its own time is up, or it has been interrupted.</summary>
    public bool IsSpent => interruption.IsCancellationRequested || Elapsed > timeout;

    private Budget? Whole { get; init; }

    private Action? Watch { get; init; }

    private WorkMeter? Meter { get; init; }

    /// <summary>A part of this budget whose work is counted, and which is spent when its meter is.</summary>
    public Budget Metered(WorkMeter meter) => new(null, MemoryLimit) { Whole = this, Meter = meter };

    /// <summary>A part of this budget that calls back whenever it is looked at.</summary>
    public Budget Watched(Action watch) => new(null, MemoryLimit) { Whole = this, Watch = watch };

    /// <summary>A part of this budget that is spent as soon as its work is no longer needed.</summary>
    public Budget Until(Func<bool> isNeedless) =>
        Watched(() =>
        {
            if (isNeedless())
            {
                throw new LimitException("it was given up");
            }
        });

    /// <summary>A part of this budget with less memory.</summary>
    public Budget WithMemory(long bytes) => new(null, bytes) { Whole = this };

    public void ThrowIfSpent()
    {
        if (interruption.IsCancellationRequested)
        {
            throw new LimitException(LimitException.Interrupted);
        }

        if (timeout is not null && Elapsed > timeout)
        {
            throw new LimitException(LimitException.TimeIsUp);
        }

        if (Meter is { IsSpent: true })
        {
            throw new LimitException("the bound on work was reached");
        }

        Whole?.ThrowIfSpent();
        Watch?.Invoke();
    }

    /// <summary>Counts work that was done, in the unit of <see cref="WorkMeter"/>.</summary>
    public void Count(long work)
    {
        Meter?.Add(work);
        Whole?.Count(work);
    }

    public bool TryReserve(long bytes)
    {
        if (Interlocked.Add(ref _reserved, bytes) <= MemoryLimit && Whole?.TryReserve(bytes) != false)
        {
            return true;
        }

        Interlocked.Add(ref _reserved, -bytes);
        return false;
    }

    public void Reserve(long bytes)
    {
        if (!TryReserve(bytes))
        {
            throw LimitException.OutOfMemory();
        }
    }

    public void Release(long bytes)
    {
        Interlocked.Add(ref _reserved, -bytes);
        Whole?.Release(bytes);
    }
}

/// <summary>Work stops at a limit. The message is the reason that goes with the verdict "unknown".</summary>
internal sealed class LimitException(string reason) : Exception(reason)
{
    public const string Interrupted = "interrupted",
        TimeIsUp = "the time limit was reached",
        MemoryIsFull = "the memory limit was reached";

    /// <summary>Of one of these, or of a heap that is full.</summary>
    public static string ReasonOf(Exception limit) => (limit as LimitException)?.Message ?? MemoryIsFull;

    public static LimitException OutOfMemory() => new(MemoryIsFull);
}
