using Interlock.Core.Sweeps;
using Interlock.Output;
using Interlock.Output.Sweeps;
using Interlock.Output.Text;

namespace Interlock.Cli.TerminalUi;

/// <summary>
/// Shows a report to a person. The verdicts come after the traces, so that they are what is left on the screen.
/// Diagnostics go to standard error.
/// </summary>
internal sealed class TerminalReport(Terminal terminal)
{
    // These keep a report readable on a screen. The JSON report has everything.
    private const int MaxResultsWithTraces = 20;
    private const int MaxSweepColumns = 6;
    private const int MaxSweepChanges = 20;

    /// <summary>A counterexample is shown whole, and not only what matters to the failure.</summary>
    public bool ShowsFullTraces { get; init; }

    /// <summary>The traces that were shown when their verdicts were reached.</summary>
    public IReadOnlySet<Trace> ShownEarly { get; init; } = new HashSet<Trace>();

    /// <summary>How many more results may be shown with their traces, after some have been.</summary>
    public int RoomForTraces(int shown) => ShowsFullTraces ? int.MaxValue : Math.Max(0, MaxResultsWithTraces - shown);

    /// <summary>Shows one verdict while the check goes on, with a trace if one is given.</summary>
    public void ShowEarly(PropertyResult result, Trace? trace)
    {
        using StyledWriter output = new(terminal.Output, terminal.OutputIsScreen, terminal.Width);
        if (trace is null)
        {
            output.Write(Styled.Of(result.Verdict, $"{result.Name} {Phrases.Of(result.Verdict)}"));
            output.WriteLine($": {VerdictTables.Shortened(result.Text)}");
        }
        else
        {
            ShowTrace(result, trace, "", output);
        }
    }

    public void Show(Report report)
    {
        using (StyledWriter output = new(terminal.Output, terminal.OutputIsScreen, terminal.Width))
        {
            ShowTraces(report, output);
            ShowVerdicts(report, output);
            ShowProducts(report, output);
            if (SummaryLine.Of(report) is { } summary)
            {
                output.WriteLine(summary);
            }
        }

        using StyledWriter errors = new(terminal.Error, terminal.ErrorIsScreen, terminal.Width);
        foreach (var diagnostic in report.Diagnostics)
        {
            ShowDiagnostic(diagnostic, errors);
        }
    }

    private static void ShowVerdicts(Report report, StyledWriter output)
    {
        if (report.Validation.Count > 0)
        {
            VerdictTables.ShowValidation(report, output);
            output.WriteLine();
        }

        if (report.Sweep is { } sweep)
        {
            ShowSweep(sweep, output);
            return;
        }

        if (report.Results.Count + report.Values.Count > 0)
        {
            VerdictTables.ShowResults(report, output);
        }

        ShowReasons(report, output);
    }

    /// <summary>The summary gives the limit that stopped the whole, so only what adds to it is shown.</summary>
    private static void ShowReasons(Report report, StyledWriter output)
    {
        foreach (var result in report.Results)
        {
            if (result.Reason is { } reason && (result.Searched is not null || reason != report.StoppedBy))
            {
                output.WriteLine($"{result.Name}: {Phrases.Stopped(reason, result.Searched)}");
            }
        }

        if (report is { StoppedBy: { } limit, Searched: { } extent })
        {
            output.WriteLine(Phrases.Stopped(limit, extent));
        }

        var hints = report.Results.Select(result => result.Hint).Append(report.Hint).OfType<string>();
        foreach (string hint in hints.Distinct())
        {
            output.WriteLine($"hint: {hint}");
        }
    }

    private static void ShowSweep(SweepTable table, StyledWriter output)
    {
        bool IsInDoubt(string property) =>
            table.Instances.Any(instance => instance.VerdictOf(property) is Verdict.Fails or Verdict.Unknown);
        static Styled StyleOf(GridCell cell) => cell.Verdict is { } verdict ? Styled.Of(verdict) : new(cell.Text);

        // Of many properties, those that hold everywhere get no column.
        var shown = table
            .Properties.Where(name => table.Properties.Count <= MaxSweepColumns || IsInDoubt(name))
            .ToList();
        var grid = SweepGrid.Of(table, shown);
        output.WriteTable(grid.Headings, grid.Rows.Select(row => row.Select(StyleOf).ToArray()));
        if (shown.Count < table.Properties.Count)
        {
            output.WriteLine($"{table.Properties.Count - shown.Count} more hold everywhere");
        }

        output.WriteLines(table.Changes.Take(MaxSweepChanges).Select(change => SweepGrid.Describe(table, change)));
        if (table.Changes.Count > MaxSweepChanges)
        {
            output.WriteLine($"and {Phrases.Counted(table.Changes.Count - MaxSweepChanges, "more change")}");
        }

        int fromJournal = table.Instances.Count(instance => instance.IsFromJournal);
        if (fromJournal > 0)
        {
            string instances = Phrases.Counted(table.Instances.Count, "instance");
            output.WriteLine($"{fromJournal} of {instances} came from the journal");
        }
    }

