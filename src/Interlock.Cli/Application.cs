using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Diagnostics;
using System.Text;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Output;

namespace Interlock.Cli;

/// <summary>Runs one call: asks the library, and shows the answer. Whatever happens ends in a report and an exit code.</summary>
internal sealed class Application(Terminal terminal)
{
    private IReadOnlySet<Trace> _shownEarly = new HashSet<Trace>();

    /// <summary>Takes a made-up answer through the engine and the renderer on a spare core, so that the real one finds them loaded.</summary>
    public static void WarmUp(string[] arguments)
    {
        void Rehearse()
        {
            var report = Model.WarmUp(arguments);
            if (arguments.Contains("--json"))
            {
                JsonReport.Write(Stream.Null, null, report);
            }
            else
            {
                new TerminalReport(new Terminal(Stream.Null, Stream.Null)).Show(report);
            }
        }

        if (Environment.ProcessorCount > 1)
        {
            new Thread(Rehearse) { IsBackground = true }.Start();
        }
    }

    /// <summary>Turns a bug into a report with no verdict.</summary>
    public static Report Shielded(Func<Report> work)
    {
        try
        {
            return work();
        }
        catch (Exception bug)
        {
            string where = bug.TargetSite is { } method ? $" in {method.DeclaringType?.Name}.{method.Name}" : "";
            return new Report
            {
                Diagnostics =
                [
                    new Diagnostic(
                        Severity.Error,
                        DiagnosticCode.Internal,
                        null,
                        $"Interlock has a bug: {bug.Message} ({bug.GetType().Name}{where})",
                        "no verdict is given; please report this with the model"
                    ),
                ],
            };
        }
    }

    public ExitCode Run(string[] arguments, CancellationToken interruption)
    {
        if (arguments is [WorkbenchWorker.Command])
        {
            new WorkbenchWorker(terminal, interruption).Run();
            return ExitCode.Holds;
        }

        if (arguments is [JobProcess.Command])
        {
            new JobChild(JobCalls.Answer, JobCalls.GoalOf).Run(Console.OpenStandardInput(), terminal.Output);
            return ExitCode.Holds;
        }

        var clock = Stopwatch.StartNew();
        var call = new CommandLine(arguments);
        bool wantsHelp = call is { UnknownCommand: null, Parsed.Action: not (null or ParseErrorAction) };
        if (wantsHelp || call is { Command: "completion", Parsed.Errors: [] })
        {
            return Written(() => Guide(call)) ? ExitCode.Holds : ExitCode.BadInput;
        }

        if (call is { Command: "serve", Parsed.Errors: [] })
        {
            return call.Serve.Run(call.Parsed, interruption);
        }

        var report = Shielded(() =>
            call is { Command: "worker" or "examples", Parsed.Errors: [] }
                ? Chore(call, interruption)
                : Answer(call, clock, interruption)
        );
        return Written(() => Show(call, report with { Elapsed = clock.Elapsed }))
            ? ExitCodeOf(report, call)
            : ExitCode.BadInput;
    }

    private static ExitCode ExitCodeOf(Report report, CommandLine call)
    {
        bool Has(Severity severity) => report.Diagnostics.Any(diagnostic => diagnostic.Severity == severity);
        return report.Diagnostics.Any(diagnostic => diagnostic.Is(DiagnosticCode.Internal)) ? ExitCode.Bug
            : Has(Severity.Error) ? ExitCode.BadInput
            : report.Results.Any(result => result.Verdict == Verdict.Fails) || (call.Strict && Has(Severity.Warning))
                ? ExitCode.Fails
            : report.StoppedBy is not null || report.Results.Any(result => result.Verdict == Verdict.Unknown)
                ? ExitCode.Undecided
            : ExitCode.Holds;
    }

    /// <summary>The commands that read no model.</summary>
    private Report Chore(CommandLine call, CancellationToken interruption)
    {
        void Work() =>
            ClusterBackEnd.Installed.RunWorker(
                call.Cluster.Address!,
                new WorkerSettings(call.Limits.OnThisMachine(), call.Cluster.Jobs, line =>
                    terminal.Tell($"{DateTime.Now:HH:mm:ss} {line}")
                ),
                interruption
            );
        void CopyExamples()
        {
            string folder = call.Guidance.FolderIn(call.Parsed);
            int count = FolderCopy.Write(Path.Combine(AppContext.BaseDirectory, "examples"), folder);
            terminal.Tell(
                $"{count} files are in '{folder}'. Try: interlock check {Path.Combine(folder, "level-crossing", "crossing.smv")}"
            );
        }

        DiagnosticBag problems = new();
        problems.Attempt(call.Command == "worker" ? Work : CopyExamples);
        return new Report { Diagnostics = problems.Items };
    }

    private Report Answer(CommandLine call, Stopwatch clock, CancellationToken interruption)
    {
        SourceFiles files = new();
        var refusal = new LibraryCall(call, files, interruption).Guarded(() =>
        {
            OutputPaths.Check(call, files);
            return new Report();
        });
        if (refusal.Diagnostics.Count > 0)
        {
            return refusal;
        }

        var report = Ask(call, files, clock, interruption);
        return OutputFiles.Save(report with { Elapsed = clock.Elapsed }, call, files);
    }

    private Report Ask(CommandLine call, SourceFiles files, Stopwatch clock, CancellationToken interruption)
    {
        using var progress = terminal.ErrorIsScreen ? new ProgressLine(terminal, clock) : null;
        using var early = call.WantsJson ? null : new EarlyVerdicts(ReportFor(call), progress, terminal.Patience);
        _shownEarly = early?.Shown ?? _shownEarly;
        LibraryCall question = new(call, files, interruption)
        {
            Progress = progress,
            Verdicts = early,
            IsForPage = call.ReportFile is not null,
            Choose = call.Simulation.IsInteractive ? new StepPrompt(terminal, interruption).Ask : null,
        };
        var report = question.Guarded(question.Answer);

        // Here, and not while the report is being shown, a bug in an explanation can still be reported.
        foreach (var trace in call.WantsJson ? [] : report.Results.SelectMany(result => result.Traces))
        {
            _ = trace.Explanation;
        }

        return report;
    }

    private TerminalReport ReportFor(CommandLine call) =>
        new(terminal) { Unfolds = call.ShowsFullTraces, ShownEarly = _shownEarly };

    private void Guide(CommandLine call)
    {
        using StringWriter text = new() { NewLine = "\n" };
        call.Parsed.Invoke(new InvocationConfiguration { Output = text });
        text.Write(
            call.Parsed.Action switch
            {
                null => call.Guidance.Script(call.Parsed),
                HelpAction => $"Example:\n  interlock {HelpCommands.ExampleOf(call.Command)}\n",
                _ => "",
            }
        );
        terminal.Output.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    private void Show(CommandLine call, Report report)
    {
        if (call.WantsJson)
        {
            using var buffered = new BufferedStream(terminal.Output, 1 << 16);
            JsonReport.Write(buffered, call.Command, report);
        }
        else
        {
            ReportFor(call).Show(report);
        }
    }

    private bool Written(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            terminal.Tell($"interlock: cannot write the report: {error.Message}");
            return false;
        }
    }
}
