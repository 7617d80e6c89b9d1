using System.CommandLine;
using System.CommandLine.Invocation;
using System.Diagnostics;
using Interlock.Core.Text;
using Interlock.Distribution;
using Interlock.Output;

namespace Interlock.Cli;

/// <summary>Runs one call: asks the library, and shows the answer. Whatever happens ends in a report and an exit code.</summary>
internal sealed class Application(Terminal terminal)
{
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
            return new Report { Diagnostics = [new Diagnostic(Severity.Error, DiagnosticCode.Internal, null, $"Interlock has a bug: {bug.Message} ({bug.GetType().Name}{where})", "no verdict is given; please report this with the model")] };
        }
    }

    public ExitCode Run(string[] arguments, CancellationToken interruption)
    {
        if (arguments is [WorkbenchWorker.Command])
        {
            new WorkbenchWorker(terminal, interruption).Run();
            return ExitCode.Holds;
        }

        if (arguments is [ErrandProcess.Command])
        {
            new ErrandChild(Errands.Answer, Errands.GoalOf).Run(Console.OpenStandardInput(), terminal.Output);
            return ExitCode.Holds;
        }

        var clock = Stopwatch.StartNew();
        var call = new CommandLine(arguments);
        if (call.Parsed.Action is not (null or ParseErrorAction))
        {
            using var help = new StreamWriter(terminal.Output, leaveOpen: true);
            return (ExitCode)call.Parsed.Invoke(new InvocationConfiguration { Output = help });
        }

        if (call is { Command: "serve", Parsed.Errors: [] })
        {
            return call.Serve.Run(call.Parsed, interruption);
        }

        var report = Shielded(() => call is { Command: "worker", Parsed.Errors: [] } ? Work(call, interruption) : Answer(call, clock, interruption));
        return Show(call, report with { Elapsed = clock.Elapsed }) ? ExitCodeOf(report, call) : ExitCode.BadInput;
    }

    private static ExitCode ExitCodeOf(Report report, CommandLine call)
    {
        bool Has(Severity severity) => report.Diagnostics.Any(diagnostic => diagnostic.Severity == severity);
        return report.Diagnostics.Any(diagnostic => diagnostic.Code == $"IL{(int)DiagnosticCode.Internal}") ? ExitCode.Bug
            : Has(Severity.Error) ? ExitCode.BadInput
            : report.Results.Any(result => result.Verdict == Verdict.Fails) || (call.Strict && Has(Severity.Warning)) ? ExitCode.Fails
            : report.StoppedBy is not null || report.Results.Any(result => result.Verdict == Verdict.Unknown) ? ExitCode.Undecided
            : ExitCode.Holds;
    }

    private Report Work(CommandLine call, CancellationToken interruption)
    {
        void Log(string line) => terminal.Tell($"{DateTime.Now:HH:mm:ss} {line}");
        DiagnosticBag problems = new();
        problems.Attempt(() => ClusterBackEnd.Installed.Work(call.Cluster.Address!, new WorkerSettings(call.Limits.OnThisMachine(), call.Cluster.Jobs, Log), interruption));
        return new Report { Diagnostics = problems.Items };
    }

    private Report Answer(CommandLine call, Stopwatch clock, CancellationToken interruption)
    {
        SourceFiles files = new();
        Report report;
        using (var progress = terminal.ErrorIsScreen ? new ProgressLine(terminal, clock) : null)
        {
            Question question = new(call, files, interruption) { Progress = progress, IsForPage = call.Parsed.Errors.Count == 0 && call.ReportFile is not null, Choose = call.Parsed.Errors.Count == 0 && call.IsInteractive ? new StepPrompt(terminal, interruption).Ask : null };
            report = question.Guarded(question.Answer);

            // Here, and not while the report is being shown, a bug in an explanation can still be reported.
            report.Results.Where(_ => !call.WantsJson).ToList().ForEach(result => _ = result.Trace?.Explanation);
        }

        return call.Parsed.Errors.Count > 0 ? report : Reporting.Save(report with { Elapsed = clock.Elapsed }, call, files);
    }

    private bool Show(CommandLine call, Report report)
    {
        try
        {
            if (call.WantsJson)
            {
                using var buffered = new BufferedStream(terminal.Output, 1 << 16);
                JsonReport.Write(buffered, call.Command, report);
            }
            else
            {
                new TerminalReport(terminal) { Unfolds = call.ShowsFullTraces }.Show(report);
            }

            return true;
        }
        catch (IOException error)
        {
            terminal.Tell($"interlock: cannot write the report: {error.Message}");
            return false;
        }
    }
}