    /// <summary>What synthesis and code generation have found or made.</summary>
    private static void ShowProducts(Report report, StyledWriter output)
    {
        output.WriteLines(report.WinningStates.Select(state => $"winning: {state}"));
        ShowRulesAndCost(report, output);
        foreach (var inputs in report.Suggestions)
        {
            output.WriteLine(
                inputs.Count == 0 ? "no controller is needed" : $"it suffices to control: {string.Join(',', inputs)}"
            );
        }

        if (report.Project is { } project)
        {
            string others = Phrases.Counted(project.Files.Count - 1, "other file");
            output.WriteLine($"wrote {project.Name}.csproj and {others}");
        }

        if (report.Controller is { } controller)
        {
            string gates = Phrases.Counted(controller.Gates, "gate");
            string registers = Phrases.Counted(controller.Registers, "register");
            output.WriteLine($"the controller has {gates} and {registers}");
        }

        output.WriteLines((report.WrittenFiles ?? []).Select(path => $"wrote {path}"));
    }

    /// <summary>They are set off by blank lines. Each heading is strong, and its items are indented.</summary>
    private static void ShowRulesAndCost(Report report, StyledWriter output)
    {
        var lines = ControlText.Lines(report);
        foreach (string line in lines)
        {
            bool isHeading = !line.StartsWith(' ');
            if (isHeading)
            {
                output.WriteLine();
            }

            output.Write(new Styled(line, isHeading ? Style.Strong : Style.Plain));
            output.WriteLine();
        }

        if (lines.Count > 0)
        {
            output.WriteLine();
        }
    }

    private void ShowTraces(Report report, StyledWriter output)
    {
        // A schedule's timetable takes the place of its traces.
        if (report.Schedule is not null)
        {
            output.WriteLines(ScheduleText.Lines(report.Schedule));
        }
        else
        {
            ShowTracesOf([.. report.Results.Where(result => result.Trace is not null)], output);
        }

        if (report.Trace is not null)
        {
            output.WriteLines(TraceText.Lines(report.Trace, terminal.Width, whole: true));
            output.WriteLine();
        }
    }

    private void ShowTracesOf(List<PropertyResult> results, StyledWriter output)
    {
        // A result whose first trace was shown early may have further ones.
        var byShownEarly = results.ToLookup(result => ShownEarly.Contains(result.Trace!));
        int room = RoomForTraces(ShownEarly.Count);
        List<PropertyResult> shown = [.. byShownEarly[true], .. byShownEarly[false].Take(room)];
        foreach (var result in shown)
        {
            ShowTracesOf(result, output);
        }

        int leftOut = results.Count - shown.Count;
        if (leftOut > 0)
        {
            output.WriteLine(
                $"and {Phrases.Counted(leftOut, "more run")}; --property NAME shows one, --full-trace all"
            );
            output.WriteLine();
        }
    }

    private void ShowTracesOf(PropertyResult result, StyledWriter output)
    {
        int count = 1 + result.FurtherTraces.Count;
        foreach (var (index, trace) in result.Traces.Index())
        {
            if (!ShownEarly.Contains(trace))
            {
                ShowTrace(result, trace, count == 1 ? "" : $" ({index + 1} of {count})", output);
            }
        }
    }

    private void ShowTrace(PropertyResult result, Trace trace, string numbering, StyledWriter output)
    {
        // The trace of a property that holds is a witness.
        string outcome = result.Verdict == Verdict.Holds ? "is reached" : "fails";
        output.Write(new Styled($"{result.Name} {outcome}{numbering}", Style.Strong));
        output.WriteLine($": {result.Text}");
        output.WriteLines(ExplainedTrace.Lines(trace, terminal.Width, ShowsFullTraces));
        output.WriteLine();
    }

    private void ShowDiagnostic(Diagnostic diagnostic, StyledWriter errors)
    {
        var style = diagnostic.Severity switch
        {
            Severity.Error => Style.Red,
            Severity.Warning => Style.Yellow,
            _ => Style.Blue,
        };
        errors.Write(new Styled($"{diagnostic.Location?.ToString() ?? "interlock"}: "));
        errors.Write(new Styled($"{Phrases.Of(diagnostic.Severity)} {diagnostic.Code}", style));
        errors.WriteLine($": {diagnostic.Message}");
        errors.WriteLines(DiagnosticText.Details(diagnostic));
        if (diagnostic.Trace is not null)
        {
            errors.WriteLines(TraceText.Lines(diagnostic.Trace, terminal.Width));
        }
    }
}
