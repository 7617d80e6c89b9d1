using System.Globalization;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Engines.Checking;

/// <summary>
/// Answers all questions about a model of processes. Every answer starts as "unknown", becomes "fails" only when its
/// run has been replayed, and "holds" only when an exact search has ended.
/// <para>
/// A failure is announced as soon as its first trace is final. The search for further counterexamples is bounded by a
/// number of states, so what it finds does not depend on the machine's load.
/// </para>
/// </summary>
internal sealed class SpaceCheck(SpaceModel model, CheckSettings settings, Budget budget) : IModelCheck
{
    /// <summary>A search without reduction may take this many states, or a few times what the reduced one took, to find a shortest trace.</summary>
    private const long StatesForShortening = 2_000_000;

    /// <summary>
    /// Once all verdicts are known, this many more states are searched for other failing assertions. More would find
    /// deeper ones, and slow down each failing check of a large model; these take about a second.
    /// </summary>
    private const long StatesForFurtherFailures = 250_000;

    /// <summary>The same where the user has asked for a number of counterexamples, and so will wait longer.</summary>
    private const long StatesForListing = 10_000_000;

    private const int ValuesOfEndlessSum = 100;
    private const string StateBoundReached = "the bound on states was reached";

    private readonly Dictionary<string, PropertyResult> _results = model.Properties.ToDictionary(
        property => property.Name,
        property => property.Undecided() with { Engine = settings.BitstateBytes is null ? "explicit" : "bitstate" }
    );

    private readonly List<Diagnostic> _warnings = [];
    private readonly Dictionary<string, Counterexamples> _failures = [];
    private readonly HashSet<string> _announced = [];
    private List<Diagnostic>? _unreached;
    private Func<SearchExtent>? _extent;
    private Func<bool> _mayHaveMoreFailures = () => false;
    private Report _counts = new();
    private Func<string> _activity = () => "compiling";
    private TimeSpan _started;

    public string Activity => _activity();

    public int Decided { get; private set; }

    public int Total => _results.Count;

    public Report Check()
    {
        using WorkerPool crew = new(settings.Threads);
        string? stoppedBy = null;
        foreach (var together in SearchGoal.Groups(model))
        {
            _started = budget.Elapsed;
            _extent = null;
            string? limit = WithinLimits.Run(() => Decide(together, crew));
            foreach (var property in together)
            {
                if (IsOpen(property))
                {
                    stoppedBy = limit ?? stoppedBy;
                    var searched = _extent?.Invoke();
                    Update(property, result => result with { Reason = limit ?? result.Reason, Searched = searched });
                }
                else if (limit is not null && SeeksEachSite(property) && _mayHaveMoreFailures())
                {
                    NoteCutShort(property, $"was cut short: {limit}");
                }

                Announce(property);
            }
        }

        return _counts with
        {
            Results = [.. model.Properties.Select(FinalResult)],
            Diagnostics = [.. _warnings, .. _unreached ?? []],
            StoppedBy = stoppedBy,
        };
    }

    public Report Explore()
    {
        using WorkerPool crew = new(settings.Threads);
        string? stoppedBy = WithinLimits.Run(() =>
        {
            var space = settings.MostStates is not null
                ? model.OpenBounded(ValuesOfEndlessSum, budget)
                : model.Open(null, fair: false, budget);
            using BreadthFirstSearch search = new(space, crew, budget);
            Watch("exploring", search);
            _extent = () => new SearchExtent(search.States, Math.Max(0, search.Depth));
            while (!search.IsComplete && !(search.States > settings.MostStates))
            {
                search.Advance();
            }

            _counts =
                search.IsComplete && space is not ActionSpace { IsCutShort: true }
                    ? _counts with
                    {
                        States = search.States,
                        Transitions = search.Transitions,
                    }
                    : _counts with
                    {
                        StatesSearched = search.States,
                        StoppedBy = search.IsComplete ? "a sum has more values than were taken" : StateBoundReached,
                    };
        });
        if (stoppedBy is not null && _extent?.Invoke() is { } extent)
        {
            _counts = _counts with { StatesSearched = (long?)extent.States, Searched = extent };
        }

        return _counts with
        {
            StoppedBy = _counts.StoppedBy ?? stoppedBy,
        };
    }

