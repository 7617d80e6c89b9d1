namespace Interlock.Solvers.Tables;

/// <summary>
/// Stops the world, so that one thread can rebuild shared tables while no other uses them. It is a reader-writer spin
/// lock in which the threads that wait help with the writer's work.
/// </summary>
/// <remarks>
/// A user raises <c>_users</c> and then reads <c>_isStopped</c>; a writer raises <c>_isStopped</c> and then reads
/// <c>_users</c>. Both writes are interlocked, and so full fences: at least one of the two threads sees the other's.
/// </remarks>
internal sealed class Safepoint
{
    /// <summary>For <see cref="SpinWait"/>: yield, but never sleep, which would take longer than most waits.</summary>
    private const int NeverSleep = -1;

    /// <summary>The threads between <see cref="Enter"/> and <see cref="Leave"/>.</summary>
    private int _users;

    /// <summary>1 while a thread makes a change, or waits to make one.</summary>
    private int _isStopped;

    /// <summary>The latest shared work. It stays here when it is done, and helping with it then does nothing.</summary>
    private SharedWork? _work;

    /// <summary>From here to <see cref="Leave"/>, the tables are rebuilt only inside this thread's own calls.</summary>
    public void Enter()
    {
        SpinWait spin = default;
        while (true)
        {
            if (Volatile.Read(ref _isStopped) != 0)
            {
                Volatile.Read(ref _work)?.Help();
            }
            else
            {
                Interlocked.Increment(ref _users);
                if (Volatile.Read(ref _isStopped) == 0)
                {
                    return;
                }

                // A writer came in between, and may have missed this thread.
                Leave();
            }

            spin.SpinOnce(NeverSleep);
        }
    }

    public void Leave() => Interlocked.Decrement(ref _users);

    /// <summary>
    /// Makes a change once all other threads have left. If another thread is first, this waits for that thread's
    /// change and skips its own, so the caller must check and try again. The caller is inside before and after.
    /// </summary>
    public void RunExclusivelyOrWait(Action change)
    {
        Leave();
        bool isFirst = Interlocked.Exchange(ref _isStopped, 1) == 0;
        try
        {
            if (isFirst)
            {
                SpinUntil(() => Volatile.Read(ref _users) == 0);
                change();
            }
        }
        finally
        {
            if (isFirst)
            {
                // This releases the change to every thread that enters afterwards.
                Volatile.Write(ref _isStopped, 0);
            }

            Enter();
        }
    }

    /// <summary>During a change, does numbered pieces of work together with the threads that wait.</summary>
    public void ShareWork(int pieces, Action<int> doPiece)
    {
        SharedWork work = new(pieces, doPiece);
        Volatile.Write(ref _work, work);
        work.Help();
        SpinUntil(() => work.IsDone);
    }

    private static void SpinUntil(Func<bool> condition)
    {
        SpinWait spin = default;
        while (!condition())
        {
            spin.SpinOnce(NeverSleep);
        }
    }

    private sealed class SharedWork(int pieces, Action<int> doPiece)
    {
        private int _taken;
        private int _done;

        public bool IsDone => Volatile.Read(ref _done) == pieces;

        /// <summary>Does pieces until all are taken.</summary>
        public void Help()
        {
            // The plain read keeps spinning threads from raising the counter without end.
            while (Volatile.Read(ref _taken) < pieces)
            {
                int piece = Interlocked.Increment(ref _taken) - 1;
                if (piece >= pieces)
                {
                    return;
                }

                doPiece(piece);
                Interlocked.Increment(ref _done);
            }
        }
    }
}
