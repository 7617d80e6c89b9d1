using System.Globalization;
using System.Numerics;
using Interlock.Core.Sweeps;
using Interlock.Output;
using Interlock.Output.Sweeps;

namespace Interlock.Cli;

/// <summary>A report for people. The verdicts come after the traces, so that they are what is left on the screen.</summary>
internal sealed class TerminalReport(Terminal terminal)
{
    /// <summary>A counterexample is shown whole, and not only what matters to the failure.</summary>
    public bool Unfolds { get; init; }

    /// <summary>The traces that were shown when their verdicts were reached.</summary>
    public IReadOnlySet<Trace> ShownEarly { get; init; } = new HashSet<Trace>();

    /// <summary>Shows one verdict while the check goes on.</summary>
    public void ShowEarly(PropertyResult result)
    {
        using StyledWriter output = new(terminal.Output, terminal.OutputIsScreen, terminal.Width);
        if (result.Trace is null)
        {
            output.Write(Styled.Of(result.Verdict, $"{result.Name} {Phrases.Of(result.Verdict)}"));
            output.WriteLine($": {Shortened(result.Text)}");
        }
        else
        {
            ShowTrace(result, result.Trace, "", output);
        }
    }

    public void Show(Report report)
    {
        using (StyledWriter output = new(terminal.Output, terminal.OutputIsScreen, terminal.Width))
        {
            ShowTraces(report, output);
            ShowVerdicts(report, output);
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
            ShowTable(report.Validation, [], report.Suggestions.Count > 0 ? "Uncontrolled" : "Validation", output);
            output.WriteLine();
        }

        if (report.Sweep is { } sweep)
        {
            ShowSweep(sweep, output);
        }
        else if (report.Results.Count + report.Values.Count > 0)
        {
            ShowTable(report.Results, report.Values, "Property", output);
        }

        if (report.Sweep is null)
        {
            ShowReasons(report, output);
        }

        ControlLines(report).ToList().ForEach(output.WriteLine);
        if (Summary(report) is { } summary)
        {
            output.WriteLine(summary);
        }
    }

