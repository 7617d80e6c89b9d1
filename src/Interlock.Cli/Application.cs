using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Diagnostics;
using System.Text;
using Interlock.Cli.Calls;
using Interlock.Cli.Commands;
using Interlock.Cli.TerminalUi;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Output.Files;
using Interlock.Output.Json;

namespace Interlock.Cli;

/// <summary>
/// Runs one call of the tool: parses the arguments, asks the library, saves the files and shows the report. Whatever
/// happens ends in a report and an exit code.
/// </summary>
internal sealed class Application(Terminal terminal)
{
    private const int JsonBufferBytes = 1 << 16;

    private IReadOnlySet<Trace> _shownEarly = new HashSet<Trace>();

    /// <summary>
    /// Checks and renders a tiny model on a spare core, so that the real call finds that code loaded and compiled.
    /// </summary>
    public static void WarmUp(string[] arguments)
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(() => RenderSampleReport(arguments)) { IsBackground = true }.Start();
        }
    }

    public ExitCode Run(string[] arguments, CancellationToken interruption)
    {
        // Two hidden commands start the child processes of the workbench and of a cluster's worker.
        if (arguments is [ServeCommand.WorkerCommand])
        {
            new WorkbenchWorker(terminal, interruption).Run();
            return ExitCode.Holds;
        }

        if (arguments is [JobProcess.Command])
        {
            new JobChild(JobCalls.Run, JobCalls.GoalOf).Run(Console.OpenStandardInput(), terminal.Output);
            return ExitCode.Holds;
        }

        var clock = Stopwatch.StartNew();
        var call = CommandLine.Parse(arguments);
        bool wantsHelpOrVersion = call is { UnknownCommand: null, Parsed.Action: not (null or ParseErrorAction) };
        if (wantsHelpOrVersion || call.IsValidCallOf("completion"))
        {
            return TryWrite(() => WriteHelp(call)) ? ExitCode.Holds : ExitCode.BadInput;
        }

        if (call.IsValidCallOf("serve"))
        {
            return call.Serve.Run(call.Parsed, interruption) ? ExitCode.Holds : ExitCode.BadInput;
        }

        var report = ErrorReports.CatchBugs(() => Execute(call, clock, interruption));
        bool isShown = TryWrite(() => Show(call, report with { Elapsed = clock.Elapsed }));
        return isShown ? ExitCodeOf(report, call.Common.IsStrict) : ExitCode.BadInput;
    }

    private static void RenderSampleReport(string[] arguments)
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

    private static ExitCode ExitCodeOf(Report report, bool isStrict)
    {
        bool HasDiagnostic(Severity severity) => report.Diagnostics.Any(diagnostic => diagnostic.Severity == severity);
        bool HasVerdict(Verdict verdict) => report.Results.Any(result => result.Verdict == verdict);

        if (report.Diagnostics.Any(diagnostic => diagnostic.Is(DiagnosticCode.Internal)))
        {
            return ExitCode.Bug;
        }

        if (HasDiagnostic(Severity.Error))
        {
            return ExitCode.BadInput;
        }

        if (HasVerdict(Verdict.Fails) || (isStrict && HasDiagnostic(Severity.Warning)))
        {
            return ExitCode.Fails;
        }

        return report.StoppedBy is not null || HasVerdict(Verdict.Unknown) ? ExitCode.Undecided : ExitCode.Holds;
    }

    /// <summary>The report of a command that reads no model has only the error, if there is one.</summary>
    private static Report RunWithoutModel(Action command)
    {
        DiagnosticBag errors = new();
        errors.Attempt(command);
        return new Report { Diagnostics = errors.Items };
    }

    private Report Execute(CommandLine call, Stopwatch clock, CancellationToken interruption)
    {
        if (call.IsValidCallOf("worker"))
        {
            return RunWithoutModel(() => RunClusterWorker(call, interruption));
        }

        if (call.IsValidCallOf("examples"))
        {
            return RunWithoutModel(() => CopyExamples(call.Help.ExamplesFolder(call.Parsed)));
        }

        SourceFiles files = new();
        var outputCheck = ErrorReports.CatchUserErrors(call, () =>
        {
            OutputPaths.Check(call, files);
            return new Report();
        });
        if (outputCheck.Diagnostics.Count > 0)
        {
            return outputCheck;
        }

        var report = AskLibrary(call, files, clock, interruption);
        return OutputFiles.Save(report with { Elapsed = clock.Elapsed }, call, files, interruption);
    }

    private void RunClusterWorker(CommandLine call, CancellationToken interruption)
    {
        void Log(string line) => terminal.WriteErrorLine($"{DateTime.Now:HH:mm:ss} {line}");
        WorkerSettings settings = new(call.Common.Limits.OnThisMachine(), call.Cluster.Jobs, Log);
        ClusterBackEnd.Installed.RunWorker(call.Cluster.Address!, settings, interruption);
    }

    private void CopyExamples(string folder)
    {
        int count = FolderCopy.Write(Path.Combine(AppContext.BaseDirectory, "examples"), folder);
        string firstExample = Path.Combine(folder, "level-crossing", "crossing.smv");
        terminal.WriteErrorLine($"{count} files are in '{folder}'. Try: interlock check {firstExample}");
    }

    private Report AskLibrary(CommandLine call, SourceFiles files, Stopwatch clock, CancellationToken interruption)
    {
        using var progress = terminal.ErrorIsScreen ? new ProgressLine(terminal, clock) : null;
        using var early = call.WantsJson
            ? null
            : new EarlyVerdicts(RendererFor(call), progress, terminal.EarlyVerdictDelay);
        if (early is not null)
        {
            _shownEarly = early.Shown;
        }

        LibraryCall libraryCall = new(call, files, interruption)
        {
            Progress = progress,
            Verdicts = early,
            IsForPage = call.Common.ReportFile is not null,
            Choose = call.Simulation.IsInteractive ? new StepPrompt(terminal, interruption).Ask : null,
        };
        var report = ErrorReports.CatchUserErrors(call, libraryCall.Run);
        if (!call.WantsJson)
        {
            // Explanations are lazy. Here a bug in one can still be reported; while the report is shown, it cannot.
            foreach (var trace in report.Results.SelectMany(result => result.Traces))
            {
                _ = trace.Explanation;
            }
        }

        return report;
    }

    private TerminalReport RendererFor(CommandLine call) =>
        new(terminal) { ShowsFullTraces = call.Common.ShowsFullTraces, ShownEarly = _shownEarly };

    /// <summary>Writes the help, the version or a completion script.</summary>
    private void WriteHelp(CommandLine call)
    {
        using StringWriter text = new() { NewLine = "\n" };
        call.Parsed.Invoke(new InvocationConfiguration { Output = text });
        if (call.Parsed.Action is HelpAction)
        {
            text.Write($"Example:\n  interlock {HelpCommands.ExampleOf(call.Command)}\n");
        }
        else if (call.Parsed.Action is null)
        {
            text.Write(call.Help.Script(call.Parsed));
        }

        terminal.Output.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    private void Show(CommandLine call, Report report)
    {
        if (call.WantsJson)
        {
            using BufferedStream buffered = new(terminal.Output, JsonBufferBytes);
            JsonReport.Write(buffered, call.Command, report);
        }
        else
        {
            RendererFor(call).Show(report);
        }
    }

    private bool TryWrite(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            terminal.WriteErrorLine($"interlock: cannot write the report: {error.Message}");
            return false;
        }
    }
}
