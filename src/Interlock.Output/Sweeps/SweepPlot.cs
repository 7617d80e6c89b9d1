using System.Globalization;
using System.Xml.Linq;
using Interlock.Core.Sweeps;

namespace Interlock.Output.Sweeps;

/// <summary>
/// Plots one metric of a sweep as SVG, against the parameter with the most values. Each combination of the other
/// parameters is a series, and each point has the colour of its instance's verdict.
/// </summary>
internal sealed class SweepPlot
{
    // The picture's size and its margins, in SVG units. The right margin holds the names of the series.
    private const int Width = 720;
    private const int Height = 260;
    private const int Left = 70;
    private const int Right = 150;
    private const int Top = 14;
    private const int Bottom = 44;

    private const int TextHeight = 13;

    /// <summary>A text whose baseline is this far below a point looks level with it.</summary>
    private const int BaselineOffset = 4;

    /// <summary>More labels than this along the horizontal axis would run into one another.</summary>
    private const int MaxValueLabels = 12;

    /// <summary>The number of intervals between the horizontal grid lines.</summary>
    private const int Intervals = 4;

    /// <summary>A higher power of ten is written as "1e6", to fit the margin.</summary>
    private const int MaxPlainExponent = 5;

    private readonly SweepTable _table;
    private readonly SweepMetric _metric;
    private readonly int _parameterIndex;
    private readonly Scale _scale;

    private SweepPlot(SweepTable table, SweepMetric metric, int parameterIndex, Scale scale)
    {
        _table = table;
        _metric = metric;
        _parameterIndex = parameterIndex;
        _scale = scale;
    }

    private SweepParameter Parameter => _table.Parameters[_parameterIndex];

    /// <summary>A plot for each metric that some instance has.</summary>
    public static IEnumerable<(string Title, XElement Picture)> All(SweepTable table)
    {
        foreach (var metric in SweepMetric.All)
        {
            var values = table.Instances.Select(instance => metric.Of(instance.Report)).OfType<double>().ToList();
            if (values.Count > 0)
            {
                int parameterIndex = table.Parameters.Index().MaxBy(parameter => parameter.Item.Values.Count).Index;
                var scale = ScaleFor(values.Min(), values.Max(), metric.IsLogarithmic);
                yield return (metric.Title, new SweepPlot(table, metric, parameterIndex, scale).Draw());
            }
        }
    }

    /// <summary>A logarithmic scale has its grid lines at powers of ten, and a linear one includes 0.</summary>
    private static Scale ScaleFor(double min, double max, bool isLogarithmic)
    {
        if (isLogarithmic)
        {
            double exponent = Math.Floor(min);
            return new Scale(exponent, Math.Max(1, Math.Ceiling((max - exponent) / Intervals)));
        }

        double lowest = Math.Min(0, min);
        return new Scale(lowest, max > lowest ? (max - lowest) / Intervals : 1);
    }

    private static XElement Polyline(IEnumerable<(double X, double Y)> points, string colour)
    {
        var coordinates = points.Select(point => FormattableString.Invariant($"{point.X},{point.Y}"));
        return new XElement(
            "polyline",
            new XAttribute("points", string.Join(' ', coordinates)),
            new XAttribute("fill", "none"),
            new XAttribute("stroke", $"var(--{colour})")
        );
    }

    private static XElement Label(double x, double y, string anchor, string text) =>
        new(
            "text",
            new XAttribute("x", x),
            new XAttribute("y", y),
            new XAttribute("text-anchor", anchor),
            Phrases.ForXml(text)
        );

    /// <summary>An instance fails if any property does, and holds only if it has properties and all hold.</summary>
    private static Verdict OverallVerdict(Report report)
    {
        var verdicts = report.Results.Select(result => result.Verdict).DefaultIfEmpty(Verdict.Unknown).ToList();
        if (verdicts.Contains(Verdict.Fails))
        {
            return Verdict.Fails;
        }

        return verdicts.Contains(Verdict.Unknown) ? Verdict.Unknown : Verdict.Holds;
    }

