namespace Interlock.Output.Text;

/// <summary>
/// A counterexample as text, followed by why it refutes its property. A large one is folded: it shows only the
/// variables that the explanation names as causes.
/// </summary>
internal static class ExplainedTrace
{
    /// <summary>A trace with no more values than this is quick enough to read whole.</summary>
    private const int MaxUnfoldedValues = 150;

    /// <summary>More variables than this fill much of a screen, even in a trace of one step.</summary>
    private const int MaxUnfoldedVariables = 60;

    public static List<string> Lines(Trace trace, int width, bool whole)
    {
        if (trace.Explanation is not { } explanation)
        {
            return TraceText.Lines(trace, width, whole);
        }

        TraceFocus? focus = null;
        if (!whole && explanation.Causes.Count > 0 && IsLarge(trace))
        {
            focus = new TraceFocus(explanation.Causes.Select(cause => cause.Name).ToHashSet(), explanation.Step);
        }

        var lines = TraceText.Lines(trace, width, whole, focus);
        if (focus is not null)
        {
            lines.Add("  Only what matters to the failure is shown; --full-trace shows all.");
        }

        lines.Add(Phrases.Printable($"Why: {explanation.Summary}"));
        lines.AddRange(explanation.Causes.Select(cause => Phrases.Printable($"  {cause.Describe(trace)}")));
        return lines;
    }

    private static bool IsLarge(Trace trace) =>
        trace.Steps[0].Values.Count > MaxUnfoldedVariables
        || (long)trace.Steps.Count * trace.Steps[0].Values.Count > MaxUnfoldedValues;
}
