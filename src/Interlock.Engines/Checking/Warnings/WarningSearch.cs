using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Sat;
using Interlock.Engines.Symbolic.ModelChecking;

namespace Interlock.Engines.Checking;

/// <summary>
/// Works on the questions behind a circuit's warnings, after the verdicts. Such a question can be far harder than any
/// verdict, so the search is bounded. The bound is on work and there is no race, so that what is found does not depend
/// on the machine's speed or load: BDDs and SAT take turns on one thread, with allowances that grow from round to
/// round.
/// </summary>
internal sealed class WarningSearch(Circuit whole, Lazy<List<Literal[]>> order, Budget budget) : IDisposable
{
    /// <summary>
    /// About three seconds. More would finish more searches, and keep users waiting for those that never do.
    /// </summary>
    public const long UsualWork = 30_000_000;

    /// <summary>
    /// Settles nearly all questions that can be settled, so that a hard one does not starve the others.
    /// </summary>
    private const long FirstAllowance = 500_000;

    /// <summary>A SAT engine starts afresh in each round. With this growth, the earlier rounds waste a third.</summary>
    private const int Growth = 4;

    /// <summary>What it costs to prepare one node of the circuit for an engine, before any solver counts.</summary>
    private const int WorkPerNode = 2;

    private readonly WorkMeter _meter = new();
    private SymbolicChecker? _symbolic;

    /// <summary>Settles as many of the open tasks as a given amount of work allows.</summary>
    /// <exception cref="LimitException">The time is up, or the run was interrupted.</exception>
    public void Run(CircuitWarnings warnings, long mostWork)
    {
        // The engine that suits the model goes first. Tasks of one cone stay together, to share a BDD manager.
        EngineKind[] engines = whole.HasNextStateFunctions
            ? [EngineKind.Sat, EngineKind.Bdd]
            : [EngineKind.Bdd, EngineKind.Sat];
        List<CheckTask> byCone = [.. warnings.OpenTasks.GroupBy(task => task.Cone).SelectMany(sharing => sharing)];
        List<Attempt> open = [.. engines.SelectMany(engine => AttemptsWith(engine, byCone))];
        for (long allowance = FirstAllowance; open.Count > 0; allowance = Math.Min(mostWork, Growth * allowance))
        {
            List<Attempt> cutShort = [];
            foreach (var attempt in open.Where(attempt => warnings.IsOpen(attempt.Task)))
            {
                budget.ThrowIfSpent();
                if (_meter.Used >= mostWork)
                {
                    return;
                }

                _meter.Add((long)WorkPerNode * whole.Graph.Count);
                _meter.Allow(Math.Min(allowance, mostWork - _meter.Used));
                bool isSettled = TrySettle(attempt);

                // Any other limit, such as the memory's, would strike again in the next round.
                if (!isSettled && _meter.IsSpent)
                {
                    cutShort.Add(attempt);
                }
            }

            open = cutShort;
        }

        budget.ThrowIfSpent();
    }

    public void Dispose() => DropSymbolic();

    private static IEnumerable<Attempt> AttemptsWith(EngineKind engine, List<CheckTask> tasks) =>
        tasks.Where(task => engine == EngineKind.Bdd || task.SuitsSat).Select(task => new Attempt(task, engine));

    private bool TrySettle(Attempt attempt)
    {
        var cone = attempt.Task.Cone.Circuit;
        if (attempt.Engine == EngineKind.Sat)
        {
            using SatChecker checker = new(cone, new CoreScheduler(cores: 1), budget.Metered(_meter)) { Races = false };
            return attempt.Task.Run(checker);
        }

        if (!ReferenceEquals(_symbolic?.Circuit, cone))
        {
            DropSymbolic();
        }

        // A search for the reachable states goes on where its last allowance ran out.
        _symbolic ??= new SymbolicChecker(cone, order.Value, budget.Metered(_meter));
        bool isSettled = attempt.Task.Run(_symbolic);
        if (!isSettled && !_meter.IsSpent)
        {
            DropSymbolic();
        }

        return isSettled;
    }

    private void DropSymbolic()
    {
        _symbolic?.Dispose();
        _symbolic = null;
    }

    private sealed record Attempt(CheckTask Task, EngineKind Engine);
}
