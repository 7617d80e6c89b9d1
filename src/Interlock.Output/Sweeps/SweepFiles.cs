using System.Text.Json;
using System.Xml.Linq;
using Interlock.Core.Sweeps;
using Interlock.Output.Pages;
using static Interlock.Output.JsonReport;

namespace Interlock.Output.Sweeps;

/// <summary>A sweep as JSON, CSV and HTML.</summary>
internal static class SweepFiles
{
    private const string Layout =
        "body { display: block; height: auto; padding: 18px 24px; } table { border-collapse: collapse; } th, td { padding: 3px 14px 3px 0; border-bottom: 1px solid var(--line); text-align: left; } "
        + "svg { max-width: 720px; } svg text { fill: var(--quiet); } figure { margin: 0; }";

    public static void WriteMembers(Utf8JsonWriter json, SweepTable table, Action<Report> writeReport)
    {
        void WriteDefinitions(string name, SweepInstance instance)
        {
            json.WriteStartObject(name);
            table.Parameters.Zip(instance.Values).ToList().ForEach(own => json.WriteString(own.First.Name, own.Second));
            json.WriteEndObject();
        }

        WriteArray(json, "instances", table.Instances, (_, instance) =>
        {
            WriteDefinitions("definitions", instance);
            json.WriteBoolean("fromJournal", instance.IsFromJournal);
            writeReport(instance.Report);
        });
        WriteArray(json, "changes", table.Changes, (_, change) =>
        {
            json.WriteString("property", change.Property);
            json.WriteString("parameter", table.Parameters[change.Parameter].Name);
            WriteDefinitions("before", change.Before);
            WriteDefinitions("after", change.After);
            json.WriteString("verdict", Phrases.Of(change.After.VerdictOf(change.Property)!.Value));
        });
    }

    public static void WriteCsv(string path, SweepTable table) => AtomicFile.WriteText(path, output =>
        {
            SweepGrid grid = new(table, table.Properties);
            grid.Rows.Select(row => row.Select(cell => cell.Text))
                .Prepend(grid.Headings)
                .ToList()
                .ForEach(row => Csv.WriteRow(output, row));
        });

    public static void WritePage(string path, IReadOnlyList<string> arguments, Report report)
    {
        var table = report.Sweep!;
        SweepGrid grid = new(table, table.Properties);
        static XElement Element(string name, string text, Verdict? verdict = null) =>
            new(
                name,
                verdict is null ? null : new XAttribute("style", $"color: var(--{Phrases.Of(verdict.Value)})"),
                Phrases.ForXml(text)
            );
        static XElement[] Section(string heading, List<XElement> items) =>
            items.Count == 0 ? [] : [Element("h2", heading), new("ul", items)];
        XElement body = new(
            "main",
            Element("h1", "Interlock"),
            Element("pre", string.Join(' ', arguments)),
            Section(
                "Where the verdict changes",
                table.Changes.Count == 0
                    ? [Element("li", "nowhere")]
                    : [.. table.Changes.Select(change => Element("li", SweepGrid.Describe(table, change)))]
            ),
            Section("Messages", [.. report.Diagnostics.Select(diagnostic => Element("li", diagnostic.ToString()))]),
            SweepPlot.All(table).Select(plot => new XElement("figure", Element("h2", plot.Title), plot.Picture)),
            Element("h2", "Instances"),
            new XElement(
                "table",
                new XElement("tr", grid.Headings.Select(heading => Element("th", heading))),
                grid.Rows.Select(row => new XElement("tr", row.Select(cell => Element("td", cell.Text, cell.Verdict))))
            )
        );
        AtomicFile.WriteText(path, output =>
            output.Write(
                HtmlPage.Still(
                    string.Join(' ', arguments.Take(2)),
                    Layout,
                    body.ToString(SaveOptions.DisableFormatting)
                )
            )
        );
    }
}
