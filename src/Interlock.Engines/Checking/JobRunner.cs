using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>
/// Shares jobs among threads. Each thread has a checker of its own, which it keeps for as long as the cone stays the
/// same. Further threads join only once the work has proved to be long, and never cost a verdict: a job that ran out
/// of memory is tried again with the machine to itself.
/// </summary>
/// <param name="jobs">The jobs.</param>
/// <param name="newChecker">Makes a checker for a cone.</param>
/// <param name="onCore">Does a thread's work, under the budget that it is to have.</param>
internal sealed class JobRunner(List<Job> jobs, Func<Circuit, Budget, ICircuitChecker> newChecker, Action<Action<Budget>> onCore)
{
    /// <summary>Each thread repeats the work that jobs share, so more would bring little.</summary>
    private const int MostThreads = 4;

    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(100);

    /// <summary>How long a job goes on after another engine has settled it, if later jobs would gain from its work.</summary>
    private static readonly TimeSpan Afterwards = TimeSpan.FromSeconds(1);

    private int _taken;
    private int _threadsStarted;

    public void Run(int threads)
    {
        threads = Math.Min(Math.Min(threads, MostThreads), jobs.Count);
        using ManualResetEventSlim allTaken = new();
        DeepStack.RunOnThreads(threads, () =>
        {
            if (Interlocked.Increment(ref _threadsStarted) == 1 || !allTaken.Wait(HeadStart))
            {
                try
                {
                    onCore(Work);
                }
                finally
                {
                    allTaken.Set();
                }
            }
        });

        if (threads > 1 && jobs.Exists(job => !job.IsSettled))
        {
            _taken = 0;
            onCore(Work);
        }
    }

    private void Work(Budget budget)
    {
        var (checker, job, overtakenAt) = ((ICircuitChecker?)null, jobs[0], (TimeSpan?)null);
        var own = budget.Until(() => job.IsSettled && (budget.Elapsed - (overtakenAt ??= budget.Elapsed) > Afterwards || !jobs.Exists(other => !other.IsSettled && ReferenceEquals(other.Cone, job.Cone))));
        try
        {
            for (int count; (count = Interlocked.Increment(ref _taken)) <= jobs.Count;)
            {
                budget.ThrowIfSpent();
                if (((job, overtakenAt) = (jobs[count - 1], null)).job.IsSettled)
                {
                    continue;
                }

                if (!ReferenceEquals(checker?.Circuit, job.Cone))
                {
                    checker?.Dispose();
                    checker = newChecker(job.Cone, own);
                }

                if (!job.Run(checker))
                {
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
