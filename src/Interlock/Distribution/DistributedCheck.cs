using Interlock.Core;
using Interlock.Engines.Checking;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Distribution;

/// <summary>One question to one model, cut into errands: by its properties, by the seeds of a swarm, or into partitioned searches.</summary>
/// <param name="model">The model, as read here.</param>
/// <param name="options">How to answer.</param>
/// <param name="fleet">Whoever answers.</param>
internal sealed class DistributedCheck(Model model, CheckOptions options, IJobExecutor fleet) : IProgressSource
{
    /// <summary>Each errand reads the model and finds its reachable states again, so many small ones would gain nothing.</summary>
    private const int MostGroups = 32;

    public string Activity => fleet.Activity;

    public int Decided { get; private set; }

    public int Total { get; private set; }

    /// <summary>Safety is decided by all workers together.</summary>
    public bool Partitions { get; init; }

    /// <summary>The seeds of a swarm.</summary>
    public IReadOnlyList<int> Seeds { get; init; } = [];

    /// <summary>The errand for some properties, or with none for all, and for a seed.</summary>
    public required Func<IReadOnlyList<string>, int?, Job> ErrandOf { get; init; }

    /// <summary>Reads the model of a partitioned errand.</summary>
    public required Func<Job, PartitionedGoal> GoalOf { get; init; }

    /// <summary>What to say of a property that gets no answer.</summary>
    public required Func<string> Unanswered { get; init; }

    public Report Run(bool explores, CancellationToken leaving)
    {
        var (design, budget) = (model.Design, new Budget(options.Timeout, options.MemoryBytes, leaving));
        design.NewCheck(options, explores, budget);
        List<Job> errands =
            explores ? [ErrandOf([], null) with { IsPartitioned = design.CanBePartitioned }]
            : Seeds.Count > 0 ? [.. Seeds.Select(seed => ErrandOf([], seed))]
            : Partitions
                ?
                [
                    .. design
                        .Searches(options, budget)
                        .Select(search => ErrandOf(search.Names, null) with { IsPartitioned = search.IsSafety }),
                ]
            : design.IndependentGroups is { Count: > 1 } groups
                ?
                [
                    .. groups
                        .Chunk((groups.Count + MostGroups - 1) / MostGroups)
                        .Select(chunk => ErrandOf([.. chunk.SelectMany(names => names)], null)),
                ]
            : [ErrandOf([], null)];
        var (blank, answers) = (explores ? new Report() : design.Undecided, new SortedList<int, JobResult>());
        Total = errands.Count;
        bool Take(int index, JobResult answer)
        {
            answers[index] = answer;
            Decided++;
            return Seeds.Count == 0
                || !blank.Results.All(wanted =>
                    answers
                        .Values.SelectMany(own => own.Report!.Results)
                        .Any(own => own.Name == wanted.Name && own.Verdict == Verdict.Fails)
                );
        }

        fleet.Run(errands, Take, leaving);
        List<Report> reports =
        [
            .. answers.Select(own =>
                own.Value.Search is { } outcome
                    ? DeepStack.Run(() => GoalOf(errands[own.Key]).Conclude(outcome, new Budget()))
                    : own.Value.Report!.Restore(design.Interface)
            ),
        ];
        return Together(blank, reports, answers.Count < errands.Count ? Unanswered() : null);
    }

    private Report Together(Report blank, List<Report> reports, string? missing)
    {
        string? stoppedBy = missing ?? reports.Find(report => report.StoppedBy is not null)?.StoppedBy;
        var (results, values) = (
            reports.SelectMany(report => report.Results).ToLookup(result => result.Name),
            reports.SelectMany(report => report.Values).ToLookup(value => value.Name)
        );
        var traffic = reports.Select(report => report.Traffic).OfType<ChannelEvent>().ToList();
        PropertyResult Best(PropertyResult wanted) =>
            results[wanted.Name].FirstOrDefault(own => own.Verdict != Verdict.Unknown)
            ?? (
                results[wanted.Name].Where(own => own.Coverage is not null).ToList() is { Count: > 1 } swarm
                    ? swarm.MaxBy(own => own.Coverage)! with
                    {
                        Reason = $"{swarm.Count} bitstate searches found no counterexample",
                    }
                    : results[wanted.Name].FirstOrDefault() ?? wanted with { Reason = stoppedBy }
            );
        List<Diagnostic> diagnostics =
        [
            .. model
                .Diagnostics.Concat(reports.SelectMany(report => report.Diagnostics))
                .DistinctBy(diagnostic => diagnostic.ToString()),
        ];
        List<PropertyResult> best = [.. blank.Results.Select(Best)];
        return diagnostics.Exists(diagnostic => diagnostic.Severity == Severity.Error)
            ? new Report { Diagnostics = diagnostics }
            : new Report
            {
                Results = best,
                Values =
                [
                    .. blank.Values.Select(wanted =>
                        values[wanted.Name].FirstOrDefault() ?? wanted with { Reason = stoppedBy }
                    ),
                ],
                Diagnostics = diagnostics,
                States = reports.Max(report => report.States),
                Transitions = reports.Max(report => report.Transitions),
                StatesSearched = reports.Exists(report => report.StatesSearched is not null)
                    ? reports.Sum(report => report.StatesSearched)
                    : null,
                Traffic =
                    traffic.Count == 0
                        ? null
                        : new ChannelEvent(
                            traffic.Max(own => own.Partitions),
                            traffic.Sum(own => own.States),
                            traffic.Sum(own => own.Bytes)
                        ),
                Interface = model.Design.Interface,
                StoppedBy =
                    Seeds.Count > 0 && best.TrueForAll(result => result.Verdict == Verdict.Fails) ? null : stoppedBy,
            };
    }
}
