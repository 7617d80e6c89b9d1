using Interlock.Output.Text;

namespace Interlock.Tests.Support;

/// <summary>Short ways to put an SMV text to the library. Every check has a time limit, so that a hang is a failed test.</summary>
internal static class Smv
{
    public static readonly CheckOptions Limits = new() { Timeout = TimeSpan.FromMinutes(2) };

    public static Report Check(string text, LoadOptions? options = null) =>
        Models.Parse(text, "model.smv", options).Check(Limits);

    public static Report Check(string text, Engine engine) =>
        Models.Parse(text, "model.smv").Check(Limits with { Engine = engine });

    /// <summary>The verdicts as one letter each: h for holds, f for fails, u for unknown.</summary>
    public static string Verdicts(string text) => Check(text).Letters();

    /// <summary>The same of a report. Each counterexample is explained on the way, so that all tests try that too.</summary>
    public static string Letters(this Report report)
    {
        Assert.All(report.Results.Select(result => result.Trace).OfType<Trace>(), trace =>
        {
            Assert.InRange(trace.Explanation?.Step ?? 0, 0, trace.Steps.Count - 1);
            Assert.NotEmpty(ExplainedTrace.Lines(trace, 100, whole: false));
        });
        return string.Concat(report.Results.Select(result => char.ToLowerInvariant(result.Verdict.ToString()[0])));
    }

    public static long States(string text, Engine engine = Engine.Auto) =>
        (long)Models.Parse(text, "model.smv").Explore(Limits with { Engine = engine }).States!.Value;

    public static List<Diagnostic> Errors(string text, string file = "model.smv") =>
        [
            .. Assert
                .Throws<ModelException>(() => Models.Parse(text, file).Check(Limits))
                .Diagnostics.Where(item => item.Severity == Severity.Error),
        ];

    public static List<Diagnostic> Warnings(this Report report) =>
        [.. report.Diagnostics.Where(item => item.Severity == Severity.Warning)];

    public static string Column(this Trace trace, string variable) =>
        string.Join(' ', trace.Steps.Select(step => step.Values.GetValueOrDefault(variable, "-")));

    /// <summary>Checks that a text has one error, at the place marked with a section sign, and that it says something.</summary>
    public static void AssertError(string marked, string expected, string file = "model.smv")
    {
        var error = Assert.Single(Errors(marked.Replace("§", "", StringComparison.Ordinal), file));
        string before = marked[..marked.IndexOf('§', StringComparison.Ordinal)];
        Assert.Contains(expected, $"{error.Message}; {error.Hint}", StringComparison.Ordinal);
        Assert.Equal(
            $"{file}:{before.Count(c => c == '\n') + 1}:{before.Length - before.LastIndexOf('\n')}",
            error.Location?.ToString()
        );
    }
}