    private static bool IsAssertions(SpaceProperty property) =>
        property is { NeedsNoObserver: true, Forbidden: StateFaults.Violation };

    private bool IsOpen(SpaceProperty property) => _results[property.Name].Verdict == Verdict.Unknown;

    private void Watch(string what, BreadthFirstSearch search) =>
        _activity = () =>
            string.Create(CultureInfo.InvariantCulture, $"{what}, {search.States:N0} states, depth {search.Depth:N0}");

    private void Update(SpaceProperty property, Func<PropertyResult, PropertyResult> change)
    {
        _results[property.Name] = change(_results[property.Name]) with { Elapsed = budget.Elapsed - _started };
        Decided = model.Properties.Count(other => !IsOpen(other));
    }

    private void Announce(SpaceProperty property)
    {
        if (_announced.Add(property.Name))
        {
            _failures.GetValueOrDefault(property.Name)?.FixFirst();
            settings.OnVerdict?.Invoke(_results[property.Name]);
        }
    }

    private PropertyResult FinalResult(SpaceProperty property) =>
        _failures.TryGetValue(property.Name, out var found)
            ? _results[property.Name] with
            {
                FurtherTraces = found.Count == 0 ? [] : found.FurtherTraces,
            }
            : _results[property.Name];

    private Counterexamples FailuresOf(SpaceProperty property)
    {
        _failures.TryAdd(property.Name, new Counterexamples(property, settings.MaxCounterexamples));
        return _failures[property.Name];
    }

    /// <summary>Whether a property is to have one counterexample for each assertion that fails.</summary>
    private bool SeeksEachSite(SpaceProperty property) => settings.MaxCounterexamples is null && IsAssertions(property);

    private CounterexampleCollector? SiteCollector(SearchGoal goal)
    {
        if (goal.Properties.Find(SeeksEachSite) is not { } assertions)
        {
            return null;
        }

        var found = FailuresOf(assertions);
        _mayHaveMoreFailures = () => found.Count > 0 && found.Count < goal.Space.FaultSites.Count;
        return new CounterexampleCollector(goal, found, takesAll: false);
    }

    private SearchGoal GoalOf(List<SpaceProperty> properties) =>
        SearchGoal.Of(model, properties, settings.IsFair, budget);

    /// <summary>Decides properties that one search serves. It is called again if the space is outgrown.</summary>
    private void Decide(List<SpaceProperty> properties, WorkerPool crew)
    {
        var goal = GoalOf(properties);
        if (settings.BitstateBytes is long bytes)
        {
            Sample(goal, bytes);
            return;
        }

        long states = Search(goal, crew);
        if (properties.Find(SeeksEachSite) is { } assertions && FailuresOf(assertions).FurtherMayBeLong)
        {
            var found = FailuresOf(assertions);
            long bound = Math.Max(StatesForFurtherFailures, states);
            WithinLimits.Run(() =>
                SearchPlainly(GoalOf([assertions]), found, crew, bound, () => found.FurtherMayBeLong)
            );
        }
    }

