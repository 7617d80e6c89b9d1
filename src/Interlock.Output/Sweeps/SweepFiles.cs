using System.Xml.Linq;
using Interlock.Core.Sweeps;
using Interlock.Output.Files;
using Interlock.Output.Pages;

namespace Interlock.Output.Sweeps;

/// <summary>Writes a sweep as a CSV table, and as a web page with plots.</summary>
internal static class SweepFiles
{
    /// <summary>Comes after the style sheet that all pages share.</summary>
    private const string PageStyle =
        "body { display: block; height: auto; padding: 18px 24px; } "
        + "table { border-collapse: collapse; } "
        + "th, td { padding: 3px 14px 3px 0; border-bottom: 1px solid var(--line); text-align: left; } "
        + "svg { max-width: 720px; } "
        + "svg text { fill: var(--quiet); } "
        + "figure { margin: 0; }";

    public static void WriteCsv(string path, SweepTable table)
    {
        var grid = SweepGrid.Of(table, table.Properties);
        AtomicFile.WriteText(path, output =>
        {
            Csv.WriteRow(output, grid.Headings);
            foreach (var row in grid.Rows)
            {
                Csv.WriteRow(output, row.Select(cell => cell.Text));
            }
        });
    }

    public static void WritePage(string path, IReadOnlyList<string> arguments, Report report)
    {
        var table = report.Sweep!;
        List<string> changes = [.. table.Changes.Select(change => SweepGrid.Describe(table, change))];
        XElement body = new(
            "main",
            TextElement("h1", "Interlock"),
            TextElement("pre", string.Join(' ', arguments)),
            ListSection("Where the verdict changes", changes.Count == 0 ? ["nowhere"] : changes),
            ListSection("Messages", [.. report.Diagnostics.Select(diagnostic => diagnostic.ToString())]),
            SweepPlot.All(table).Select(plot => new XElement("figure", TextElement("h2", plot.Title), plot.Picture)),
            TextElement("h2", "Instances"),
            TableElement(SweepGrid.Of(table, table.Properties))
        );
        string html = HtmlPage.WithoutScript(
            HtmlPage.TitleOf(arguments),
            PageStyle,
            body.ToString(SaveOptions.DisableFormatting)
        );
        AtomicFile.WriteText(path, output => output.Write(html));
    }

    /// <summary>A heading and a list; nothing if the list would be empty.</summary>
    private static XElement[] ListSection(string heading, List<string> items)
    {
        XElement list = new("ul", items.Select(item => TextElement("li", item)));
        return items.Count == 0 ? [] : [TextElement("h2", heading), list];
    }

    private static XElement TableElement(SweepGrid grid) =>
        new(
            "table",
            new XElement("tr", grid.Headings.Select(heading => TextElement("th", heading))),
            grid.Rows.Select(row => new XElement("tr", row.Select(CellElement)))
        );

    private static XElement CellElement(GridCell cell)
    {
        var element = TextElement("td", cell.Text);
        if (cell.Verdict is { } verdict)
        {
            element.SetAttributeValue("style", $"color: var(--{Phrases.Of(verdict)})");
        }

        return element;
    }

    private static XElement TextElement(string name, string text) => new(name, Phrases.ForXml(text));
}
