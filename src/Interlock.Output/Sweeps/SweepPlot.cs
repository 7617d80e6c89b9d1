using System.Globalization;
using System.Numerics;
using System.Xml.Linq;
using Interlock.Core.Sweeps;

namespace Interlock.Output.Sweeps;

/// <summary>A sweep's figures against the parameter with the most values, as SVG. Each combination of the others is a line, and a point has the colour of its verdict.</summary>
internal static class SweepPlot
{
    private const int Width = 720,
        Height = 260,
        Left = 70,
        Right = 150,
        Top = 14,
        Bottom = 44,
        MostLabels = 12,
        Ticks = 4;

    public static IEnumerable<(string Title, XElement Picture)> All(SweepTable table)
    {
        (string Title, bool IsLogarithmic, Func<Report, double?> Of)[] figures =
        [
            ("Throughput", false, report =>
                report
                    .Schedule?.Throughput?.Split('/')
                    .Select(part => double.Parse(part, CultureInfo.InvariantCulture))
                    .Aggregate((above, below) => above / below)
            ),
            ("Time to the goal", false, report => report.Schedule is { Throughput: null } way ? way.LeadTime : null),
            ("States", true, report =>
                (report.States ?? report.StatesSearched) is { Sign: > 0 } states ? BigInteger.Log10(states) : null
            ),
            ("Seconds", true, report =>
                report.Elapsed > TimeSpan.Zero ? Math.Log10(Math.Max(0.001, report.Elapsed.TotalSeconds)) : null
            ),
        ];
        return figures
            .Where(figure => table.Instances.Any(instance => figure.Of(instance.Report) is not null))
            .Select(figure => (figure.Title, Draw(table, figure.IsLogarithmic, figure.Of)));
    }

    private static XElement Draw(SweepTable table, bool isLogarithmic, Func<Report, double?> figureOf)
    {
        var (axis, parameter) = table.Parameters.Index().MaxBy(own => own.Item.Values.Count);
        var figures = table.Instances.Select(instance => figureOf(instance.Report)).OfType<double>().ToList();
        double low = isLogarithmic ? Math.Floor(figures.Min()) : Math.Min(0, figures.Min());
        double step =
            isLogarithmic ? Math.Max(1, Math.Ceiling((figures.Max() - low) / Ticks))
            : figures.Max() > low ? (figures.Max() - low) / Ticks
            : 1;
        double X(int position) =>
            Math.Round(Left + ((Width - Left - Right) * (position + 0.5) / parameter.Values.Count), 1);
        double Y(double figure) =>
            Math.Round(Height - Bottom - ((Height - Bottom - Top) * (figure - low) / (step * Ticks)), 1);
        XElement picture = new(
            "svg",
            new XAttribute("viewBox", $"0 0 {Width} {Height}"),
            new XAttribute("role", "img"),
            Label((Left + Width - Right) / 2.0, Height - 6, "middle", parameter.Name)
        );
        foreach (double tick in Enumerable.Range(0, Ticks + 1).Select(i => low + (i * step)))
        {
            picture.Add(
                Line([(Left, Y(tick)), (Width - Right, Y(tick))], "line"),
                Label(
                    Left - 8,
                    Y(tick) + 4,
                    "end",
                    isLogarithmic && tick > 5
                        ? $"1e{tick:0}"
                        : (isLogarithmic ? Math.Pow(10, tick) : tick).ToString("0.###", CultureInfo.InvariantCulture)
                )
            );
        }

        picture.Add(
            parameter
                .Values.Index()
                .Where(own => own.Index % (((parameter.Values.Count - 1) / MostLabels) + 1) == 0)
                .Select(own => Label(X(own.Index), Height - Bottom + 18, "middle", own.Item))
        );
        double lastLabel = double.NegativeInfinity;
        var lines = table
            .Along(axis)
            .Select(line =>
                (
                    line.Key,
                    Points: line.Index()
                        .Where(own => figureOf(own.Item.Report) is not null)
                        .Select(own => (own.Item, X: X(own.Index), Y: Y(figureOf(own.Item.Report)!.Value)))
                        .ToList()
                )
            );
        foreach (var (name, points) in lines.Where(line => line.Points.Count > 0).OrderBy(line => line.Points[^1].Y))
        {
            lastLabel = Math.Max(lastLabel + 13, points[^1].Y + 4);
            picture.Add(
                Line(points.Select(point => (point.X, point.Y)), "quiet"),
                lastLabel < Height ? Label(points[^1].X + 10, lastLabel, "start", name) : null
            );
            picture.Add(points.Select(point => Point(point.X, point.Y, point.Item, table.NameOf(point.Item))));
        }

        return picture;
    }

    private static XElement Point(double x, double y, SweepInstance instance, string name)
    {
        var verdicts = instance
            .Report.Results.Select(result => result.Verdict)
            .DefaultIfEmpty(Verdict.Unknown)
            .ToList();
        string word = Phrases.Of(verdicts.Contains(Verdict.Fails) ? Verdict.Fails : verdicts.Min());
        return new(
            "circle",
            new XAttribute("cx", x),
            new XAttribute("cy", y),
            new XAttribute("r", 4.5),
            new XAttribute("fill", $"var(--{word})"),
            new XElement("title", Phrases.ForXml($"{name}: {word}"))
        );
    }

    private static XElement Line(IEnumerable<(double X, double Y)> points, string colour) =>
        new(
            "polyline",
            new XAttribute(
                "points",
                string.Join(' ', points.Select(point => FormattableString.Invariant($"{point.X},{point.Y}")))
            ),
            new XAttribute("fill", "none"),
            new XAttribute("stroke", $"var(--{colour})")
        );

    private static XElement Label(double x, double y, string anchor, string text) =>
        new(
            "text",
            new XAttribute("x", x),
            new XAttribute("y", y),
            new XAttribute("text-anchor", anchor),
            Phrases.ForXml(text)
        );
}
