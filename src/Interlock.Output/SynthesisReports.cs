namespace Interlock.Output;

/// <summary>What the terminal and the pages both need to know about the report of a synthesis.</summary>
internal static class SynthesisReports
{
    /// <summary>Whether the first result says if a controller exists.</summary>
    public static bool IsSynthesis(Report report) => report.Results is [{ Kind: "synthesis" }, ..];

    /// <summary>
    /// Whether <see cref="Report.Validation"/> is about the design as it is, which a search for inputs to control
    /// checks first. Otherwise it is about a controller, and so one exists.
    /// </summary>
    public static bool ValidatesUncontrolledDesign(Report report) =>
        report.Suggestions.Count > 0 || report.Results is [{ Verdict: not Verdict.Holds }, ..];
}
