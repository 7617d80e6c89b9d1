using System.Collections.Concurrent;
using Interlock.Core;

namespace Interlock.Distribution;

/// <summary>Answers errands side by side in this process, each with its share of the cores and the memory. One that outgrows its share is tried again alone.</summary>
internal sealed class LocalExecutor(Func<Job, CancellationToken, Report> ask, JobLimits machine) : IJobExecutor
{
    private int _running;

    public string Activity => $"{_running} running";

    public void Run(IReadOnlyList<Job> errands, Func<int, JobResult, bool> take, CancellationToken leaving)
    {
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(leaving);
        var (whole, crowded) = (machine.OnThisMachine(), new ConcurrentQueue<int>());
        void Work(ConcurrentQueue<int> waiting, int together) => DeepStack.RunOnThreads(together, () =>
            {
                while (!enough.IsCancellationRequested && waiting.TryDequeue(out int next))
                {
                    Interlocked.Increment(ref _running);
                    var report = ask(
                        errands[next] with
                        {
                            Limits = errands[next].Limits.Within(whole.SharedBy(together)),
                        },
                        enough.Token
                    );
                    Interlocked.Decrement(ref _running);
                    JobResult answer = new(StoredReport.Of(report, errands[next].WantsTraces));
                    lock (crowded)
                    {
                        if (together > 1 && report.StoppedBy == LimitException.MemoryIsFull)
                        {
                            crowded.Enqueue(next);
                        }
                        else if (!enough.IsCancellationRequested && !take(next, answer))
                        {
                            enough.Cancel();
                        }
                    }
                }
            });

        Work(new(Enumerable.Range(0, errands.Count)), Math.Min(errands.Count, whole.Threads!.Value));
        Work(crowded, 1);
    }
}
