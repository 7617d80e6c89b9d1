namespace Interlock;

/// <summary>A glimpse of a running check.</summary>
public sealed class CheckProgress
{
    internal CheckProgress(int decided, int total, string activity, long memoryBytes)
    {
        Decided = decided;
        Total = total;
        Activity = activity;
        MemoryBytes = memoryBytes;
    }

    /// <summary>How many properties have their answer.</summary>
    public int Decided { get; }

    /// <summary>How many properties there are.</summary>
    public int Total { get; }

    /// <summary>What an engine is doing, in words for people.</summary>
    public string Activity { get; }

    /// <summary>The memory that the engines' tables take.</summary>
    public long MemoryBytes { get; }
}