    /// <summary>Searches until no state is left or no question open, and gives the number of states.</summary>
    private long Search(SearchGoal goal, WorkerPool crew)
    {
        var collector = SiteCollector(goal);
        using BreadthFirstSearch search = new(goal.Searched, crew, budget, goal.SeeksCycles, settings.Reduces)
        {
            Keeps = collector is null ? null : collector.Keeps,
            MayPauseReduction = goal.Properties[0].NeedsNoObserver,
        };
        string names = string.Join(" and ", goal.Properties.Select(property => property.Name));
        Watch(names, search);
        _extent = () => new SearchExtent(search.States, Math.Max(0, search.Depth));
        var open = goal.Properties.FindAll(property => !_announced.Contains(property.Name));
        Predicate<SpaceProperty> isBroken = property => (search.Findings & property.Forbidden) != 0;
        long nextLook = 1 << 12;
        long bound = StatesForFurtherFailures;
        while (!search.IsComplete && (open.Count > 0 || (collector?.WantsMore == true && search.States < bound)))
        {
            if (open.Count > 0 && search.States > settings.MostStates)
            {
                throw new LimitException(StateBoundReached);
            }

            if (open.Count > 0)
            {
                bound = search.States + StatesForFurtherFailures;
            }

            search.Advance();
            if (search.Findings != StateFaults.None && open.Exists(isBroken))
            {
                RefuteByFindings(goal, open.FindAll(isBroken), search, crew);
                open.RemoveAll(isBroken);
                Watch(names, search);
            }

            collector?.CollectIfDue(search);

            // Looking whenever the graph has grown by a factor finds early cycles early, and adds little to the whole.
            if (goal.SeeksCycles && open.Count > 0 && (search.IsComplete || search.States >= nextLook))
            {
                nextLook = 4 * search.States;
                if (CycleSearch.Find(search, crew, budget) is { } lasso)
                {
                    Refute(goal, open[0], lasso, mayBeLong: false);
                    open.Clear();
                }
            }
        }

        Count(goal, search);
        foreach (var property in open.Where(IsOpen))
        {
            Update(property, result => result with { Verdict = Verdict.Holds });
            _warnings.AddRange(goal.VacuityOf(property, [.. goal.PremisesMet]));
            Announce(property);
        }

        collector?.Collect(search);
        if (!search.IsComplete && collector?.WantsMore == true)
        {
            NoteBoundReached(collector.Found.Property, search.States);
        }

        return search.States;
    }

    /// <summary>Refutes properties that the search has findings against, and announces them.</summary>
    private void RefuteByFindings(
        SearchGoal goal,
        List<SpaceProperty> broken,
        BreadthFirstSearch search,
        WorkerPool crew
    )
    {
        foreach (var property in broken.Where(IsOpen))
        {
            Refute(goal, property, search.RunTo(property.Forbidden), mayBeLong: search.HasReduced);
        }

        // The search may never end, so shortening a trace cannot wait for it.
        foreach (var property in broken)
        {
            var found = FailuresOf(property);
            if (found.FirstMayBeLong)
            {
                long bound = settings.MostStates ?? Math.Max(StatesForShortening, 4 * search.States);
                WithinLimits.Run(() =>
                    SearchPlainly(GoalOf([property]), found, crew, bound, () => found.FirstMayBeLong)
                );
                Update(property, result => result with { Trace = found.First });
            }

            Announce(property);
        }

        foreach (var property in broken.Where(_ => settings.MaxCounterexamples is not null))
        {
            ListAll(goal, FailuresOf(property), crew, search.States + StatesForListing);
        }
    }

    private void ListAll(SearchGoal goal, Counterexamples found, WorkerPool crew, long bound)
    {
        if (found.Room == 0)
        {
            return;
        }

        // In the same space, the first counterexample is known again by its vector. Only an outgrown one is replaced.
        SearchGoal? reusable = goal;
        bool isCutShort = false;
        string? limit = WithinLimits.Run(() =>
        {
            var searched = reusable ?? GoalOf([found.Property]);
            reusable = null;
            isCutShort = !SearchPlainly(searched, found, crew, bound, () => found.Room > 0);
        });
        if (limit is not null)
        {
            NoteCutShort(found.Property, $"was cut short: {limit}");
        }
        else if (isCutShort)
        {
            NoteBoundReached(found.Property, bound);
        }
    }

