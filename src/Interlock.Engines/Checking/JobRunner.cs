using System.Collections.Concurrent;
using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>One question about one part of a circuit. It may be run again after it has stopped at a limit.</summary>
internal sealed record Job(string Activity, Circuit Cone, Action<ICircuitChecker> Work);

/// <summary>
/// Shares jobs among threads. Each thread has a checker of its own, which it keeps for as long as the cone stays the
/// same. Further threads join only once the work has proved to be long, and never cost a verdict: a job that ran out
/// of memory is tried again with the machine to itself.
/// </summary>
internal sealed class JobRunner(List<Job> jobs, Func<Circuit, ICircuitChecker> newChecker, Budget budget, Action<string> announce)
{
    /// <summary>Each thread repeats the work that jobs share, so more would bring little.</summary>
    private const int MostThreads = 4;

    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentQueue<Job> _stopped = [];
    private int _taken;
    private int _threadsStarted;
    private string? _limit;

    /// <summary>Runs all jobs, and gives the limit that stopped some of them, if any did.</summary>
    public string? Run(int threads)
    {
        threads = Math.Min(Math.Min(threads, MostThreads), jobs.Count);
        using ManualResetEventSlim allTaken = new();
        DeepStack.RunOnThreads(threads, () =>
        {
            if (Interlocked.Increment(ref _threadsStarted) == 1 || !allTaken.Wait(HeadStart))
            {
                try
                {
                    Work(() => Interlocked.Increment(ref _taken) is var count && count <= jobs.Count ? jobs[count - 1] : null);
                }
                finally
                {
                    allTaken.Set();
                }
            }
        });

        if (threads > 1 && !_stopped.IsEmpty)
        {
            Queue<Job> again = new(_stopped);
            _limit = null;
            Work(() => again.TryDequeue(out var job) ? job : null);
        }

        return _limit;
    }

    private void Work(Func<Job?> take)
    {
        ICircuitChecker? checker = null;
        try
        {
            while (take() is { } job)
            {
                if (!ReferenceEquals(checker?.Circuit, job.Cone))
                {
                    checker?.Dispose();
                    checker = newChecker(job.Cone);
                }

                try
                {
                    budget.ThrowIfSpent();
                    announce(job.Activity);
                    job.Work(checker);
                }
                catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
                {
                    _limit = (limit as LimitException ?? LimitException.OutOfMemory()).Message;
                    _stopped.Enqueue(job);
                    checker.Dispose();
                    checker = null;
                }
            }
        }
        finally
        {
            checker?.Dispose();
        }
    }
}
