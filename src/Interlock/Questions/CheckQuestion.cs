using Interlock.Core.Text;

namespace Interlock;

/// <summary>
/// Checks a model's properties, and sees that the report has a result for each, however the engine ends.
/// </summary>
internal static class CheckQuestion
{
    public static Report Ask(LoadedModel model, CheckOptions options, CancellationToken cancellation)
    {
        VerdictLog verdicts = new(options.Verdicts);
        var logged = options with { Verdicts = verdicts };
        var report = new QuestionRunner(model).RunEngine(
            logged,
            budget => model.Design.NewCheck(logged, explores: false, budget),
            check => Reports.From(check.Check()),
            cancellation
        );

        // An engine that was slow to stop has been left behind, but what it had decided stands.
        if (report is { Results: [], Values: [], StoppedBy: not null })
        {
            report = WithLoggedVerdicts(report, model.Design.Undecided, verdicts);
            report = LimitAdvice.AddTo(report, model.Design, logged);
        }

        return report with
        {
            Diagnostics = [.. report.Diagnostics, .. WarningsAbout(report)],
        };
    }

    private static Report WithLoggedVerdicts(Report stopped, Report undecided, VerdictLog verdicts)
    {
        string? limit = stopped.StoppedBy;
        var results = undecided.Results.Select(result => verdicts.Find(result.Name) ?? result with { Reason = limit });
        var values = undecided.Values.Select(value => value with { Reason = limit });
        return stopped with { Results = [.. results], Values = [.. values] };
    }

    /// <summary>Warns where a report with nothing open might be taken for more than it says.</summary>
    private static IEnumerable<Diagnostic> WarningsAbout(Report report)
    {
        if (report.Results.Count + report.Values.Count == 0)
        {
            const string Message = "the model has no properties, so nothing was proved";
            const string Hint = "add one, or give one with --ctl, --ltl or --invariant";
            yield return new Diagnostic(Severity.Warning, DiagnosticCode.NoProperties, null, Message, Hint);
        }

        bool isAllAnswered =
            report.Results.All(result => result.Verdict != Verdict.Unknown)
            && report.Values.All(value => value.Value is not null);
        if (report.StoppedBy is not null && isAllAnswered)
        {
            string message = $"the search for warnings did not finish: {report.StoppedBy}";
            yield return new Diagnostic(Severity.Warning, DiagnosticCode.Unfinished, null, message);
        }
    }
}
