using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Checking;

/// <summary>
/// Shares tasks among threads. Each thread has a checker of its own, which it keeps for as long as the cone stays the
/// same. Further threads join only once the work has proved to be long, and never cost a verdict: a task that ran out
/// of memory is tried again with the machine to itself.
/// </summary>
/// <param name="tasks">The tasks.</param>
/// <param name="newChecker">Makes a checker for a cone.</param>
/// <param name="onCore">Does a thread's work, under the budget that it is to have.</param>
internal sealed class TaskRunner(
    List<CheckTask> tasks,
    Func<Circuit, Budget, ICircuitChecker> newChecker,
    Action<Action<Budget>> onCore
)
{
    /// <summary>Each thread repeats the work that tasks share, so more would bring little.</summary>
    private const int MostThreads = 4;

    /// <summary>
    /// A checker may spend this many times the work of its tasks on their follow-ups. More would finish more of them,
    /// and keep the verdicts of later cones waiting.
    /// </summary>
    private const int FollowUpShare = 2;

    /// <summary>Enough for all the follow-ups of a small model, whose tasks have cost next to nothing.</summary>
    private const long LeastFollowUpWork = 2_000_000;

    /// <summary>How long the first thread works alone. Less would make small models pay for several checkers.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// How long a task goes on after another engine has settled it, if later tasks gain from its work.
    /// </summary>
    private static readonly TimeSpan GraceAfterSettled = TimeSpan.FromSeconds(1);

    private int _taken;
    private int _threadsStarted;

    /// <summary>
    /// Tasks that can wait, but that are cheap for a checker which knows a cone already. Each checker tries them
    /// before it is dropped.
    /// </summary>
    public Func<Cone, IEnumerable<CheckTask>> FollowUps { get; init; } = _ => [];

    /// <summary>Whether it has seen any task through to its end.</summary>
    public bool HasSettledAny { get; private set; }

    public void Run(int threads)
    {
        threads = Math.Min(Math.Min(threads, MostThreads), tasks.Count);
        using ManualResetEventSlim allTaken = new();
        DeepStack.RunOnThreads(threads, () => JoinIfNeeded(allTaken));

        // What was stopped beside other threads may succeed with all the memory.
        if (threads > 1 && tasks.Exists(task => !task.IsSettled))
        {
            _taken = 0;
            onCore(budget => Work(budget, allTaken));
        }
    }

    /// <summary>The first thread starts at once, and the others only if tasks are left after its head start.</summary>
    private void JoinIfNeeded(ManualResetEventSlim allTaken)
    {
        bool isFirst = Interlocked.Increment(ref _threadsStarted) == 1;
        if (!isFirst && allTaken.Wait(HeadStart))
        {
            return;
        }

        try
        {
            onCore(budget => Work(budget, allTaken));
        }
        finally
        {
            allTaken.Set();
        }
    }

    private void Work(Budget budget, ManualResetEventSlim allTaken)
    {
        ConeSession? session = null;
        try
        {
            while (TakeNext() is { } task)
            {
                budget.ThrowIfSpent();
                if (session?.Cone != task.Cone)
                {
                    session?.FollowUp();
                    session?.Dispose();
                    session = null;
                }

                session ??= new ConeSession(this, task.Cone, budget);
                if (!session.Run(task))
                {
                    task.RecordExtent(session.Checker);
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

    private CheckTask? TakeNext()
    {
        while (true)
        {
            int index = Interlocked.Increment(ref _taken) - 1;
            if (index >= tasks.Count)
            {
                return null;
            }

            if (!tasks[index].IsSettled)
            {
                return tasks[index];
            }
        }
    }

    private bool HasOpenTaskIn(Cone cone) => tasks.Exists(task => !task.IsSettled && task.Cone == cone);

    private ICircuitChecker NewChecker(Cone cone, Budget budget) => newChecker(cone.Circuit, budget);

    /// <summary>One thread's checker for one cone.</summary>
    private sealed class ConeSession(TaskRunner runner, Cone cone, Budget budget) : IDisposable
    {
        private readonly WorkMeter _meter = new();
        private ICircuitChecker? _checker;
        private CheckTask? _task;
        private TimeSpan? _overtakenAt;

        public Cone Cone => cone;

        public ICircuitChecker Checker =>
            _checker ??= runner.NewChecker(cone, budget.Until(IsNeedless).Metered(_meter));

        public bool Run(CheckTask task)
        {
            _task = task;
            _overtakenAt = null;
            bool isSettled = task.Run(Checker);
            runner.HasSettledAny |= isSettled;
            return isSettled;
        }

        public void FollowUp()
        {
            _meter.Allow(Math.Max(LeastFollowUpWork, FollowUpShare * _meter.Used));
            foreach (var task in runner.FollowUps(cone))
            {
                // A checker that a limit has stopped may have filled the memory, so it gets no further task.
                bool hasFinished = Run(task);
                if (!hasFinished && !task.IsSettled)
                {
                    return;
                }
            }
        }

        public void Dispose() => _checker?.Dispose();

        /// <summary>
        /// Whether another engine has settled the task at hand, and nothing is to be gained from going on.
        /// </summary>
        private bool IsNeedless()
        {
            if (_task is not { IsSettled: true })
            {
                return false;
            }

            _overtakenAt ??= budget.Elapsed;
            return budget.Elapsed - _overtakenAt > GraceAfterSettled || !runner.HasOpenTaskIn(cone);
        }
    }
}
