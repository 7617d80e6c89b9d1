using System.Runtime.ExceptionServices;

namespace Interlock.Engines.Explicit.Search;

/// <summary>Threads that do many short tasks together. They start when first needed, and spin a little before they sleep.</summary>
internal sealed class WorkerPool(int size) : IDisposable
{
    private const int StackBytes = 256 << 20;

    private readonly object _gate = new();
    private readonly List<Thread> _helpers = [];
    private Action<int>? _task;
    private ExceptionDispatchInfo? _failure;
    private int _round;
    private int _busy;

    public int Size => size;

    /// <summary>A member has thrown, so the others may as well stop.</summary>
    public bool HasFailed => Volatile.Read(ref _failure) is not null;

    /// <summary>Has each member do a task, or the caller alone as member 0, and rethrows the first exception.</summary>
    public void Run(Action<int> task, bool together = true)
    {
        if (size == 1 || !together)
        {
            task(0);
            return;
        }

        for (int member = _helpers.Count + 1; member < size; member++)
        {
            int own = member;
            _helpers.Add(new Thread(() => Serve(own), StackBytes) { IsBackground = true });
            _helpers[^1].Start();
        }

        Announce(task);
        Perform(0);
        Await(() => Volatile.Read(ref _busy) == 0);
        Interlocked.Exchange(ref _failure, null)?.Throw();
    }

    /// <summary>Shares the numbers below a count in pieces. The task gets the member, and a piece's start and end.</summary>
    public void ForRanges(int count, Action<int, int, int> task)
    {
        const int Piece = 2048;
        long taken = 0;
        Run(
            member =>
            {
                for (long end; !HasFailed && (end = Interlocked.Add(ref taken, Piece)) - Piece < count; )
                {
                    task(member, (int)(end - Piece), (int)Math.Min(end, count));
                }
            },
            together: count > 2 * Piece
        );
    }

    public void Dispose()
    {
        Announce(null);
        _helpers.ForEach(helper => helper.Join());
    }

    private void Announce(Action<int>? task)
    {
        lock (_gate)
        {
            (_task, _busy) = (task, size);
            Volatile.Write(ref _round, _round + 1);
            Monitor.PulseAll(_gate);
        }
    }

    private void Serve(int member)
    {
        int done = 0;
        bool HasNews() => Volatile.Read(ref _round) > done;
        for (Await(HasNews); _task is not null; Await(HasNews))
        {
            done++;
            Perform(member);
        }
    }

    private void Perform(int member)
    {
        try
        {
            _task!(member);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(error), null);
        }

        if (Interlocked.Decrement(ref _busy) == 0)
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    private void Await(Func<bool> condition)
    {
        for (SpinWait spin = default; spin.Count < 500; spin.SpinOnce(sleep1Threshold: -1))
        {
            if (condition())
            {
                return;
            }
        }

        lock (_gate)
        {
            while (!condition())
            {
                Monitor.Wait(_gate);
            }
        }
    }
}
