using System.Diagnostics;

namespace Interlock.Core;

/// <summary>
/// The time and memory that one question may use. It is shared by all threads that work on the question.
/// </summary>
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

    public TimeSpan Elapsed => Parent?.Elapsed ?? Stopwatch.GetElapsedTime(_started);

    /// <summary>Its own time is up, or it has been interrupted.</summary>
    public bool IsSpent => interruption.IsCancellationRequested || Elapsed > timeout;

    private Budget? Parent { get; init; }

    private Action? OnCheck { get; init; }

    private WorkMeter? Meter { get; init; }

    /// <summary>A part of this budget whose work is counted, and which is spent when its meter is.</summary>
    public Budget Metered(WorkMeter meter) => new(null, MemoryLimit) { Parent = this, Meter = meter };

    /// <summary>A part of this budget that calls back whenever it is looked at.</summary>
    public Budget Watched(Action watch) => new(null, MemoryLimit) { Parent = this, OnCheck = watch };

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
    public Budget WithMemory(long bytes) => new(null, bytes) { Parent = this };

    /// <summary>Engines call this often: it is how a limit, an interruption or a lost race stops them.</summary>
    /// <exception cref="LimitException">This budget, or one that it is a part of, is spent.</exception>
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

        Parent?.ThrowIfSpent();
        OnCheck?.Invoke();
    }

    /// <summary>Counts work that was done, in the unit of <see cref="WorkMeter"/>.</summary>
    public void Count(long work)
    {
        Meter?.Add(work);
        Parent?.Count(work);
    }

    /// <summary>Books memory for a table before it is allocated; false if that would pass a limit.</summary>
    public bool TryReserve(long bytes)
    {
        if (Interlocked.Add(ref _reserved, bytes) <= MemoryLimit && Parent?.TryReserve(bytes) != false)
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
        Parent?.Release(bytes);
    }
}