    /// <summary>
    /// Gathers counterexamples without reduction, so that each is a shortest one and none is left out. Tells whether
    /// it came to an end within a bound on states.
    /// </summary>
    private bool SearchPlainly(SearchGoal goal, Counterexamples found, WorkerPool crew, long bound, Func<bool> isNeeded)
    {
        var property = found.Property;
        bool isFirstFinal = _announced.Contains(property.Name);
        CounterexampleCollector collector = new(goal, found, takesAll: settings.MaxCounterexamples is not null);
        using BreadthFirstSearch search = new(goal.Searched, crew, budget)
        {
            Keeps = isFirstFinal ? collector.Keeps : null,
        };
        Watch($"{(isFirstFinal ? "further counterexamples" : "a shortest trace")} of {property.Name}", search);
        while (!search.IsComplete && search.States <= bound && isNeeded())
        {
            search.Advance();
            if (!isFirstFinal && (search.Findings & property.Forbidden) != 0)
            {
                found.Add(goal.VerifyAll(property, search.RunTo(property.Forbidden)), mayBeLong: false);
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
        _counts = _counts with { StatesSearched = (_counts.StatesSearched ?? 0) + search.States };
        if (!search.IsComplete || !goal.Properties[0].NeedsNoObserver)
        {
            return;
        }

        _unreached ??= [.. goal.Space.Unreached(checksAssertions: model.Properties.Any(IsAssertions))];
        if (!search.HasReduced)
        {
            _counts = _counts with { States = search.States, Transitions = search.Transitions };
        }
    }

    private void Sample(SearchGoal goal, long tableBytes)
    {
        var collector =
            settings.MaxCounterexamples > 1 && goal.Properties.Find(IsAssertions) is { } listed
                ? new CounterexampleCollector(goal, FailuresOf(listed), takesAll: true)
                : SiteCollector(goal);
        using BitstateSearch search = new(goal.Searched, goal.SeeksCycles, tableBytes, settings.Seed, budget)
        {
            Keeps = collector is null ? null : state => collector.WantsMore && collector.Keeps(state),
        };
        _activity = () =>
            string.Create(CultureInfo.InvariantCulture, $"{goal.Properties[0].Name}, {search.States:N0} states");
        _extent = () => new SearchExtent(search.States, search.Depth);
        var wanted = goal.Properties.Aggregate(StateFaults.None, (findings, property) => findings | property.Forbidden);
        try
        {
            foreach (var (finding, run) in search.Search(wanted))
            {
                var broken = goal.Properties.First(property =>
                    finding == StateFaults.None || property.Forbidden == finding
                );
                Refute(goal, broken, run, mayBeLong: false);
                Announce(broken);
                if (goal.Properties.Exists(IsOpen))
                {
                    continue;
                }

                if (collector?.WantsMore != true)
                {
                    break;
                }

                long bound = search.States + StatesForFurtherFailures;
                search.IsNeeded ??= () => search.States < bound;
            }
        }
        finally
        {
            _counts = _counts with { StatesSearched = (_counts.StatesSearched ?? 0) + search.States };
        }

        if (collector is { WantsMore: true, Found.Count: > 0 })
        {
            NoteCutShort(collector.Found.Property, "was a bitstate search, which may miss states");
        }

        string reason = string.Create(
            CultureInfo.InvariantCulture,
            $"a bitstate search of {search.States:N0} states found no counterexample; its coverage is estimated at {Math.Min(0.9999, search.Coverage) * 100:0.##}% or less"
        );
        goal.Properties.FindAll(IsOpen)
            .ForEach(property =>
                Update(property, result => result with { Reason = reason, Coverage = search.Coverage })
            );
    }

    private void Refute(SearchGoal goal, SpaceProperty property, SpaceRun run, bool mayBeLong)
    {
        var found = FailuresOf(property);
        found.Add(goal.VerifyAll(property, run), mayBeLong);
        if (IsOpen(property))
        {
            Update(property, result => result with { Verdict = Verdict.Fails, Trace = found.First });
        }
    }

    private void NoteBoundReached(SpaceProperty property, long states) =>
        NoteCutShort(property, string.Create(CultureInfo.InvariantCulture, $"was cut short after {states:N0} states"));

    private void NoteCutShort(SpaceProperty property, string how) =>
        _warnings.Add(
            new Diagnostic(
                Severity.Note,
                DiagnosticCode.Unfinished,
                property.Place,
                $"'{property.Name}' may have more counterexamples than are shown; the search for them {how}"
            )
        );
}
