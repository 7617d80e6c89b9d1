using Interlock.Core.Sweeps;
using Interlock.Core.Text;
using Interlock.Engines.Checking;

namespace Interlock.Distribution;

/// <summary>Asks one question of every combination of some parameters' values.</summary>
internal sealed class Sweep(IReadOnlyList<SweepParameter> parameters, IJobExecutor fleet) : IProgressSource
{
    public const int MostInstances = 10_000;

    public string Activity => fleet.Activity;

    public int Decided { get; private set; }

    public int Total { get; } =
        parameters.Aggregate(1L, (count, parameter) => Math.Min(MostInstances + 1, count * parameter.Values.Count))
            is var count
        && count <= MostInstances
            ? (int)count
            : throw new InputException(
                DiagnosticCode.TooLarge,
                null,
                $"a sweep can have at most {MostInstances:N0} instances",
                "give fewer values"
            );

    /// <summary>The journal is written, but not read.</summary>
    public bool IsFresh { get; init; }

    /// <param name="errandOf">The errand for some definitions.</param>
    /// <param name="limits">Those that the user has set.</param>
    /// <param name="journalPath">The journal.</param>
    /// <param name="unanswered">What to say of an instance that gets no answer.</param>
    /// <param name="leaving">Ends the wait.</param>
    public Report Run(
        Func<IReadOnlyDictionary<string, string>, Job> errandOf,
        JobLimits limits,
        string journalPath,
        string unanswered,
        CancellationToken leaving
    )
    {
        var combinations = parameters.Aggregate(
            (List<string[]>)
                [
                    [],
                ],
            (known, parameter) =>
                [.. known.SelectMany(values => parameter.Values.Select(value => (string[])[.. values, value]))]
        );
        var errands = combinations
            .TakeWhile(_ => !leaving.IsCancellationRequested)
            .Select(values => errandOf(parameters.Select(own => own.Name).Zip(values).ToDictionary()))
            .ToList();
        var instances = combinations.ConvertAll(values => new SweepInstance(
            values,
            new Report { StoppedBy = unanswered }
        ));
        using Journal journal = new(journalPath);
        for (int i = 0; i < errands.Count && !IsFresh; i++)
        {
            instances[i] = journal.Find(errands[i], limits) is { } known
                ? new SweepInstance(combinations[i], known.Restore(), IsFromJournal: true)
                : instances[i];
        }

        List<int> open = [.. Enumerable.Range(0, errands.Count).Where(i => !instances[i].IsFromJournal)];
        Decided = errands.Count - open.Count;
        DiagnosticBag trouble = new();
        bool Take(int index, JobResult answer)
        {
            instances[open[index]] = instances[open[index]] with { Report = answer.Report!.Restore() };
            Decided++;
            trouble.Attempt(() => journal.Add(errands[open[index]], limits, answer.Report));
            return !trouble.HasErrors;
        }

        if (open.Count > 0)
        {
            fleet.Run(open.ConvertAll(i => errands[i]), Take, leaving);
        }

        var whole = Together(new SweepTable(parameters, instances));
        return whole with { Diagnostics = [.. whole.Diagnostics, .. trouble.Items] };
    }

    /// <summary>A message that several instances share is given once.</summary>
    private static Report Together(SweepTable table) =>
        new()
        {
            Sweep = table,
            Results =
            [
                .. table.Instances.SelectMany(instance =>
                    instance.Report.Results.Select(result =>
                        result with
                        {
                            Name = $"{result.Name} ({table.NameOf(instance)})",
                        }
                    )
                ),
            ],
            Diagnostics =
            [
                .. from instance in table.Instances
                from diagnostic in instance.Report.Diagnostics
                group (instance, diagnostic) by diagnostic.ToString() into alike
                let first = alike.First().diagnostic
                let others = alike.Count() > 1 ? $" and {alike.Count() - 1} more" : ""
                select alike.Count() == table.Instances.Count
                    ? first
                    : new Diagnostic(
                        first.Severity,
                        first.Code,
                        first.Location,
                        $"{first.Message} (with {table.NameOf(alike.First().instance)}{others})",
                        first.Hint
                    ),
            ],
            StoppedBy = table
                .Instances.Select(instance => instance.Report.StoppedBy)
                .FirstOrDefault(limit => limit is not null),
        };
}
