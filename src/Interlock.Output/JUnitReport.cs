using System.Globalization;
using System.Xml.Linq;

namespace Interlock.Output;

/// <summary>A report for a CI server. What is undecided is an error there, and never a pass.</summary>
internal static class JUnitReport
{
    private const int Width = 160;

    public static void Write(string path, string name, Report report, bool strict)
    {
        List<XElement> cases =
        [
            .. report.Results.Select(result =>
                Case(
                    name,
                    result.Name,
                    result.Elapsed,
                    result.Verdict switch
                    {
                        Verdict.Holds => null,
                        Verdict.Fails => Problem(
                            "failure",
                            result.Reason ?? result.Text,
                            result.Traces.SelectMany(LinesOf)
                        ),
                        _ => Problem(
                            "error",
                            $"unknown: {Phrases.Stopped(result.Reason ?? "", result.Searched)}",
                            [result.Hint ?? ""]
                        ),
                    },
                    result.Location
                )
            ),
        ];
        cases.AddRange(
            report
                .Diagnostics.Where(own =>
                    own.Severity == Severity.Error || (strict && own.Severity == Severity.Warning)
                )
                .Select(own =>
                    Case(
                        name,
                        own.Code,
                        TimeSpan.Zero,
                        Problem(
                            own.Severity == Severity.Error ? "error" : "failure",
                            own.ToString(),
                            DiagnosticText.Details(own)
                        ),
                        own.Location
                    )
                )
        );
        cases.AddRange(
            report.StoppedBy is not null && report.Results.All(result => result.Verdict != Verdict.Unknown)
                ? [Case(name, "limits", TimeSpan.Zero, Problem("error", report.StoppedBy, []), null)]
                : []
        );
        cases.AddRange(
            report
                .Diagnostics.Where(own => !strict && own.Is(Core.Text.DiagnosticCode.NoProperties))
                .Select(own => Case(name, own.Code, TimeSpan.Zero, Problem("skipped", own.Message, []), null))
        );
        XElement suite = new(
            "testsuite",
            new XAttribute("name", Phrases.ForXml(name)),
            new XAttribute("tests", cases.Count),
            new XAttribute("failures", cases.Elements("failure").Count()),
            new XAttribute("errors", cases.Elements("error").Count()),
            Seconds(report.Elapsed),
            cases,
            new XElement("system-err", Phrases.ForXml(string.Join('\n', report.Diagnostics)))
        );
        AtomicFile.Write(path, new XDocument(new XElement("testsuites", suite)).Save);
    }

    private static IEnumerable<string> LinesOf(Trace trace, int index)
    {
        var lines = ExplainedTrace.Lines(trace, Width, unfolds: false);
        return index == 0 ? lines : lines.Prepend("");
    }

    private static XAttribute Seconds(TimeSpan elapsed) =>
        new("time", elapsed.TotalSeconds.ToString("0.000", CultureInfo.InvariantCulture));

    private static XElement Problem(string kind, string message, IEnumerable<string> lines) =>
        new(kind, new XAttribute("message", Phrases.ForXml(message)), Phrases.ForXml(string.Join('\n', lines)));

    private static XElement Case(
        string suite,
        string name,
        TimeSpan elapsed,
        XElement? problem,
        SourceLocation? place
    ) =>
        new(
            "testcase",
            new XAttribute("classname", Phrases.ForXml(suite)),
            new XAttribute("name", Phrases.ForXml(name)),
            Seconds(elapsed),
            place is null ? [] : (XAttribute[])[new("file", Phrases.ForXml(place.File)), new("line", place.Line)],
            problem
        );
}
