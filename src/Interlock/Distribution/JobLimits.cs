namespace Interlock.Distribution;

/// <summary>The threads, time and memory that a job may use. Null leaves a limit to whoever runs the job.</summary>
internal sealed record JobLimits(int? Threads = null, double? Seconds = null, long? Bytes = null)
{
    public TimeSpan? Timeout => Seconds is double seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>The tighter of each two limits.</summary>
    public JobLimits Within(JobLimits other) =>
        new(Tighter(Threads, other.Threads), Tighter(Seconds, other.Seconds), Tighter(Bytes, other.Bytes));

    /// <summary>These limits, with this machine's where there are none.</summary>
    public JobLimits OnThisMachine() =>
        new(Threads ?? Environment.ProcessorCount, Seconds, Bytes ?? new Core.Budget().MemoryLimit);

    /// <summary>The share of each of several jobs that run at once.</summary>
    public JobLimits SharedBy(int count) =>
        new(Threads is int threads ? Math.Max(1, threads / count) : null, Seconds, Bytes / count);

    /// <summary>This text is stored in journals and hashed into jobs' ids, so it must not change.</summary>
    public override string ToString() => FormattableString.Invariant($"{Threads} {Seconds} {Bytes}");

    // Min skips nulls.
    private static T? Tighter<T>(T? first, T? second)
        where T : struct => new[] { first, second }.Min();
}
