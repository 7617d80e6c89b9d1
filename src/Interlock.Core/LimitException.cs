namespace Interlock.Core;

/// <summary>Work stops at a limit. The message is the reason that goes with the verdict "unknown".</summary>
internal sealed class LimitException(string reason) : Exception(reason)
{
    public const string Interrupted = "interrupted";
    public const string TimeIsUp = "the time limit was reached";
    public const string MemoryIsFull = "the memory limit was reached";

    /// <summary>The reason for a <see cref="LimitException"/> or an <see cref="OutOfMemoryException"/>.</summary>
    public static string ReasonOf(Exception limit) => (limit as LimitException)?.Message ?? MemoryIsFull;

    public static LimitException OutOfMemory() => new(MemoryIsFull);
}
