using Interlock.Core;
using Interlock.Engines.Checking;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Distribution;

/// <summary>
/// One check of one model, split into jobs whose reports are merged again. It is split by the seeds of a swarm, into
/// partitioned searches, or else by groups of properties.
/// </summary>
/// <param name="model">The model, as read on this machine.</param>
/// <param name="options">The options of the check.</param>
/// <param name="executor">Runs the jobs.</param>
internal sealed class DistributedCheck(Model model, CheckOptions options, IJobExecutor executor) : IProgressSource
{
    /// <summary>
    /// More jobs keep more workers busy, but each job reads the model and finds its reachable states again.
    /// </summary>
    private const int MaxPropertyJobs = 32;

    public string Activity => executor.Activity;

    public int Decided { get; private set; }

    public int Total { get; private set; }

    /// <summary>Each safety search deals its states out over all workers.</summary>
    public bool IsPartitioned { get; init; }

    /// <summary>The seeds of a swarm of bitstate searches; empty if this is no swarm.</summary>
    public IReadOnlyList<int> Seeds { get; init; } = [];

    /// <summary>Makes the job for some properties (with none, for all) and for a seed.</summary>
    public required Func<IReadOnlyList<string>, int?, Job> JobFor { get; init; }

    /// <summary>Reads the model of a partitioned job.</summary>
    public required Func<Job, PartitionedGoal> GoalOf { get; init; }

    /// <summary>The reason to give for a property whose job has not finished.</summary>
    public required Func<string> UnfinishedReason { get; init; }

    private bool IsSwarm => Seeds.Count > 0;

    /// <param name="explores">Count the states, and check no property.</param>
    /// <param name="stopWaiting">Ends the wait for the jobs.</param>
    public Report Run(bool explores, CancellationToken stopWaiting)
    {
        Budget budget = new(options.Timeout, options.MemoryBytes, stopWaiting);

        // This check is never run. Making it refuses options that do not suit the model, before any job starts.
        model.Design.NewCheck(options, explores, budget);

        var jobs = SplitIntoJobs(explores, budget);
        var undecided = explores ? new Report() : model.Design.Undecided;
        SortedList<int, JobResult> results = [];
        Total = jobs.Count;

        bool Accept(int index, JobResult result)
        {
            results[index] = result;
            Decided++;

            // A swarm can only refute, so it is over once every property has failed.
            return !IsSwarm || !undecided.Results.All(property => IsRefuted(property.Name, results.Values));
        }

        executor.Run(jobs, Accept, stopWaiting);
        List<Report> reports = [.. results.Select(finished => ReportOf(jobs[finished.Key], finished.Value))];
        return Merge(undecided, reports, results.Count < jobs.Count ? UnfinishedReason() : null);
    }

    private static bool IsRefuted(string property, IEnumerable<JobResult> results) =>
        results
            .SelectMany(result => result.Report!.Results)
            .Any(answer => answer.Name == property && answer.Verdict == Verdict.Fails);

    private List<Job> SplitIntoJobs(bool explores, Budget budget)
    {
        var design = model.Design;
        if (explores)
        {
            return [JobFor([], null) with { IsPartitioned = design.CanBePartitioned }];
        }

        if (IsSwarm)
        {
            return [.. Seeds.Select(seed => JobFor([], seed))];
        }

        if (IsPartitioned)
        {
            var searches = design.Searches(options, budget);
            return [.. searches.Select(search => JobFor(search.Names, null) with { IsPartitioned = search.IsSafety })];
        }

        var groups = design.IndependentGroups;
        if (groups.Count <= 1)
        {
            return [JobFor([], null)];
        }

        int groupsPerJob = (groups.Count + MaxPropertyJobs - 1) / MaxPropertyJobs;
        return [.. groups.Chunk(groupsPerJob).Select(chunk => JobFor([.. chunk.SelectMany(names => names)], null))];
    }

    private Report ReportOf(Job job, JobResult result) =>
        result.Search is { } outcome
            ? DeepStack.Run(() => Reports.From(GoalOf(job).Conclude(outcome, new Budget())))
            : result.Report!.Restore(model.Design.Interface);

    private Report Merge(Report undecided, List<Report> reports, string? unfinishedReason)
    {
        var allDiagnostics = model.Diagnostics.Concat(reports.SelectMany(report => report.Diagnostics));
        List<Diagnostic> diagnostics = [.. allDiagnostics.DistinctBy(diagnostic => diagnostic.ToString())];
        if (diagnostics.Exists(diagnostic => diagnostic.Severity == Severity.Error))
        {
            return new Report { Diagnostics = diagnostics };
        }

        string? stoppedBy = unfinishedReason ?? reports.Find(report => report.StoppedBy is not null)?.StoppedBy;
        var resultsByName = reports.SelectMany(report => report.Results).ToLookup(result => result.Name);
        var results = undecided
            .Results.Select(property => BestOf(resultsByName[property.Name]) ?? property with { Reason = stoppedBy })
            .ToList();
        var valuesByName = reports.SelectMany(report => report.Values).ToLookup(value => value.Name);
        var values = undecided
            .Values.Select(value => valuesByName[value.Name].FirstOrDefault() ?? value with { Reason = stoppedBy })
            .ToList();
        bool hasSearched = reports.Exists(report => report.StatesSearched is not null);
        bool swarmRefutedAll = IsSwarm && results.TrueForAll(result => result.Verdict == Verdict.Fails);
        return new Report
        {
            Results = results,
            Values = values,
            Diagnostics = diagnostics,
            States = reports.Max(report => report.States),
            Transitions = reports.Max(report => report.Transitions),
            StatesSearched = hasSearched ? reports.Sum(report => report.StatesSearched) : null,
            Traffic = TotalTraffic(reports),
            Interface = model.Design.Interface,
            StoppedBy = swarmRefutedAll ? null : stoppedBy,
        };
    }

    /// <summary>Of the jobs' results for one property: a verdict, or else the search that covered most.</summary>
    private static PropertyResult? BestOf(IEnumerable<PropertyResult> candidates)
    {
        if (candidates.FirstOrDefault(result => result.Verdict != Verdict.Unknown) is { } decided)
        {
            return decided;
        }

        var bitstateSearches = candidates.Where(result => result.Coverage is not null).ToList();
        if (bitstateSearches.Count > 1)
        {
            var widest = bitstateSearches.MaxBy(result => result.Coverage)!;
            return widest with { Reason = $"{bitstateSearches.Count} bitstate searches found no counterexample" };
        }

        return candidates.FirstOrDefault();
    }

    private static PartitionTraffic? TotalTraffic(List<Report> reports)
    {
        var searches = reports.Select(report => report.Traffic).OfType<PartitionTraffic>().ToList();
        if (searches.Count == 0)
        {
            return null;
        }

        return new PartitionTraffic(
            searches.Max(traffic => traffic.Partitions),
            searches.Sum(traffic => traffic.States),
            searches.Sum(traffic => traffic.Bytes)
        );
    }
}
