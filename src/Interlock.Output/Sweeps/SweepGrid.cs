using System.Globalization;
using Interlock.Core.Sweeps;

namespace Interlock.Output.Sweeps;

/// <summary>A cell of a <see cref="SweepGrid"/>. One that shows a verdict also has it, for its colour.</summary>
internal sealed record GridCell(string Text, Verdict? Verdict = null);

/// <summary>
/// A sweep as a table, for every format that shows one. Each instance is a row. The columns are the parameters, the
/// verdicts, the computed values and the statistics.
/// </summary>
internal sealed class SweepGrid
{
    private readonly SweepTable _table;
    private readonly List<(string Heading, Func<SweepInstance, GridCell> CellOf)> _columns = [];

    private SweepGrid(SweepTable table) => _table = table;

    public IEnumerable<string> Headings => _columns.Select(column => column.Heading);

    public IEnumerable<List<GridCell>> Rows =>
        _table.Instances.Select(instance => _columns.ConvertAll(column => column.CellOf(instance)));

    /// <summary>The grid with a column for each of the given properties.</summary>
    public static SweepGrid Of(SweepTable table, IEnumerable<string> properties)
    {
        SweepGrid grid = new(table);
        foreach (var (index, parameter) in table.Parameters.Index())
        {
            grid.AddColumn(parameter.Name, instance => new GridCell(instance.Values[index]));
        }

        foreach (string property in properties)
        {
            grid.AddColumn(property, instance => VerdictCell(instance.VerdictOf(property)));
        }

        var computedValues = table.Instances.SelectMany(instance => instance.Report.Values);
        foreach (string name in computedValues.Select(value => value.Name).Distinct())
        {
            grid.AddColumn(name, instance => ValueCell(instance.Report, name));
        }

        grid.AddStatistics();
        return grid;
    }

    /// <summary>A sentence such as "safe fails at WAIT=0 and holds at WAIT=1, with N=2".</summary>
    public static string Describe(SweepTable table, VerdictChange change)
    {
        string parameter = table.Parameters[change.Parameter].Name;
        string VerdictAt(SweepInstance instance)
        {
            string verdict = Phrases.Of(instance.VerdictOf(change.Property)!.Value);
            return $"{verdict} at {parameter}={instance.Values[change.Parameter]}";
        }

        string sentence = $"{change.Property} {VerdictAt(change.Before)} and {VerdictAt(change.After)}";
        string otherParameters = table.NameOf(change.Before, except: change.Parameter);
        return otherParameters.Length == 0 ? sentence : $"{sentence}, with {otherParameters}";
    }

    private static GridCell VerdictCell(Verdict? verdict) =>
        verdict is null ? new GridCell("") : new GridCell(Phrases.Of(verdict.Value), verdict);

    private static GridCell ValueCell(Report report, string name)
    {
        var computed = report.Values.FirstOrDefault(value => value.Name == name);
        return new GridCell(computed is null ? "" : computed.Value ?? Phrases.Of(Verdict.Unknown));
    }

    private static string? NoteOn(SweepInstance instance) =>
        instance switch
        {
            { HasErrors: true } => "error",
            { Report.StoppedBy: { } limit } => limit,
            { Report: { Results: [], Values: [] } } => "no properties",
            _ => null,
        };

    private void AddStatistics()
    {
        // A schedule without a throughput leads to a goal, and is no cycle.
        static string? TimeToGoal(Report report) =>
            report.Schedule is { Throughput: null } schedule ? $"{schedule.LeadTime}" : null;
        static string? States(Report report) =>
            (report.States ?? report.StatesSearched)?.ToString(CultureInfo.InvariantCulture);
        static string Seconds(Report report) =>
            report.Elapsed.TotalSeconds.ToString("0.00", CultureInfo.InvariantCulture);

        AddColumnUnlessEmpty("throughput", instance => instance.Report.Schedule?.Throughput);
        AddColumnUnlessEmpty("time", instance => TimeToGoal(instance.Report));
        AddColumnUnlessEmpty("states", instance => States(instance.Report));
        AddColumnUnlessEmpty("seconds", instance => Seconds(instance.Report));
        AddColumnUnlessEmpty("note", NoteOn);
    }

    private void AddColumnUnlessEmpty(string heading, Func<SweepInstance, string?> textOf)
    {
        if (_table.Instances.Any(instance => textOf(instance) is not null))
        {
            AddColumn(heading, instance => new GridCell(textOf(instance) ?? ""));
        }
    }

    private void AddColumn(string heading, Func<SweepInstance, GridCell> cellOf) => _columns.Add((heading, cellOf));
}
