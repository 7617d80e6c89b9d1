namespace Interlock.Tests.Support;

/// <summary>Short ways to put a Promela text to the library.</summary>
internal static class Pml
{
    private const string UnreachedCode = "IL2016";

    /// <summary>Reads a model with the named properties or, if none is named, with all.</summary>
    public static Model Parse(string text, params string[] properties) =>
        Models.Parse(text, "model.pml", new LoadOptions { PropertyNames = properties });

    public static Report Check(string text, params string[] properties) => Parse(text, properties).Check(Smv.Limits);

    /// <summary>The number of reachable states.</summary>
    public static long States(string text) => (long)Parse(text).Explore(Smv.Limits).States!.Value;

    /// <summary>The diagnostics about statements that no run reaches.</summary>
    public static List<Diagnostic> Unreached(this Report report) =>
        [.. report.Diagnostics.Where(diagnostic => diagnostic.Code == UnreachedCode)];

    public static List<Trace> AllTraces(this PropertyResult result) =>
        result.Trace is null ? [] : [result.Trace, .. result.FurtherTraces];

    /// <summary>The statements that a trace executes, separated by bars.</summary>
    public static string Statements(this Trace trace) =>
        string.Join(" | ", trace.Steps.Skip(1).Select(step => step.Statement));
}
