using System.Globalization;
using System.Numerics;
using Interlock.Output;
using Spectre.Console;

namespace Interlock.Cli;

/// <summary>A report for people. The verdicts come after the traces, so that they are what is left on the screen.</summary>
internal sealed class TerminalReport(Terminal terminal)
{
    private static readonly Style Strong = new(decoration: Decoration.Bold);

    /// <summary>A counterexample is shown whole, and not only what matters to the failure.</summary>
    public bool Unfolds { get; init; }

    public void Show(Report report)
    {
        WriteTo(terminal.Output, terminal.OutputIsScreen, (console, plain) =>
        {
            foreach (var result in report.Results.Where(result => result.Trace is not null && report.Schedule is null))
            {
                console.Write(new Text($"{result.Name} {(result.Verdict == Verdict.Holds ? "is reached" : "fails")}", Strong));
                plain.WriteLine(Words.Printable($": {result.Text}"));
                ExplainedTrace.Lines(result.Trace!, terminal.Width, Unfolds).ForEach(plain.WriteLine);
                plain.WriteLine();
            }

            (report.Schedule is null ? [] : ScheduleText.Lines(report.Schedule)).ForEach(plain.WriteLine);
            if (report.Trace is not null)
            {
                TraceText.Lines(report.Trace, terminal.Width, whole: true).ForEach(plain.WriteLine);
                plain.WriteLine();
            }

            if (report.Validation.Count > 0)
            {
                console.Write(VerdictTable(report.Validation, [], report.Suggestions.Count > 0 ? "Uncontrolled" : "Validation"));
                plain.WriteLine();
            }

            if (report.Results.Count + report.Values.Count > 0)
            {
                console.Write(VerdictTable(report.Results, report.Values, "Property"));
            }

            foreach (var result in report.Results.Where(result => result.Reason is not null && result.Reason != report.StoppedBy))
            {
                plain.WriteLine(Words.Printable($"{result.Name}: {result.Reason}"));
            }

            ControlLines(report).Select(line => Words.Printable(line)).ToList().ForEach(plain.WriteLine);
            if (Summary(report) is { } summary)
            {
                plain.WriteLine(summary);
            }
        });
        if (report.Diagnostics.Count > 0)
        {
            WriteTo(terminal.Error, terminal.ErrorIsScreen, (console, plain) => report.Diagnostics.ToList().ForEach(diagnostic => ShowDiagnostic(diagnostic, console, plain)));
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

    private static Table VerdictTable(IReadOnlyList<PropertyResult> results, IReadOnlyList<ComputedValue> values, string heading)
    {
        var table = new Table().Border(TableBorder.None)
            .AddColumn(new TableColumn(new Text("Verdict", Strong)).NoWrap().PadRight(2))
            .AddColumn(new TableColumn(new Text(heading, Strong)).NoWrap().PadRight(2))
            .AddColumn(new TableColumn(new Text("Formula", Strong)));
        static Text Shortened(string text) => new(text.Length <= 240 ? text : text[..237] + "...");
        foreach (var result in results)
        {
            var colour = result.Verdict switch { Verdict.Holds => Color.Green, Verdict.Fails => Color.Red, _ => Color.Yellow };
            table.AddRow(new Text(Words.Of(result.Verdict), new Style(colour)), new Text(result.Name), Shortened(result.Text));
        }

        foreach (var value in values)
        {
            table.AddRow(new Text(value.Value ?? Words.Of(Verdict.Unknown)), new Text(value.Name), Shortened(value.Text));
        }

        return table;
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

    private void ShowDiagnostic(Diagnostic diagnostic, IAnsiConsole console, TextWriter plain)
    {
        var colour = diagnostic.Severity switch { Severity.Error => Color.Red, Severity.Warning => Color.Yellow, _ => Color.Blue };
        plain.Write(Words.Printable($"{diagnostic.Location?.ToString() ?? "interlock"}: "));
        console.Write(new Text($"{Words.Of(diagnostic.Severity)} {diagnostic.Code}", new Style(colour, decoration: Decoration.Bold)));
        plain.WriteLine(Words.Printable($": {diagnostic.Message}"));
        DiagnosticText.Details(diagnostic).Concat(diagnostic.Trace is null ? [] : TraceText.Lines(diagnostic.Trace, terminal.Width)).ToList().ForEach(plain.WriteLine);
    }

    /// <summary>Styled text goes through the console; what must not be wrapped goes straight to the same writer.</summary>
    private void WriteTo(Stream stream, bool isScreen, Action<IAnsiConsole, TextWriter> write)
    {
        using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        bool colours = isScreen && Environment.GetEnvironmentVariable("NO_COLOR") is null or "" && Environment.GetEnvironmentVariable("TERM") != "dumb";
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = colours ? AnsiSupport.Yes : AnsiSupport.No,
            ColorSystem = colours ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = terminal.Width;
        write(console, writer);
    }
}
