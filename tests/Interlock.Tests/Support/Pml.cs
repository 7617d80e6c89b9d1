namespace Interlock.Tests.Support;

/// <summary>Short ways to put a Promela text to the library.</summary>
internal static class Pml
{
    public static Model Parse(string text, params string[] properties) =>
        Models.Parse(text, "model.pml", new LoadOptions { PropertyNames = properties });

    public static Report Check(string text, params string[] properties) => Parse(text, properties).Check(Smv.Limits);

    public static long States(string text) => (long)Parse(text).Explore(Smv.Limits).States!.Value;

    public static List<Diagnostic> Unreached(this Report report) =>
        [.. report.Diagnostics.Where(diagnostic => diagnostic.Code == "IL2016")];

    public static List<Trace> AllTraces(this PropertyResult result) =>
        result.Trace is null ? [] : [result.Trace, .. result.FurtherTraces];

    public static string Statements(this Trace trace) =>
        string.Join(" | ", trace.Steps.Skip(1).Select(step => step.Statement));
}
