using System.Globalization;
using System.Numerics;
using Interlock.Output;

namespace Interlock.Cli;

/// <summary>A report for people. The verdicts come after the traces, so that they are what is left on the screen.</summary>
internal sealed class TerminalReport(Terminal terminal)
{
    /// <summary>A counterexample is shown whole, and not only what matters to the failure.</summary>
    public bool Unfolds { get; init; }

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

        if (report.Results.Count + report.Values.Count > 0)
        {
            ShowTable(report.Results, report.Values, "Property", output);
        }

        foreach (var result in report.Results.Where(result => result.Reason is not null && result.Reason != report.StoppedBy))
        {
            output.WriteLine($"{result.Name}: {result.Reason}");
        }

        ControlLines(report).ToList().ForEach(output.WriteLine);
        if (Summary(report) is { } summary)
        {
            output.WriteLine(summary);
        }
    }

    private static IEnumerable<string> ControlLines(Report report) =>
    [
        .. report.WinningStates.Select(state => $"winning: {state}"),
        .. report.Suggestions.Select(set => set.Count == 0 ? "no controller is needed" : $"it suffices to control: {string.Join(',', set)}"),
        .. report.Project is { } project ? [$"wrote {project.Name}.csproj and {Counted(project.Files.Count - 1, "other file")}"] : (string[])[],
        .. report.Controller is { } own ? [$"the controller has {Counted(own.Gates, "gate")} and {Counted(own.Registers, "register")}"] : (string[])[],
    ];

    private static string Counted(BigInteger count, string noun) => $"{count.ToString("N0", CultureInfo.InvariantCulture)} {noun}{(count.IsOne ? "" : "s")}";

    private static void ShowTable(IReadOnlyList<PropertyResult> results, IReadOnlyList<ComputedValue> values, string heading, StyledWriter output)
    {
        static Styled[] Row(Styled answer, string name, string text) => [answer, new(name), new(text.Length <= 240 ? text : text[..237] + "...")];
        output.WriteTable(
            ["Verdict", heading, "Formula"],
            [.. results.Select(result => Row(Styled.Of(result.Verdict), result.Name, result.Text)), .. values.Select(value => Row(new(value.Value ?? Words.Of(Verdict.Unknown)), value.Name, value.Text))]);
    }

    private static string? Summary(Report report)
    {
        List<string> parts = [];
        foreach (var (verdict, one, many) in (ReadOnlySpan<(Verdict, string, string)>)[(Verdict.Holds, "holds", "hold"), (Verdict.Fails, "fails", "fail"), (Verdict.Unknown, "is unknown", "are unknown")])
        {
            int count = report.Results.Count(result => result.Verdict == verdict);
            parts.AddRange(count == 0 ? [] : [$"{count} {(count == 1 ? one : many)}"]);
        }

        parts.AddRange(report.States is { } states ? [$"{states.ToString("N0", CultureInfo.InvariantCulture)} {(report.StatesSearched > (long)BigInteger.Min(states, long.MaxValue) && report.System is not null ? $"of {report.StatesSearched.Value.ToString("N0", CultureInfo.InvariantCulture)} states left" : $"reachable state{(states.IsOne ? "" : "s")}")}"] : []);
        parts.AddRange(report.Transitions is { } transitions ? [Counted(transitions, "transition")] : []);
        parts.AddRange(report is { States: null, StatesSearched: long searched } ? [$"{Counted(searched, "state")} searched"] : []);
        parts.AddRange(report.Seed is int seed ? [$"seed {seed}"] : []);
        parts.AddRange(report.StoppedBy is null ? [] : [$"stopped: {report.StoppedBy}"]);
        return parts.Count == 0 ? null : string.Create(CultureInfo.InvariantCulture, $"{string.Join(", ", parts)} ({report.Elapsed.TotalSeconds:0.00} s)");
    }

    private void ShowTraces(Report report, StyledWriter output)
    {
        foreach (var result in report.Results.Where(result => result.Trace is not null && report.Schedule is null))
        {
            output.Write(new($"{result.Name} {(result.Verdict == Verdict.Holds ? "is reached" : "fails")}", Style.Strong));
            output.WriteLine($": {result.Text}");
            ExplainedTrace.Lines(result.Trace!, terminal.Width, Unfolds).ForEach(output.WriteLine);
            output.WriteLine();
        }

        (report.Schedule is null ? [] : ScheduleText.Lines(report.Schedule)).ForEach(output.WriteLine);
        if (report.Trace is not null)
        {
            TraceText.Lines(report.Trace, terminal.Width, whole: true).ForEach(output.WriteLine);
            output.WriteLine();
        }
    }

    private void ShowDiagnostic(Diagnostic diagnostic, StyledWriter errors)
    {
        errors.Write(new($"{diagnostic.Location?.ToString() ?? "interlock"}: "));
        errors.Write(new($"{Words.Of(diagnostic.Severity)} {diagnostic.Code}", diagnostic.Severity switch { Severity.Error => Style.Red, Severity.Warning => Style.Yellow, _ => Style.Blue }));
        errors.WriteLine($": {diagnostic.Message}");
        DiagnosticText.Details(diagnostic).Concat(diagnostic.Trace is null ? [] : TraceText.Lines(diagnostic.Trace, terminal.Width)).ToList().ForEach(errors.WriteLine);
    }
}
