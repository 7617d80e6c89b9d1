using Interlock.Output;

namespace Interlock.Cli.TerminalUi;

/// <summary>The tables of a report that have a row for each verdict.</summary>
internal static class VerdictTables
{
    // These keep a table readable on a screen. The JSON report has everything.
    private const int MaxFormulaLength = 240;
    private const int MaxRowsOfSynthesis = 24;

    public static string Shortened(string formula) => Phrases.Shortened(formula, MaxFormulaLength);

    public static void ShowResults(Report report, StyledWriter output)
    {
        string unknown = Phrases.Of(Verdict.Unknown);
        var valueRows = report.Values.Select(value => Row(new Styled(value.Value ?? unknown), value.Name, value.Text));
        output.WriteTable(["Verdict", "Property", "Formula"], ResultRows(report).Concat(valueRows));
    }

    /// <summary>A failure here does not count against the answer, so it has the colour of a warning.</summary>
    public static void ShowValidation(Report report, StyledWriter output)
    {
        static Styled[] AdvisoryRow(PropertyResult result)
        {
            var colour = result.Verdict == Verdict.Holds ? Style.Green : Style.Yellow;
            return Row(new Styled(Phrases.Of(result.Verdict), colour), result.Name, result.Text);
        }

        string heading = SynthesisReports.ValidatesUncontrolledDesign(report) ? "Uncontrolled" : "Validation";
        output.WriteTable(["Verdict", heading, "Formula"], report.Validation.Select(AdvisoryRow));
    }

    /// <summary>
    /// That the requirements hold under a controller is no news, so in a long table they share one row.
    /// </summary>
    private static List<Styled[]> ResultRows(Report report)
    {
        var results = report.Results;
        if (!SynthesisReports.IsSynthesis(report) || results.Count <= MaxRowsOfSynthesis)
        {
            return [.. results.Select(Row)];
        }

        var unproved = results.Skip(1).Where(result => result.Verdict != Verdict.Holds).ToList();
        List<Styled[]> rows = [Row(results[0]), .. unproved.Select(Row)];
        int provedCount = results.Count - rows.Count;
        if (provedCount > 0)
        {
            string advice = "checked on the closed loop; --json and --report list them";
            rows.Add(Row(Styled.Of(Verdict.Holds), Phrases.Counted(provedCount, "other"), advice));
        }

        return rows;
    }

    private static Styled[] Row(PropertyResult result) => Row(Styled.Of(result.Verdict), result.Name, result.Text);

    private static Styled[] Row(Styled answer, string name, string formula) =>
        [answer, new(name), new(Shortened(formula))];
}