    /// <summary>The summary gives the limit that stopped the whole, so only what adds to it is shown.</summary>
    private static void ShowReasons(Report report, StyledWriter output)
    {
        foreach (var result in report.Results.Where(result => result.Reason is not null))
        {
            if (result.Searched is not null || result.Reason != report.StoppedBy)
            {
                output.WriteLine($"{result.Name}: {Phrases.Stopped(result.Reason!, result.Searched)}");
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

    private static string Shortened(string text) => text.Length <= 240 ? text : text[..237] + "...";

    /// <summary>Of many properties, those that hold everywhere get no column.</summary>
    private static void ShowSweep(SweepTable table, StyledWriter output)
    {
        const int MostColumns = 6,
            MostChanges = 20;
        var shown = table
            .Properties.Where(name =>
                table.Properties.Count <= MostColumns
                || table.Instances.Any(instance => instance.VerdictOf(name) is Verdict.Fails or Verdict.Unknown)
            )
            .ToList();
        SweepGrid grid = new(table, shown);
        output.WriteTable(
            grid.Headings,
            grid.Rows.Select(row =>
                row.ConvertAll(cell => cell.Verdict is { } verdict ? Styled.Of(verdict) : new Styled(cell.Text))
                    .ToArray()
            )
        );
        string[] lines =
        [
            .. shown.Count < table.Properties.Count
                ? [$"{table.Properties.Count - shown.Count} more hold everywhere"]
                : (string[])[],
            .. table.Changes.Take(MostChanges).Select(change => SweepGrid.Describe(table, change)),
            .. table.Changes.Count > MostChanges
                ? [$"and {Counted(table.Changes.Count - MostChanges, "more change")}"]
                : (string[])[],
            .. table.Instances.Count(instance => instance.IsFromJournal) is > 0 and var known
                ? [$"{known} of {Counted(table.Instances.Count, "instance")} came from the journal"]
                : (string[])[],
        ];
        Array.ForEach(lines, output.WriteLine);
    }

    private static IEnumerable<string> ControlLines(Report report) =>
        [
            .. report.WinningStates.Select(state => $"winning: {state}"),
            .. report.Suggestions.Select(set =>
                set.Count == 0 ? "no controller is needed" : $"it suffices to control: {string.Join(',', set)}"
            ),
            .. report.Project is { } project
                ? [$"wrote {project.Name}.csproj and {Counted(project.Files.Count - 1, "other file")}"]
                : (string[])[],
            .. report.Controller is { } own
                ? [$"the controller has {Counted(own.Gates, "gate")} and {Counted(own.Registers, "register")}"]
                : (string[])[],
        ];

    private static string Counted(BigInteger count, string noun) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {noun}{(count.IsOne ? "" : "s")}";

    private static void ShowTable(
        IReadOnlyList<PropertyResult> results,
        IReadOnlyList<ComputedValue> values,
        string heading,
        StyledWriter output
    )
    {
        static Styled[] Row(Styled answer, string name, string text) => [answer, new(name), new(Shortened(text))];
        output.WriteTable(
            ["Verdict", heading, "Formula"],
            [
                .. results.Select(result => Row(Styled.Of(result.Verdict), result.Name, result.Text)),
                .. values.Select(value => Row(new(value.Value ?? Phrases.Of(Verdict.Unknown)), value.Name, value.Text)),
            ]
        );
    }

    private static string? Summary(Report report)
    {
        List<string> parts =
            report is { Results: [], Values: [] }
            && report.Diagnostics.Any(own => own.Is(Core.Text.DiagnosticCode.NoProperties))
                ? ["no properties, so nothing is proved"]
                : [];
        foreach (
            var (verdict, one, many) in (ReadOnlySpan<(Verdict, string, string)>)
                [
                    (Verdict.Holds, "holds", "hold"),
                    (Verdict.Fails, "fails", "fail"),
                    (Verdict.Unknown, "is unknown", "are unknown"),
                ]
        )
        {
            int count = report.Results.Count(result => result.Verdict == verdict);
            parts.AddRange(count == 0 ? [] : [$"{count} {(count == 1 ? one : many)}"]);
        }

        parts.AddRange(
            report.States is { } states
                ?
                [
                    $"{states.ToString("N0", CultureInfo.InvariantCulture)} {(report.StatesSearched > (long)BigInteger.Min(states, long.MaxValue) && report.System is not null ? $"of {report.StatesSearched.Value.ToString("N0", CultureInfo.InvariantCulture)} states left" : $"reachable state{(states.IsOne ? "" : "s")}")}",
                ]
                : []
        );
        parts.AddRange(report.Transitions is { } transitions ? [Counted(transitions, "transition")] : []);
        parts.AddRange(
            report is { States: null, StatesSearched: long searched } ? [$"{Counted(searched, "state")} searched"] : []
        );
        parts.AddRange(
            report.Traffic is { Partitions: > 0 } traffic ? [$"in {Counted(traffic.Partitions, "partition")}"] : []
        );
        parts.AddRange(report.Seed is int seed ? [$"seed {seed}"] : []);
        parts.AddRange(report.StoppedBy is null ? [] : [$"stopped: {report.StoppedBy}"]);
        return parts.Count == 0
            ? null
            : string.Create(
                CultureInfo.InvariantCulture,
                $"{string.Join(", ", parts)} ({report.Elapsed.TotalSeconds:0.00} s)"
            );
    }

    private void ShowTraces(Report report, StyledWriter output)
    {
        foreach (var result in report.Schedule is null ? report.Results : [])
        {
            foreach (var (index, trace) in result.Traces.Index().Where(numbered => !ShownEarly.Contains(numbered.Item)))
            {
                string which =
                    result.FurtherTraces.Count == 0 ? "" : $" ({index + 1} of {result.FurtherTraces.Count + 1})";
                ShowTrace(result, trace, which, output);
            }
        }

        (report.Schedule is null ? [] : ScheduleText.Lines(report.Schedule)).ForEach(output.WriteLine);
        if (report.Trace is not null)
        {
            TraceText.Lines(report.Trace, terminal.Width, whole: true).ForEach(output.WriteLine);
            output.WriteLine();
        }
    }

    private void ShowTrace(PropertyResult result, Trace trace, string which, StyledWriter output)
    {
        output.Write(
            new($"{result.Name} {(result.Verdict == Verdict.Holds ? "is reached" : "fails")}{which}", Style.Strong)
        );
        output.WriteLine($": {result.Text}");
        ExplainedTrace.Lines(trace, terminal.Width, Unfolds).ForEach(output.WriteLine);
        output.WriteLine();
    }

    private void ShowDiagnostic(Diagnostic diagnostic, StyledWriter errors)
    {
        errors.Write(new($"{diagnostic.Location?.ToString() ?? "interlock"}: "));
        errors.Write(
            new(
                $"{Phrases.Of(diagnostic.Severity)} {diagnostic.Code}",
                diagnostic.Severity switch
                {
                    Severity.Error => Style.Red,
                    Severity.Warning => Style.Yellow,
                    _ => Style.Blue,
                }
            )
        );
        errors.WriteLine($": {diagnostic.Message}");
        DiagnosticText
            .Details(diagnostic)
            .Concat(diagnostic.Trace is null ? [] : TraceText.Lines(diagnostic.Trace, terminal.Width))
            .ToList()
            .ForEach(errors.WriteLine);
    }
}
