using System.Runtime.ExceptionServices;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// A fork-join pool for many short rounds of work, such as the levels of a search. The caller is worker 0. The other
/// threads start when first needed, and spin a little between rounds before they sleep.
/// </summary>
internal sealed class WorkerPool(int size) : IDisposable
{
    /// <summary>Room for deep recursion in a task. It costs only address space until it is used.</summary>
    private const int StackBytes = 256 << 20;

    /// <summary>More catch the next round without the cost of waking up, and burn more time when none comes.</summary>
    private const int SpinsBeforeSleeping = 500;

    /// <summary>The numbers that a worker claims at a time. Fewer balance better, and contend more.</summary>
    private const int RangeLength = 2048;

    /// <summary>Pulsed when a round starts, and when it ends.</summary>
    private readonly object _monitor = new();
    private readonly List<Thread> _threads = [];

    /// <summary>The task of the current round. Null tells the threads to end.</summary>
    private Action<int>? _task;
    private ExceptionDispatchInfo? _firstFailure;
    private int _roundsStarted;
    private int _busyWorkers;

    public int Size => size;

    /// <summary>A worker has thrown, so the others may as well stop.</summary>
    public bool HasFailed => Volatile.Read(ref _firstFailure) is not null;

    /// <summary>Has each worker run a task, waits for all, and rethrows the first exception.</summary>
    /// <param name="task">Gets the number of the worker.</param>
    /// <param name="inParallel">If false, only worker 0 runs the task.</param>
    public void Run(Action<int> task, bool inParallel = true)
    {
        if (size == 1 || !inParallel)
        {
            task(0);
            return;
        }

        while (_threads.Count + 1 < size)
        {
            StartThread(worker: _threads.Count + 1);
        }

        StartRound(task);
        RunTask(worker: 0);
        WaitUntil(() => Volatile.Read(ref _busyWorkers) == 0);

        var failure = Interlocked.Exchange(ref _firstFailure, null);
        failure?.Throw();
    }

    /// <summary>Shares out the numbers below a count. The task gets the worker, and a range's start and end.</summary>
    public void RunOnRanges(int count, Action<int, int, int> task)
    {
        long claimed = 0;
        Run(ClaimRanges, inParallel: count > 2 * RangeLength);

        void ClaimRanges(int worker)
        {
            while (!HasFailed)
            {
                long end = Interlocked.Add(ref claimed, RangeLength);
                long start = end - RangeLength;
                if (start >= count)
                {
                    return;
                }

                task(worker, (int)start, (int)Math.Min(end, count));
            }
        }
    }

    public void Dispose()
    {
        StartRound(task: null);
        foreach (var thread in _threads)
        {
            thread.Join();
        }
    }

    private void StartThread(int worker)
    {
        Thread thread = new(() => ServeRounds(worker), StackBytes) { IsBackground = true };
        _threads.Add(thread);
        thread.Start();
    }

    private void StartRound(Action<int>? task)
    {
        lock (_monitor)
        {
            _task = task;
            _busyWorkers = size;

            // This comes last: it publishes the two fields above to the threads that spin without the lock.
            Volatile.Write(ref _roundsStarted, _roundsStarted + 1);
            Monitor.PulseAll(_monitor);
        }
    }

    private void ServeRounds(int worker)
    {
        int roundsServed = 0;
        while (true)
        {
            WaitUntil(HasNewRound);
            if (_task is null)
            {
                return;
            }

            roundsServed++;
            RunTask(worker);
        }

        bool HasNewRound() => Volatile.Read(ref _roundsStarted) > roundsServed;
    }

    private void RunTask(int worker)
    {
        try
        {
            _task!(worker);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref _firstFailure, ExceptionDispatchInfo.Capture(error), null);
        }

        if (Interlocked.Decrement(ref _busyWorkers) == 0)
        {
            lock (_monitor)
            {
                Monitor.PulseAll(_monitor);
            }
        }
    }

    private void WaitUntil(Func<bool> condition)
    {
        SpinWait spin = default;
        while (spin.Count < SpinsBeforeSleeping)
        {
            if (condition())
            {
                return;
            }

            // -1 lets it yield, but never sleep.
            spin.SpinOnce(sleep1Threshold: -1);
        }

        lock (_monitor)
        {
            while (!condition())
            {
                Monitor.Wait(_monitor);
            }
        }
    }
}
