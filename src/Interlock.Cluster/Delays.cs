namespace Interlock.Cluster;

/// <summary>Pauses for the loops that retry.</summary>
internal static class Delays
{
    /// <summary>Waits, but ends early and without an exception once the token is cancelled.</summary>
    public static Task UnlessStopped(TimeSpan delay, CancellationToken stop) => Task.WhenAny(Task.Delay(delay, stop));
}
