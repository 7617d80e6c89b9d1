namespace Interlock.Solvers.Tables;

/// <summary>Lets one thread rebuild shared tables while no other uses them. Those that wait share the work.</summary>
internal sealed class Safepoint
{
    private int _users;
    private int _stopped;
    private SharedWork? _work;

    /// <summary>From here to <see cref="Leave"/>, the tables change only inside this thread's own calls.</summary>
    public void Enter()
    {
        for (SpinWait spin = default; ; spin.SpinOnce(sleep1Threshold: -1))
        {
            if (Volatile.Read(ref _stopped) != 0)
            {
                Volatile.Read(ref _work)?.Help();
                continue;
            }

            Interlocked.Increment(ref _users);
            if (Volatile.Read(ref _stopped) == 0)
            {
                return;
            }

            Leave();
        }
    }

    public void Leave() => Interlocked.Decrement(ref _users);

    /// <summary>Makes a change once all others have left or, if another thread is first, waits for that thread's change instead.</summary>
    public void TryAlone(Action change)
    {
        Leave();
        bool first = Interlocked.Exchange(ref _stopped, 1) == 0;
        try
        {
            if (first)
            {
                Await(() => Volatile.Read(ref _users) == 0);
                change();
            }
        }
        finally
        {
            if (first)
            {
                Volatile.Write(ref _stopped, 0);
            }

            Enter();
        }
    }

    /// <summary>During a change, does some pieces of work together with the threads that wait.</summary>
    public void Share(int pieces, Action<int> work)
    {
        SharedWork shared = new(pieces, work);
        Volatile.Write(ref _work, shared);
        shared.Help();
        Await(() => shared.IsDone);
    }

    private static void Await(Func<bool> condition)
    {
        for (SpinWait spin = default; !condition(); )
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }
    }

    private sealed class SharedWork(int pieces, Action<int> work)
    {
        private int _taken;
        private int _done;

        public bool IsDone => Volatile.Read(ref _done) == pieces;

        public void Help()
        {
            while (
                Volatile.Read(ref _taken) < pieces && Interlocked.Increment(ref _taken) is var count && count <= pieces
            )
            {
                work(count - 1);
                Interlocked.Increment(ref _done);
            }
        }
    }
}