    private XElement Draw() =>
        new(
            "svg",
            new XAttribute("viewBox", $"0 0 {Width} {Height}"),
            new XAttribute("role", "img"),
            Label((Left + Width - Right) / 2.0, Height - 6, "middle", Parameter.Name),
            DrawGridLines(),
            DrawValueLabels(),
            DrawSeries()
        );

    private IEnumerable<XElement> DrawGridLines()
    {
        for (int line = 0; line <= Intervals; line++)
        {
            double value = _scale.Lowest + (line * _scale.Interval);
            yield return Polyline([(Left, Y(value)), (Width - Right, Y(value))], colour: "line");
            yield return Label(Left - 8, Y(value) + BaselineOffset, "end", FormatGridValue(value));
        }
    }

    private string FormatGridValue(double value)
    {
        if (_metric.IsLogarithmic && value > MaxPlainExponent)
        {
            return $"1e{value:0}";
        }

        double plain = _metric.IsLogarithmic ? Math.Pow(10, value) : value;
        return plain.ToString("0.###", CultureInfo.InvariantCulture);
    }

    private IEnumerable<XElement> DrawValueLabels()
    {
        int stride = ((Parameter.Values.Count - 1) / MaxValueLabels) + 1;
        for (int position = 0; position < Parameter.Values.Count; position += stride)
        {
            yield return Label(X(position), Height - Bottom + 18, "middle", Parameter.Values[position]);
        }
    }

    private IEnumerable<XElement> DrawSeries()
    {
        var topToBottom = _table
            .Along(_parameterIndex)
            .Select(instances => (Name: instances.Key, Points: PointsOf(instances)))
            .Where(series => series.Points.Count > 0)
            .OrderBy(series => series.Points[^1].Y);
        double nameY = double.NegativeInfinity;
        foreach (var (name, points) in topToBottom)
        {
            yield return Polyline(points.Select(point => (point.X, point.Y)), colour: "quiet");

            // A name stands beside the last point, or lower if it would overlap the name above.
            nameY = Math.Max(nameY + TextHeight, points[^1].Y + BaselineOffset);
            if (nameY < Height)
            {
                yield return Label(points[^1].X + 10, nameY, "start", name);
            }

            foreach (var point in points)
            {
                yield return DrawPoint(point);
            }
        }
    }

    private List<Point> PointsOf(IEnumerable<SweepInstance> series)
    {
        List<Point> points = [];
        foreach (var (position, instance) in series.Index())
        {
            if (_metric.Of(instance.Report) is double value)
            {
                points.Add(new Point(X(position), Y(value), instance));
            }
        }

        return points;
    }

    private XElement DrawPoint(Point point)
    {
        string verdict = Phrases.Of(OverallVerdict(point.Instance.Report));
        return new XElement(
            "circle",
            new XAttribute("cx", point.X),
            new XAttribute("cy", point.Y),
            new XAttribute("r", 4.5),
            new XAttribute("fill", $"var(--{verdict})"),
            new XElement("title", Phrases.ForXml($"{_table.NameOf(point.Instance)}: {verdict}"))
        );
    }

    /// <summary>The parameter's values need not be numbers, so they are evenly spaced.</summary>
    private double X(int position) =>
        Math.Round(Left + ((Width - Left - Right) * (position + 0.5) / Parameter.Values.Count), digits: 1);

    private double Y(double value)
    {
        double aboveAxis = (Height - Bottom - Top) * (value - _scale.Lowest) / (_scale.Interval * Intervals);
        return Math.Round(Height - Bottom - aboveAxis, digits: 1);
    }

    /// <summary>The vertical axis: the value at its lowest grid line, and the difference between two lines.</summary>
    private sealed record Scale(double Lowest, double Interval);

    private sealed record Point(double X, double Y, SweepInstance Instance);
}
