using System.Runtime.ExceptionServices;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Explicit.Enumeration;
using Interlock.Engines.Sat;
using Interlock.Engines.Symbolic.ModelChecking;

namespace Interlock.Engines.Checking;

/// <summary>
/// Sets the chosen engines to work on some jobs. With a free choice, BDDs and SAT race: hardware starts with SAT and any other
/// model with BDDs, and the other technique joins if the work turns out to be long.
/// </summary>
internal sealed class EngineRace(
    Circuit whole,
    List<CheckTask> jobs,
    Lazy<List<Literal[]>> order,
    CheckSettings settings,
    Budget budget
)
{
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(300);

    private readonly CoreScheduler _scheduler = new(settings.Threads);

    private TaskRunner? _symbolic;

    /// <summary>See <see cref="TaskRunner.FollowUps"/>.</summary>
    public Func<Cone, IEnumerable<CheckTask>> FollowUps { get; init; } = _ => [];

    /// <summary>Gives the limit that left some job unsettled, if one did.</summary>
    public string? Run()
    {
        string? limit = settings.Technique switch
        {
            EngineKind.Explicit => WithStates(),
            EngineKind.Sat => WithSat(budget),
            EngineKind.Auto when jobs.Exists(job => job.SuitsSat) => whole.HasNextStateFunctions
                ? Race(WithSat, WithBdds)
                : Race(WithBdds, WithSat),
            _ => WithBdds(budget),
        };
        return jobs.Find(job => !job.IsSettled) is { } open ? limit ?? open.Limit : null;
    }

    private string? WithStates()
    {
        ICircuitChecker NewChecker(Circuit cone, Budget limits) => new ExplicitChecker(cone, settings.Threads, limits);
        TaskRunner runner = new(jobs, NewChecker, work => work(budget)) { FollowUps = FollowUps };
        return WithinLimits.Run(() => runner.Run(threads: 1));
    }

    private string? WithBdds(Budget shared)
    {
        ICircuitChecker NewChecker(Circuit cone, Budget limits) => new SymbolicChecker(cone, order.Value, limits);
        void OnCore(Action<Budget> work) =>
            _scheduler.Run(whole.HasNextStateFunctions ? CoreShare.Medium : CoreShare.Most, shared, limits =>
            {
                work(limits);
                return true;
            });

        TaskRunner runner = new(jobs, NewChecker, OnCore) { FollowUps = FollowUps };
        _symbolic = runner;
        int threads = whole.HasNextStateFunctions && settings.Technique == EngineKind.Auto ? 1 : settings.Threads;
        return WithinLimits.Run(() => runner.Run(threads));
    }

    // A certificate has to be about the whole circuit.
    private string? WithSat(Budget shared) =>
        WithinLimits.Run(() =>
            SatRunner.Run(
                jobs.Where(job => job.SuitsSat || settings.Technique == EngineKind.Sat),
                (cone, own) => new SatChecker(settings.WantsCertificates ? whole : cone, _scheduler, own),
                shared
            )
        );

    private string? Race(Func<Budget, string?> first, Func<Budget, string?> second)
    {
        var (firstEnded, failure, secondLimit) = (
            new TaskCompletionSource(),
            (ExceptionDispatchInfo?)null,
            (string?)null
        );
        bool isOver = false;
        var shared = budget.Until(() => Volatile.Read(ref isOver));
        var follower = DeepStack.Start(() =>
        {
            try
            {
                firstEnded.Task.Wait(HeadStart);
                secondLimit = Volatile.Read(ref isOver) ? null : second(shared);
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
                Volatile.Write(ref isOver, true);
            }
        });
        try
        {
            string? limit = first(shared);

            // BDDs that have followed with success are left to finish their follow-ups.
            if (
                jobs.Exists(job => !job.IsSettled)
                || (whole.HasNextStateFunctions && _symbolic is { HasSettledAny: true })
            )
            {
                firstEnded.SetResult();
                follower.Join();
            }

            failure?.Throw();
            return limit ?? secondLimit;
        }
        finally
        {
            Volatile.Write(ref isOver, true);
            firstEnded.TrySetResult();
        }
    }
}
