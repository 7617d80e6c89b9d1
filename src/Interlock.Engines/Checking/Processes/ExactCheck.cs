using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>
/// Decides the properties of one <see cref="SearchGoal"/> by a breadth-first search that stores every state.
/// <para>
/// Partial-order reduction keeps the verdicts, but may lose the shortest counterexample and some of the others. So
/// after a failure, searches without it look for those. They are bounded by numbers of states, so that what they find
/// does not depend on the machine's load.
/// </para>
/// </summary>
internal sealed class ExactCheck(
    SpaceModel model,
    SpaceVerdicts verdicts,
    SearchMonitor monitor,
    WorkerPool workers,
    CheckSettings settings,
    Budget budget
)
{
    public const string StateBoundReached = "the bound on states was reached";

    /// <summary>
    /// Once all verdicts are known, this many more states are searched for other failing assertions. More would find
    /// deeper ones, and slow down each failing check of a large model; these take about a second.
    /// </summary>
    public const long StatesForFurtherFailures = 250_000;

    /// <summary>The same where the user has asked for a number of counterexamples, and so will wait longer.</summary>
    private const long StatesForListing = 10_000_000;

    /// <summary>
    /// To find a shortest trace, a search without reduction may take this many states, or
    /// <see cref="ShorteningFactor"/> times what the reduced one took. More would shorten more traces, and delay their
    /// verdicts.
    /// </summary>
    private const long StatesForShortening = 2_000_000;
    private const int ShorteningFactor = 4;

    /// <summary>
    /// Cycles are sought at this many states, and then whenever the graph has grown by <see cref="CycleSearchGrowth"/>.
    /// That finds early cycles early, and adds little to the whole.
    /// </summary>
    private const long FirstCycleSearch = 1 << 12;
    private const int CycleSearchGrowth = 4;

    private long _nextCycleSearch = FirstCycleSearch;

    public void Run(SearchGoal goal)
    {
        long states = Search(goal);
        if (goal.Properties.Find(verdicts.SeeksEachSite) is { } assertions)
        {
            ShortenFurther(verdicts.CounterexamplesOf(assertions), Math.Max(StatesForFurtherFailures, states));
        }
    }

    /// <summary>Searches until no state is left or no question open, and gives the number of states.</summary>
    private long Search(SearchGoal goal)
    {
        var collector = verdicts.NewSiteCollector(goal);
        using BreadthFirstSearch search = new(goal.Searched, workers, budget, goal.SeeksCycles, settings.Reduces)
        {
            ShouldKeep = collector is null ? null : collector.Keeps,
            MayPauseReduction = goal.Properties[0].NeedsNoObserver,
        };
        ShowActivity(goal, search);
        monitor.TrackExtent(search);

        // An earlier attempt, in a space that was outgrown, may have settled some properties.
        var open = goal.Properties.FindAll(property => !verdicts.IsAnnounced(property));
        long furtherBound = StatesForFurtherFailures;
        bool SeeksFurtherFailures() => collector?.WantsMore == true && search.States < furtherBound;

        while (!search.IsComplete && (open.Count > 0 || SeeksFurtherFailures()))
        {
            if (open.Count > 0)
            {
                ThrowIfBeyondBound(search);
                furtherBound = search.States + StatesForFurtherFailures;
            }

            search.ExploreNextLevel();
            RefuteByFaults(goal, open, search);
            collector?.CollectIfDue(search);
            RefuteByCycle(goal, open, search);
        }

        Count(goal, search);
        foreach (var property in open.Where(verdicts.IsOpen))
        {
            verdicts.Prove(goal, property);
        }

        collector?.Collect(search);
        if (!search.IsComplete && collector?.WantsMore == true)
        {
            verdicts.NoteBoundReached(collector.Counterexamples.Property, search.States);
        }

        return search.States;
    }

    private void ShowActivity(SearchGoal goal, BreadthFirstSearch search) =>
        monitor.ShowActivity(string.Join(" and ", goal.Properties.Select(property => property.Name)), search);

    private void ThrowIfBeyondBound(BreadthFirstSearch search)
    {
        if (search.States > settings.MostStates)
        {
            throw new LimitException(StateBoundReached);
        }
    }

    /// <summary>Refutes and announces the open properties that a state breaks, and takes them off the list.</summary>
    private void RefuteByFaults(SearchGoal goal, List<SpaceProperty> open, BreadthFirstSearch search)
    {
        if (search.FaultsFound == StateFaults.None)
        {
            return;
        }

        var broken = BrokenBy(search.FaultsFound, open);
        if (broken.Count == 0)
        {
            return;
        }

        foreach (var property in broken.Where(verdicts.IsOpen))
        {
            verdicts.Refute(goal, property, search.FindRunTo(property.Forbidden), mayBeLong: search.HasReduced);
        }

        // The search may never end, so shortening a trace cannot wait for it.
        foreach (var property in broken)
        {
            ShortenFirst(verdicts.CounterexamplesOf(property), search.States);
            verdicts.Announce(property);
        }

        if (settings.MaxCounterexamples is not null)
        {
            foreach (var property in broken)
            {
                ListAll(goal, verdicts.CounterexamplesOf(property), search.States + StatesForListing);
            }
        }

        open.RemoveAll(broken.Contains);
        ShowActivity(goal, search);
    }

    private static List<SpaceProperty> BrokenBy(StateFaults faults, List<SpaceProperty> properties) =>
        properties.FindAll(property => (faults & property.Forbidden) != 0);

    /// <summary>Looks for an accepting cycle if that is due. A search for cycles has only one property.</summary>
    private void RefuteByCycle(SearchGoal goal, List<SpaceProperty> open, BreadthFirstSearch search)
    {
        bool isDue = goal.SeeksCycles && open.Count > 0 && (search.IsComplete || search.States >= _nextCycleSearch);
        if (!isDue)
        {
            return;
        }

        _nextCycleSearch = CycleSearchGrowth * search.States;
        if (CycleSearch.Find(search, workers, budget) is { } lasso)
        {
            verdicts.Refute(goal, open[0], lasso, mayBeLong: false);
            open.Clear();
        }
    }

    /// <summary>Looks for a shortest first counterexample. At a limit, the one that is known stands.</summary>
    private void ShortenFirst(Counterexamples found, long reducedStates)
    {
        if (!found.FirstMayBeLong)
        {
            return;
        }

        long bound = settings.MostStates ?? Math.Max(StatesForShortening, ShorteningFactor * reducedStates);
        WithinLimits.Run(() => SearchUnreduced(GoalOf(found.Property), found, bound, () => found.FirstMayBeLong));
        verdicts.Update(found.Property, result => result with { Trace = found.First });
    }

    private void ShortenFurther(Counterexamples found, long bound)
    {
        if (found.FurtherMayBeLong)
        {
            WithinLimits.Run(() => SearchUnreduced(GoalOf(found.Property), found, bound, () => found.FurtherMayBeLong));
        }
    }

    /// <summary>Looks for as many counterexamples as the user has asked for.</summary>
    private void ListAll(SearchGoal goal, Counterexamples found, long bound)
    {
        if (found.Room == 0)
        {
            return;
        }

        // In the same space, the first counterexample is known again by its vector. Only an outgrown one is replaced.
        SearchGoal? reusable = goal;
        bool hasEnded = false;
        void List()
        {
            var searched = reusable ?? GoalOf(found.Property);
            reusable = null;
            hasEnded = SearchUnreduced(searched, found, bound, () => found.Room > 0);
        }

        string? limit = WithinLimits.Run(List);
        if (limit is not null)
        {
            verdicts.NoteLimitReached(found.Property, limit);
        }
        else if (!hasEnded)
        {
            verdicts.NoteBoundReached(found.Property, bound);
        }
    }

    /// <summary>
    /// Gathers counterexamples without reduction, so that each is a shortest one and none is left out. Tells whether
    /// it came to an end within a bound on states.
    /// </summary>
    private bool SearchUnreduced(SearchGoal goal, Counterexamples found, long bound, Func<bool> isNeeded)
    {
        var property = found.Property;
        bool isFirstFinal = verdicts.IsAnnounced(property);
        CounterexampleCollector collector = new(goal, found, takesAll: settings.MaxCounterexamples is not null);
        using BreadthFirstSearch search = new(goal.Searched, workers, budget)
        {
            ShouldKeep = isFirstFinal ? collector.Keeps : null,
        };
        string sought = isFirstFinal ? "further counterexamples" : "a shortest trace";
        monitor.ShowActivity($"{sought} of {property.Name}", search);
        while (!search.IsComplete && search.States <= bound && isNeeded())
        {
            search.ExploreNextLevel();
            if (!isFirstFinal && (search.FaultsFound & property.Forbidden) != 0)
            {
                found.Add(goal.VerifyAll(property, search.FindRunTo(property.Forbidden)), mayBeLong: false);
            }

            collector.CollectIfDue(search);
        }

        collector.Collect(search);
        Count(goal, search);
        return search.IsComplete || !isNeeded();
    }

    /// <summary>Takes the figures of a search and, if it has seen the whole system, what is unreached.</summary>
    private void Count(SearchGoal goal, BreadthFirstSearch search)
    {
        monitor.AddSearched(search.States);
        if (!search.IsComplete || !goal.Properties[0].NeedsNoObserver)
        {
            return;
        }

        verdicts.NoteUnreached(goal.Space);
        if (!search.HasReduced)
        {
            monitor.RecordSize(search);
        }
    }

    private SearchGoal GoalOf(SpaceProperty property) => SearchGoal.Of(model, [property], settings.IsFair, budget);
}
