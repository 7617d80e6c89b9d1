using Interlock.Core.Sweeps;
using Interlock.Core.Text;
using Interlock.Engines.Checking;

namespace Interlock.Distribution;

/// <summary>
/// A parameter sweep: one job for each combination of the parameters' values, which is called an instance. Finished
/// instances go into a <see cref="Journal"/>, and are not run again.
/// </summary>
internal sealed class Sweep(IReadOnlyList<SweepParameter> parameters, IJobExecutor executor) : IProgressSource
{
    /// <summary>Every instance's job and report is held in memory, so a mistyped range must be refused.</summary>
    public const int MaxInstances = 10_000;

    public string Activity => executor.Activity;

    public int Decided { get; private set; }

    public int Total { get; } = CountInstances(parameters);

    /// <summary>The journal is written, but not read.</summary>
    public bool IsFresh { get; init; }

    /// <param name="jobFor">Makes the job for a value of each parameter.</param>
    /// <param name="limits">The limits that the user has set.</param>
    /// <param name="journalPath">The journal.</param>
    /// <param name="unfinishedReason">The reason to give for an instance whose job has not finished.</param>
    /// <param name="stopWaiting">Ends the wait for the jobs.</param>
    public Report Run(
        Func<IReadOnlyDictionary<string, string>, Job> jobFor,
        JobLimits limits,
        string journalPath,
        string unfinishedReason,
        CancellationToken stopWaiting
    )
    {
        var combinations = Combinations();

        // Making a job reads files, so it can be interrupted. The instances that are left then have no job.
        var jobs = combinations
            .TakeWhile(_ => !stopWaiting.IsCancellationRequested)
            .Select(values => jobFor(parameters.Select(parameter => parameter.Name).Zip(values).ToDictionary()))
            .ToList();
        Report unfinished = new() { StoppedBy = unfinishedReason };
        var instances = combinations.ConvertAll(values => new SweepInstance(values, unfinished));

        using var journal = Journal.Open(journalPath);
        List<int> pending = [];
        for (int i = 0; i < jobs.Count; i++)
        {
            if (!IsFresh && journal.Find(jobs[i], limits) is { } stored)
            {
                instances[i] = new SweepInstance(combinations[i], stored.Restore(), IsFromJournal: true);
            }
            else
            {
                pending.Add(i);
            }
        }

        Decided = jobs.Count - pending.Count;
        DiagnosticBag journalErrors = new();
        bool Accept(int pendingIndex, JobResult result)
        {
            int i = pending[pendingIndex];
            instances[i] = instances[i] with { Report = result.Report!.Restore() };
            Decided++;
            journalErrors.Attempt(() => journal.Add(jobs[i], limits, result.Report));
            return !journalErrors.HasErrors;
        }

        if (pending.Count > 0)
        {
            executor.Run(pending.ConvertAll(i => jobs[i]), Accept, stopWaiting);
        }

        var merged = Merge(new SweepTable(parameters, instances));
        return merged with { Diagnostics = [.. merged.Diagnostics, .. journalErrors.Items] };
    }

    private static int CountInstances(IReadOnlyList<SweepParameter> parameters)
    {
        long count = 1;
        foreach (var parameter in parameters)
        {
            // The cap keeps the product from overflowing.
            count = Math.Min(MaxInstances + 1, count * parameter.Values.Count);
        }

        if (count > MaxInstances)
        {
            string message = $"a sweep can have at most {MaxInstances:N0} instances";
            throw new InputException(DiagnosticCode.TooLarge, null, message, "give fewer values");
        }

        return (int)count;
    }

    private static Report Merge(SweepTable table)
    {
        var results =
            from instance in table.Instances
            from result in instance.Report.Results
            select result with
            {
                Name = $"{result.Name} ({table.NameOf(instance)})",
            };
        var limits = table.Instances.Select(instance => instance.Report.StoppedBy);
        return new Report
        {
            Sweep = table,
            Results = [.. results],
            Diagnostics = [.. MergeDiagnostics(table)],
            StoppedBy = limits.FirstOrDefault(limit => limit is not null),
        };
    }

    /// <summary>Gives each message once. One that not all instances have names the first that has it.</summary>
    private static IEnumerable<Diagnostic> MergeDiagnostics(SweepTable table)
    {
        var byMessage =
            from instance in table.Instances
            from diagnostic in instance.Report.Diagnostics
            group (instance, diagnostic) by diagnostic.ToString();
        foreach (var occurrences in byMessage)
        {
            var (instance, first) = occurrences.First();
            int count = occurrences.Count();
            if (count == table.Instances.Count)
            {
                yield return first;
                continue;
            }

            string others = count > 1 ? $" and {count - 1} more" : "";
            string message = $"{first.Message} (with {table.NameOf(instance)}{others})";
            yield return new Diagnostic(first.Severity, first.Code, first.Location, message, first.Hint);
        }
    }

    /// <summary>The Cartesian product of the parameters' values. The last parameter varies fastest.</summary>
    private List<string[]> Combinations()
    {
        List<string[]> combinations = [Array.Empty<string>()];
        foreach (var parameter in parameters)
        {
            var extended =
                from values in combinations
                from value in parameter.Values
                select values.Append(value).ToArray();
            combinations = [.. extended];
        }

        return combinations;
    }
}
