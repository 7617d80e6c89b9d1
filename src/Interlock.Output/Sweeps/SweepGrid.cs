using System.Globalization;
using Interlock.Core.Sweeps;

namespace Interlock.Output.Sweeps;

internal sealed record GridCell(string Text, Verdict? Verdict = null);

/// <summary>A sweep as headings and rows, for every format that shows it as a table.</summary>
internal sealed class SweepGrid
{
    private readonly SweepTable _table;
    private readonly List<(string Heading, Func<SweepInstance, GridCell> CellOf)> _columns = [];

    public SweepGrid(SweepTable table, IEnumerable<string> properties)
    {
        _table = table;
        _columns.AddRange(
            table.Parameters.Select(
                (parameter, i) => (parameter.Name, (Func<SweepInstance, GridCell>)(instance => new(instance.Values[i])))
            )
        );
        _columns.AddRange(
            properties.Select(name =>
                (
                    name,
                    (Func<SweepInstance, GridCell>)(
                        instance =>
                            instance.VerdictOf(name) is { } verdict ? new(Phrases.Of(verdict), verdict) : new("")
                    )
                )
            )
        );
        foreach (
            string name in table
                .Instances.SelectMany(instance => instance.Report.Values)
                .Select(value => value.Name)
                .Distinct()
        )
        {
            _columns.Add(
                (name, instance =>
                    new(
                        instance.Report.Values.FirstOrDefault(value => value.Name == name) is { } own
                            ? own.Value ?? Phrases.Of(Verdict.Unknown)
                            : ""
                    )
                )
            );
        }

        AddIfAny("throughput", instance => instance.Report.Schedule?.Throughput);
        AddIfAny("time", instance => instance.Report.Schedule is { Throughput: null } way ? $"{way.LeadTime}" : null);
        AddIfAny("states", instance =>
            (instance.Report.States ?? instance.Report.StatesSearched)?.ToString(CultureInfo.InvariantCulture)
        );
        AddIfAny("seconds", instance =>
            instance.Report.Elapsed.TotalSeconds.ToString("0.00", CultureInfo.InvariantCulture)
        );
        AddIfAny("note", instance =>
            instance.HasErrors
                ? "error"
                : instance.Report.StoppedBy ?? (instance.Report is { Results: [], Values: [] } ? "no properties" : null)
        );
    }

    public IEnumerable<string> Headings => _columns.Select(column => column.Heading);

    public IEnumerable<List<GridCell>> Rows =>
        _table.Instances.Select(instance => _columns.ConvertAll(column => column.CellOf(instance)));

    public static string Describe(SweepTable table, VerdictChange change)
    {
        string At(SweepInstance instance) =>
            $"{Phrases.Of(instance.VerdictOf(change.Property)!.Value)} at {table.Parameters[change.Parameter].Name}={instance.Values[change.Parameter]}";
        return $"{change.Property} {At(change.Before)} and {At(change.After)}{(table.NameOf(change.Before, except: change.Parameter) is { Length: > 0 } others ? $", with {others}" : "")}";
    }

    private void AddIfAny(string heading, Func<SweepInstance, string?> textOf)
    {
        if (_table.Instances.Any(instance => textOf(instance) is not null))
        {
            _columns.Add((heading, instance => new(textOf(instance) ?? "")));
        }
    }
}
