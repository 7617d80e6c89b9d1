using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>
/// Checks or explores a model of processes, state by state. The properties that need no observer share one search, and
/// each other has its own: an <see cref="ExactCheck"/> or, if asked for, a <see cref="BitstateCheck"/>.
/// </summary>
internal sealed class SpaceCheck(SpaceModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    /// <summary>
    /// The values that an endless choice gives in a bounded exploration. More would widen each level, and leave fewer
    /// levels within the bound.
    /// </summary>
    private const int ValuesOfEndlessSum = 100;

    private readonly SpaceVerdicts _verdicts = new(model, settings, budget);
    private readonly SearchMonitor _monitor = new();

    public string Activity => _monitor.Activity;

    public int Decided => _verdicts.Decided;

    public int Total => _verdicts.Total;

    public CheckResult Check()
    {
        using WorkerPool workers = new(settings.Threads);
        string? stoppedBy = null;
        foreach (var group in SearchGoal.Groups(model))
        {
            _verdicts.StartClock();
            _monitor.ForgetExtent();
            string? limit = WithinLimits.Run(() => Decide(group, workers));
            if (limit is not null && group.Exists(_verdicts.IsOpen))
            {
                stoppedBy = limit;
            }

            foreach (var property in group)
            {
                _verdicts.Close(property, limit, _monitor.Extent);
            }
        }

        return new CheckResult
        {
            Results = _verdicts.Results(),
            Diagnostics = _verdicts.Diagnostics(),
            Counts = _monitor.Counts,
            StoppedBy = stoppedBy,
        };
    }

    public ExplorationResult Explore()
    {
        using WorkerPool workers = new(settings.Threads);
        ExplorationResult result = new();
        string? limit = WithinLimits.Run(() => result = CountStates(workers));
        if (limit is null)
        {
            return result;
        }

        var extent = _monitor.Extent;
        return new ExplorationResult
        {
            Counts = new StateCounts { StatesSearched = (long?)extent?.States },
            Searched = extent,
            StoppedBy = limit,
        };
    }

    /// <summary>Decides properties that one search serves. It is called again if the space is outgrown.</summary>
    private void Decide(List<SpaceProperty> properties, WorkerPool workers)
    {
        var goal = SearchGoal.Of(model, properties, settings.IsFair, budget);
        if (settings.BitstateBytes is long tableBytes)
        {
            new BitstateCheck(goal, _verdicts, _monitor, settings, budget).Run(tableBytes);
        }
        else
        {
            new ExactCheck(model, _verdicts, _monitor, workers, settings, budget).Run(goal);
        }
    }

    private ExplorationResult CountStates(WorkerPool workers)
    {
        var space = settings.MostStates is null
            ? model.Open(null, fair: false, budget)
            : model.OpenBounded(ValuesOfEndlessSum, budget);
        using BreadthFirstSearch search = new(space, workers, budget);
        _monitor.ShowActivity("exploring", search);
        _monitor.TrackExtent(search);
        long bound = settings.MostStates ?? long.MaxValue;
        while (!search.IsComplete && search.States <= bound)
        {
            search.ExploreNextLevel();
        }

        if (search.IsComplete && space is not ActionSpace { IsCutShort: true })
        {
            StateCounts counts = new() { States = search.States, Transitions = search.Transitions };
            return new ExplorationResult { Counts = counts };
        }

        return new ExplorationResult
        {
            Counts = new StateCounts { StatesSearched = search.States },
            StoppedBy = search.IsComplete ? "a sum has more values than were taken" : ExactCheck.StateBoundReached,
        };
    }
}
