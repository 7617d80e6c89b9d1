namespace Interlock.Output;

/// <summary>A counterexample as its explanation sees it.</summary>
internal static class ExplainedTrace
{
    /// <summary>A trace with no more values than this is shown whole.</summary>
    private const int MostValuesUnfolded = 150;

    public static List<string> Lines(Trace trace, int width, bool unfolds)
    {
        if (trace.Explanation is not { } why)
        {
            return TraceText.Lines(trace, width, whole: unfolds);
        }

        bool folds =
            !unfolds
            && why.Causes.Count > 0
            && (long)trace.Steps.Count * trace.Steps[0].Values.Count > MostValuesUnfolded;
        HashSet<string> shown = [.. why.Causes.Select(cause => cause.Name)];
        return
        [
            .. TraceText.Lines(trace, width, whole: unfolds, folds ? new Focus(shown, why.Step) : null),
            .. folds ? ["  Only what matters to the failure is shown; --full-trace shows all."] : (string[])[],
            .. (
                (IEnumerable<string>)
                    [$"Why: {why.Summary}", .. why.Causes.Select(cause => $"  {cause.Describe(trace)}")]
            ).Select(line => Phrases.Printable(line)),
        ];
    }
}

/// <summary>The variables and the step that a folded trace keeps.</summary>
internal sealed record Focus(IReadOnlySet<string> Variables, int Step);
