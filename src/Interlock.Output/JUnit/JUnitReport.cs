using System.Globalization;
using System.Xml.Linq;
using Interlock.Core.Text;
using Interlock.Output.Files;
using Interlock.Output.Text;

namespace Interlock.Output.JUnit;

/// <summary>
/// A report as JUnit XML, for a CI server. Each property is a test case. What is undecided is an error there, and never
/// a pass.
/// </summary>
internal static class JUnitReport
{
    /// <summary>The column at which a trace's lines are wrapped.</summary>
    private const int TraceWidth = 160;

    /// <param name="path">The file to write.</param>
    /// <param name="suiteName">The name of the one test suite.</param>
    /// <param name="report">What to write.</param>
    /// <param name="isStrict">A warning is a failure.</param>
    public static void Write(string path, string suiteName, Report report, bool isStrict)
    {
        List<XElement> cases = [.. CasesOf(report, isStrict).Select(testCase => ToXml(testCase, suiteName))];
        XElement suite = new(
            "testsuite",
            new XAttribute("name", Phrases.ForXml(suiteName)),
            new XAttribute("tests", cases.Count),
            new XAttribute("failures", cases.Elements("failure").Count()),
            new XAttribute("errors", cases.Elements("error").Count()),
            TimeAttribute(report.Elapsed),
            cases,
            new XElement("system-err", Phrases.ForXml(string.Join('\n', report.Diagnostics)))
        );
        AtomicFile.Write(path, new XDocument(new XElement("testsuites", suite)).Save);
    }

    private static IEnumerable<TestCase> CasesOf(Report report, bool isStrict)
    {
        foreach (var result in report.Results)
        {
            yield return new TestCase(result.Name, ProblemOf(result), result.Location, result.Elapsed);
        }

        foreach (var diagnostic in report.Diagnostics)
        {
            bool isError = diagnostic.Severity == Severity.Error;
            if (isError || (isStrict && diagnostic.Severity == Severity.Warning))
            {
                string kind = isError ? "error" : "failure";
                var problem = Problem(kind, diagnostic.ToString(), DiagnosticText.Details(diagnostic));
                yield return new TestCase(diagnostic.Code, problem, diagnostic.Location);
            }
        }

        // A limit that left no property unknown would otherwise go unnoticed.
        if (report.StoppedBy is not null && report.Results.All(result => result.Verdict != Verdict.Unknown))
        {
            yield return new TestCase("limits", Problem("error", report.StoppedBy, []));
        }

        foreach (var diagnostic in report.Diagnostics)
        {
            if (!isStrict && diagnostic.Is(DiagnosticCode.NoProperties))
            {
                yield return new TestCase(diagnostic.Code, Problem("skipped", diagnostic.Message, []));
            }
        }
    }

    private static XElement? ProblemOf(PropertyResult result) =>
        result.Verdict switch
        {
            Verdict.Holds => null,
            Verdict.Fails => Problem("failure", result.Reason ?? result.Text, result.Traces.SelectMany(LinesOf)),
            _ => Problem(
                "error",
                $"unknown: {Phrases.Stopped(result.Reason ?? "", result.Searched)}",
                [result.Hint ?? ""]
            ),
        };

    /// <summary>An empty line sets each trace off from the one before it.</summary>
    private static IEnumerable<string> LinesOf(Trace trace, int index)
    {
        var lines = ExplainedTrace.Lines(trace, TraceWidth, whole: false);
        return index == 0 ? lines : lines.Prepend("");
    }

    private static XElement Problem(string kind, string message, IEnumerable<string> lines) =>
        new(kind, new XAttribute("message", Phrases.ForXml(message)), Phrases.ForXml(string.Join('\n', lines)));

    private static XElement ToXml(TestCase testCase, string suiteName)
    {
        XElement element = new(
            "testcase",
            new XAttribute("classname", Phrases.ForXml(suiteName)),
            new XAttribute("name", Phrases.ForXml(testCase.Name)),
            TimeAttribute(testCase.Elapsed)
        );
        if (testCase.Location is { } location)
        {
            element.Add(new XAttribute("file", Phrases.ForXml(location.File)), new XAttribute("line", location.Line));
        }

        element.Add(testCase.Problem);
        return element;
    }

    private static XAttribute TimeAttribute(TimeSpan elapsed) =>
        new("time", elapsed.TotalSeconds.ToString("0.000", CultureInfo.InvariantCulture));

    /// <summary>A case without a problem has passed.</summary>
    private sealed record TestCase(
        string Name,
        XElement? Problem,
        SourceLocation? Location = null,
        TimeSpan Elapsed = default
    );
}
