using System.Runtime.ExceptionServices;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Explicit.Enumeration;
using Interlock.Engines.Sat;
using Interlock.Engines.Symbolic.ModelChecking;

namespace Interlock.Engines.Checking;

/// <summary>
/// Sets the chosen engines to work on some tasks. With a free choice, BDDs and SAT race: a circuit with next-state
/// functions starts with SAT and any other with BDDs, and the other engine joins if the work turns out to be long.
/// </summary>
internal sealed class EngineRace(
    Circuit whole,
    List<CheckTask> tasks,
    Lazy<List<Literal[]>> order,
    CheckSettings settings,
    Budget budget
)
{
    /// <summary>
    /// How long the first engine works alone. Less would help where the second suits better, and make small models pay
    /// for starting both.
    /// </summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(300);

    private readonly CoreScheduler _scheduler = new(settings.Threads);

    private TaskRunner? _bddRunner;

    /// <summary>See <see cref="TaskRunner.FollowUps"/>.</summary>
    public Func<Cone, IEnumerable<CheckTask>> FollowUps { get; init; } = _ => [];

    /// <summary>Gives the limit that left some task unsettled, if one did.</summary>
    public string? Run()
    {
        string? limit = settings.Technique switch
        {
            EngineKind.Explicit => RunExplicit(),
            EngineKind.Sat => RunSat(budget),
            EngineKind.Auto when tasks.Exists(task => task.SuitsSat) => RunBoth(),
            _ => RunBdds(budget),
        };
        var open = tasks.Find(task => !task.IsSettled);
        return open is null ? null : limit ?? open.Limit;
    }

    private string? RunBoth() => whole.HasNextStateFunctions ? Race(RunSat, RunBdds) : Race(RunBdds, RunSat);

    private string? RunExplicit()
    {
        ICircuitChecker NewChecker(Circuit cone, Budget limits) => new ExplicitChecker(cone, settings.Threads, limits);
        TaskRunner runner = new(tasks, NewChecker, work => work(budget)) { FollowUps = FollowUps };
        return WithinLimits.Run(() => runner.Run(threads: 1));
    }

    private string? RunBdds(Budget shared)
    {
        var share = whole.HasNextStateFunctions ? CoreShare.Medium : CoreShare.Most;
        ICircuitChecker NewChecker(Circuit cone, Budget limits) => new SymbolicChecker(cone, order.Value, limits);
        void OnCore(Action<Budget> work)
        {
            bool RunToEnd(Budget limits)
            {
                work(limits);
                return true;
            }

            _scheduler.Run(share, shared, RunToEnd);
        }

        TaskRunner runner = new(tasks, NewChecker, OnCore) { FollowUps = FollowUps };
        _bddRunner = runner;

        // Where SAT leads, it keeps the other cores.
        bool followsSat = whole.HasNextStateFunctions && settings.Technique == EngineKind.Auto;
        return WithinLimits.Run(() => runner.Run(followsSat ? 1 : settings.Threads));
    }

    private string? RunSat(Budget shared)
    {
        // A certificate has to be about the whole circuit.
        ICircuitChecker NewChecker(Circuit cone, Budget limits) =>
            new SatChecker(settings.WantsCertificates ? whole : cone, _scheduler, limits);

        var suitable = tasks.Where(task => task.SuitsSat || settings.Technique == EngineKind.Sat);
        return WithinLimits.Run(() => SatRunner.Run(suitable, NewChecker, shared));
    }

    /// <summary>
    /// Runs one engine on this thread, and another on a thread of its own after the head start. A follower that has
    /// lost is not waited for: it stops when it next looks at its budget.
    /// </summary>
    private string? Race(Func<Budget, string?> leader, Func<Budget, string?> follower)
    {
        TaskCompletionSource leaderEnded = new();
        ExceptionDispatchInfo? followerFailure = null;
        string? followerLimit = null;
        bool isOver = false;
        var shared = budget.Until(() => Volatile.Read(ref isOver));
        void Follow()
        {
            try
            {
                leaderEnded.Task.Wait(HeadStart);
                if (!Volatile.Read(ref isOver))
                {
                    followerLimit = follower(shared);
                }
            }
            catch (Exception error)
            {
                followerFailure = ExceptionDispatchInfo.Capture(error);
                Volatile.Write(ref isOver, true);
            }
        }

        var followerThread = DeepStack.Start(Follow);
        try
        {
            string? leaderLimit = leader(shared);
            if (NeedsFollower())
            {
                leaderEnded.SetResult();
                followerThread.Join();
            }

            followerFailure?.Throw();
            return leaderLimit ?? followerLimit;
        }
        finally
        {
            Volatile.Write(ref isOver, true);
            leaderEnded.TrySetResult();
        }
    }

    /// <summary>
    /// Whether a task is open, or BDDs have followed with success and are left to finish their follow-ups.
    /// </summary>
    private bool NeedsFollower() =>
        tasks.Exists(task => !task.IsSettled) || (whole.HasNextStateFunctions && _bddRunner is { HasSettledAny: true });
}
