using Interlock.Engines.Checking;

namespace Interlock;

internal static class ProgressReporter
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    /// <summary>Tells how far some work is, until the result is disposed.</summary>
    public static IDisposable? Start(
        IProgressSource work,
        IProgress<CheckProgress>? progress,
        Func<long> memoryInUse
    ) =>
        progress is null
            ? null
            : new Timer(
                _ => progress.Report(new CheckProgress(work.Decided, work.Total, work.Activity, memoryInUse())),
                null,
                Interval,
                Interval
            );
}
