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
internal sealed class TaskRunner(
    List<CheckTask> jobs,
    Func<Circuit, Budget, ICircuitChecker> newChecker,
    Action<Action<Budget>> onCore
)
{
    /// <summary>Each thread repeats the work that jobs share, so more would bring little.</summary>
    private const int MostThreads = 4;

    /// <summary>
    /// A checker may spend this many times the work of its jobs on their follow-ups. More would finish more of them,
    /// and keep the verdicts of later cones waiting.
    /// </summary>
    private const int FollowUpShare = 2;

    /// <summary>Enough for all the follow-ups of a small model, whose jobs have cost next to nothing.</summary>
    private const long LeastFollowUpWork = 2_000_000;

    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(100);

    /// <summary>How long a job goes on after another engine has settled it, if later jobs gain from its work.</summary>
    private static readonly TimeSpan Afterwards = TimeSpan.FromSeconds(1);

    private int _taken;
    private int _threadsStarted;

    /// <summary>
    /// Jobs that can wait, but that are cheap for a checker which knows a cone already. Each checker tries them
    /// before it is dropped.
    /// </summary>
    public Func<Cone, IEnumerable<CheckTask>> FollowUps { get; init; } = _ => [];

    /// <summary>Whether it has seen any job through to its end.</summary>
    public bool HasSettledAny { get; private set; }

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
                    onCore(budget => Work(budget, allTaken));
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
            onCore(budget => Work(budget, allTaken));
        }
    }

    private void Work(Budget budget, ManualResetEventSlim allTaken)
    {
        Session? session = null;
        try
        {
            while (Take() is { } job)
            {
                budget.ThrowIfSpent();
                if (session?.Cone != job.Cone)
                {
                    session?.FollowUp();
                    session?.Dispose();
                    session = null;
                }

                session ??= new Session(this, job.Cone, budget);
                if (!session.Run(job))
                {
                    job.RecordExtent(session.Checker);
                    session.Dispose();
                    session = null;
                }
            }

            allTaken.Set();
            session?.FollowUp();
        }
        finally
        {
            session?.Dispose();
        }
    }

    private CheckTask? Take()
    {
        while (true)
        {
            int index = Interlocked.Increment(ref _taken) - 1;
            if (index >= jobs.Count)
            {
                return null;
            }

            if (!jobs[index].IsSettled)
            {
                return jobs[index];
            }
        }
    }

    private bool HasOpenJobIn(Cone cone) => jobs.Exists(job => !job.IsSettled && job.Cone == cone);

    private ICircuitChecker NewChecker(Cone cone, Budget budget) => newChecker(cone.Circuit, budget);

    /// <summary>One thread's checker for one cone.</summary>
    private sealed class Session(TaskRunner runner, Cone cone, Budget budget) : IDisposable
    {
        private readonly WorkMeter _meter = new();
        private ICircuitChecker? _checker;
        private CheckTask? _job;
        private TimeSpan? _overtakenAt;

        public Cone Cone => cone;

        public ICircuitChecker Checker =>
            _checker ??= runner.NewChecker(cone, budget.Until(IsNeedless).Metered(_meter));

        public bool Run(CheckTask job)
        {
            _job = job;
            _overtakenAt = null;
            bool isSettled = job.Run(Checker);
            runner.HasSettledAny |= isSettled;
            return isSettled;
        }

        public void FollowUp()
        {
            _meter.Allow(Math.Max(LeastFollowUpWork, FollowUpShare * _meter.Used));
            foreach (var job in runner.FollowUps(cone))
            {
                // A checker that a limit has stopped may have filled the memory, so it gets no further job.
                if (!Run(job) && !job.IsSettled)
                {
                    return;
                }
            }
        }

        public void Dispose() => _checker?.Dispose();

        private bool IsNeedless()
        {
            if (_job is not { IsSettled: true })
            {
                return false;
            }

            _overtakenAt ??= budget.Elapsed;
            return budget.Elapsed - _overtakenAt > Afterwards || !runner.HasOpenJobIn(cone);
        }
    }
}
