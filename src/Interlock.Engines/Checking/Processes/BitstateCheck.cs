using System.Globalization;
using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>
/// Looks for counterexamples to the properties of one <see cref="SearchGoal"/> by a bitstate search. That may miss
/// states, so it proves nothing: a property that it does not refute stays unknown, with an estimate of the coverage.
/// </summary>
internal sealed class BitstateCheck(
    SearchGoal goal,
    SpaceVerdicts verdicts,
    SearchMonitor monitor,
    CheckSettings settings,
    Budget budget
)
{
    /// <summary>An estimate must not be rounded to 100%, which would read as a proof.</summary>
    private const double HighestCoverageShown = 0.9999;

    public void Run(long tableBytes)
    {
        var collector = NewCollector();
        using BitstateSearch search = new(goal.Searched, goal.SeeksCycles, tableBytes, settings.Seed, budget)
        {
            ShouldReport = collector is null ? null : state => collector.WantsMore && collector.Keeps(state),
        };
        monitor.ShowActivity(goal.Properties[0].Name, search);
        monitor.TrackExtent(search);
        try
        {
            SeekCounterexamples(search, collector);
        }
        finally
        {
            monitor.AddSearched(search.States);
        }

        if (collector is { WantsMore: true, Counterexamples.Count: > 0 })
        {
            verdicts.NoteIncomplete(collector.Counterexamples.Property, "was a bitstate search, which may miss states");
        }

        string reason = DescribeCoverage(search);
        foreach (var property in goal.Properties.FindAll(verdicts.IsOpen))
        {
            verdicts.Update(property, result => result with { Reason = reason, Coverage = search.Coverage });
        }
    }

    private static string DescribeCoverage(BitstateSearch search)
    {
        double percent = Math.Min(HighestCoverageShown, search.Coverage) * 100;
        return string.Create(
            CultureInfo.InvariantCulture,
            $"a bitstate search of {search.States:N0} states found no counterexample; "
                + $"its coverage is estimated at {percent:0.##}% or less"
        );
    }

    private CounterexampleCollector? NewCollector()
    {
        if (settings.MaxCounterexamples > 1 && goal.Properties.Find(SpaceVerdicts.IsAssertions) is { } assertions)
        {
            return new CounterexampleCollector(goal, verdicts.CounterexamplesOf(assertions), takesAll: true);
        }

        return verdicts.NewSiteCollector(goal);
    }

    private void SeekCounterexamples(BitstateSearch search, CounterexampleCollector? collector)
    {
        var forbidden = goal.Properties.Aggregate(StateFaults.None, (faults, property) => faults | property.Forbidden);
        foreach (var (fault, run) in search.Search(forbidden))
        {
            // A run with no fault is a lasso, and a search for those has only one property.
            var broken = goal.Properties.First(property => fault == StateFaults.None || property.Forbidden == fault);
            verdicts.Refute(goal, broken, run, mayBeLong: false);
            verdicts.Announce(broken);
            if (goal.Properties.Exists(verdicts.IsOpen))
            {
                continue;
            }

            if (collector?.WantsMore != true)
            {
                return;
            }

            long bound = search.States + ExactCheck.StatesForFurtherFailures;
            search.IsNeeded ??= () => search.States < bound;
        }
    }
}
