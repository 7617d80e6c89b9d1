using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Interlock.Core;

namespace Interlock.Engines;

/// <summary>An engine's weight in the sharing of processor time, where there are too few cores for all.</summary>
internal enum CoreShare
{
    Small = 1,
    Medium = 2,
    Large = 4,
    Most = 16,
}

/// <summary>An engine in a race. It starts after a delay, and gives null if it gives up.</summary>
internal sealed record RacingEngine<T>(CoreShare Share, TimeSpan Delay, Func<Budget, T?> Work);

/// <summary>
/// Cooperative fair-share scheduling of any number of engines on a given number of cores. Each engine has a thread.
/// Whenever it polls its budget after a full time slice, it yields its core if another has had less than its share.
/// </summary>
internal sealed class CoreScheduler(int cores)
{
    /// <summary>10 ms. A shorter slice shares more evenly, and spends more on locking and on cold caches.</summary>
    private static readonly long TimeSlice = Stopwatch.Frequency / 100;

    /// <summary>The threads that run or wait. The list is also the monitor that guards them.</summary>
    private readonly List<Worker> _workers = [];

    /// <summary>Does some work on this thread, but only while it has a core.</summary>
    public T Run<T>(CoreShare share, Budget budget, Func<Budget, T> work)
    {
        Worker worker = new(share);
        try
        {
            lock (_workers)
            {
                // A newcomer starts level with the others, or it would keep a core until it had caught up.
                worker.VirtualTime = _workers.Count == 0 ? 0 : _workers.Min(other => other.VirtualTime);
                _workers.Add(worker);
                WaitForCore(worker, budget);
            }

            return work(budget.Watched(() => YieldIfSliceIsOver(worker, budget)));
        }
        finally
        {
            lock (_workers)
            {
                _workers.Remove(worker);
                Monitor.PulseAll(_workers);
            }
        }
    }

    /// <summary>The first answer of several engines. The others stop when they next poll their budgets.</summary>
    /// <exception cref="LimitException">All have stopped without an answer.</exception>
    public T Race<T>(Budget budget, IReadOnlyList<RacingEngine<T>> engines)
        where T : class
    {
        TaskCompletionSource<T?> firstAnswer = new();
        int unfinished = engines.Count;
        LimitException? limit = null;
        ExceptionDispatchInfo? failure = null;
        var untilAnswered = budget.Until(() => firstAnswer.Task.IsCompleted);

        void RunEngine(RacingEngine<T> engine)
        {
            T? answer = null;
            try
            {
                bool isAlreadyOver = firstAnswer.Task.Wait(engine.Delay);
                if (!isAlreadyOver)
                {
                    answer = Run(engine.Share, untilAnswered, engine.Work);
                }
            }
            catch (Exception error) when (error is LimitException or OutOfMemoryException)
            {
                limit = error as LimitException ?? LimitException.OutOfMemory();
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }

            // The race ends with an answer, with the last engine to give up, or with an unexpected exception.
            if (answer is not null || Interlocked.Decrement(ref unfinished) == 0 || failure is not null)
            {
                firstAnswer.TrySetResult(answer);
            }
        }

        foreach (var engine in engines)
        {
            DeepStack.Start(() => RunEngine(engine));
        }

        var result = firstAnswer.Task.Result;
        failure?.Throw();
        return result ?? throw limit!;
    }

    private void YieldIfSliceIsOver(Worker worker, Budget budget)
    {
        long elapsed = Stopwatch.GetTimestamp() - worker.SliceStart;
        if (elapsed <= TimeSlice)
        {
            return;
        }

        lock (_workers)
        {
            worker.VirtualTime += elapsed / (int)worker.Share;
            worker.IsRunning = false;
            Monitor.PulseAll(_workers);
            WaitForCore(worker, budget);
        }
    }

    /// <summary>Waits until those that run, or have had less time, leave a core free. The lock must be held.</summary>
    private void WaitForCore(Worker worker, Budget budget)
    {
        while (_workers.Count(other => other.IsRunning || other.VirtualTime < worker.VirtualTime) >= cores)
        {
            Monitor.Wait(_workers);
            budget.ThrowIfSpent();
        }

        worker.IsRunning = true;
        worker.SliceStart = Stopwatch.GetTimestamp();
    }

    private sealed class Worker(CoreShare share)
    {
        public CoreShare Share => share;

        /// <summary>The time that it has had, divided by its share.</summary>
        public long VirtualTime { get; set; }

        public long SliceStart { get; set; }

        public bool IsRunning { get; set; }
    }
}
