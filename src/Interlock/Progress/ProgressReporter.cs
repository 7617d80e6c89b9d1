using Interlock.Engines.Checking;

namespace Interlock;

/// <summary>Polls running work from a timer, so that the engines need not report their progress themselves.</summary>
internal static class ProgressReporter
{
    /// <summary>Often enough for a live display. Each poll takes a little time from the engines.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    /// <summary>Tells how far some work is, until the result is disposed.</summary>
    public static IDisposable? Start(IProgressSource work, IProgress<CheckProgress>? progress, Func<long> memoryInUse)
    {
        if (progress is null)
        {
            return null;
        }

        void Poll(object? _) =>
            progress.Report(new CheckProgress(work.Decided, work.Total, work.Activity, memoryInUse()));
        return new Timer(Poll, state: null, dueTime: Interval, period: Interval);
    }
}
