using Interlock.Output.Text;

namespace Interlock.Tests.Support;

/// <summary>Short ways to put an SMV text to the library, and to read a report.</summary>
internal static class Smv
{
    /// <summary>Every check has a time limit, so that a hang is a failed test.</summary>
    public static readonly CheckOptions Limits = new() { Timeout = TimeSpan.FromMinutes(2) };

    private const string FileName = "model.smv";

    public static Report Check(string text, LoadOptions? options = null) =>
        Models.Parse(text, FileName, options).Check(Limits);

    public static Report Check(string text, Engine engine) =>
        Models.Parse(text, FileName).Check(Limits with { Engine = engine });

    /// <summary>Checks a model, and gives its verdicts as <see cref="VerdictLetters"/> does.</summary>
    public static string Verdicts(string text) => Check(text).VerdictLetters();

    /// <summary>
    /// The verdicts as one letter each: h for holds, f for fails, u for unknown. Each counterexample is explained on
    /// the way, so that all tests try that too.
    /// </summary>
    public static string VerdictLetters(this Report report)
    {
        Assert.All(report.Results.Select(result => result.Trace).OfType<Trace>(), AssertCanBeExplained);
        return string.Concat(report.Results.Select(result => char.ToLowerInvariant(result.Verdict.ToString()[0])));
    }

    /// <summary>The number of reachable states.</summary>
    public static long States(string text, Engine engine = Engine.Auto) =>
        (long)Models.Parse(text, FileName).Explore(Limits with { Engine = engine }).States!.Value;

    /// <summary>The errors of a model that must be rejected.</summary>
    public static List<Diagnostic> Errors(string text, string file = FileName)
    {
        var rejection = Assert.Throws<ModelException>(() => Models.Parse(text, file).Check(Limits));
        return [.. rejection.Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error)];
    }

    public static List<Diagnostic> Warnings(this Report report) =>
        [.. report.Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Warning)];

    /// <summary>The values of a variable along a trace, separated by spaces, with a dash where it has none.</summary>
    public static string Column(this Trace trace, string variable) =>
        string.Join(' ', trace.Steps.Select(step => step.Values.GetValueOrDefault(variable, "-")));

    /// <summary>Asserts that a model has exactly one error.</summary>
    /// <param name="marked">The model, with a section sign at the place of the error.</param>
    /// <param name="expected">A part of the error's message or hint.</param>
    /// <param name="file">The name of the model's file, which chooses its language.</param>
    public static void AssertError(string marked, string expected, string file = FileName)
    {
        var error = Assert.Single(Errors(marked.Replace("§", "", StringComparison.Ordinal), file));
        Assert.Contains(expected, $"{error.Message}; {error.Hint}", StringComparison.Ordinal);

        string before = marked[..marked.IndexOf('§', StringComparison.Ordinal)];
        int line = before.Count(character => character == '\n') + 1;
        int column = before.Length - before.LastIndexOf('\n');
        Assert.Equal($"{file}:{line}:{column}", error.Location?.ToString());
    }

    private static void AssertCanBeExplained(Trace trace)
    {
        Assert.InRange(trace.Explanation?.Step ?? 0, 0, trace.Steps.Count - 1);
        Assert.NotEmpty(ExplainedTrace.Lines(trace, 100, whole: false));
    }
}
