using System.Collections.Concurrent;
using Interlock.Core;

namespace Interlock.Distribution;

/// <summary>
/// Runs jobs side by side in this process, each with an equal share of the cores and the memory. A job that outgrows
/// its share is run again at the end, alone.
/// </summary>
/// <param name="runJob">Runs one job.</param>
/// <param name="limits">The limits of all jobs together.</param>
internal sealed class LocalExecutor(Func<Job, CancellationToken, Report> runJob, JobLimits limits) : IJobExecutor
{
    private int _running;

    public string Activity => $"{_running} running";

    public void Run(IReadOnlyList<Job> jobs, Func<int, JobResult, bool> accept, CancellationToken stopWaiting)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopWaiting);
        var machine = limits.OnThisMachine();
        ConcurrentQueue<int> all = new(Enumerable.Range(0, jobs.Count));
        ConcurrentQueue<int> outOfMemory = new();
        Lock accepting = new();

        void Drain(ConcurrentQueue<int> waiting, int jobsAtOnce)
        {
            while (!stop.IsCancellationRequested && waiting.TryDequeue(out int index))
            {
                var result = RunOne(jobs[index], machine.SharedBy(jobsAtOnce), stop.Token);
                lock (accepting)
                {
                    if (jobsAtOnce > 1 && result.Report!.StoppedBy == LimitException.MemoryIsFull)
                    {
                        outOfMemory.Enqueue(index);
                    }
                    else if (!stop.IsCancellationRequested && !accept(index, result))
                    {
                        stop.Cancel();
                    }
                }
            }
        }

        int threads = Math.Min(jobs.Count, machine.Threads!.Value);
        DeepStack.RunOnThreads(threads, () => Drain(all, threads));
        DeepStack.RunOnThreads(1, () => Drain(outOfMemory, 1));
    }

    private JobResult RunOne(Job job, JobLimits share, CancellationToken stop)
    {
        Interlocked.Increment(ref _running);
        var report = runJob(job with { Limits = job.Limits.Within(share) }, stop);
        Interlocked.Decrement(ref _running);
        return new JobResult(StoredReport.Of(report, job.WantsTraces));
    }
}
