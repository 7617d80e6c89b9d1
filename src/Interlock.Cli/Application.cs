using System.CommandLine;
using System.CommandLine.Invocation;
using System.Diagnostics;
using Interlock.Core.Text;
using Interlock.Output;
using Interlock.Output.Controllers;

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

    public ExitCode Run(string[] arguments, CancellationToken interruption)
    {
        var clock = Stopwatch.StartNew();
        var call = new CommandLine(arguments);
        if (call.Parsed.Action is not (null or ParseErrorAction))
        {
            using var help = new StreamWriter(terminal.Output, leaveOpen: true);
            return (ExitCode)call.Parsed.Invoke(new InvocationConfiguration { Output = help });
        }

        Report report;
        ExitCode code;
        try
        {
            report = call.Parsed.Errors.Count > 0
                ? new Report { Diagnostics = [.. call.Parsed.Errors.Select(error => new Diagnostic(Severity.Error, DiagnosticCode.BadCall, null, error.Message, "see 'interlock --help'"))] }
                : Save(Answer(call, clock, interruption), call);
            code = ExitCodeOf(report, call);
        }
        catch (Exception bug)
        {
            string where = bug.TargetSite is { } method ? $" in {method.DeclaringType?.Name}.{method.Name}" : "";
            report = new Report { Diagnostics = [new Diagnostic(Severity.Error, DiagnosticCode.Internal, null, $"Interlock has a bug: {bug.Message} ({bug.GetType().Name}{where})", "no verdict is given; please report this with the model")] };
            code = ExitCode.Bug;
        }

        return Show(call, report with { Elapsed = clock.Elapsed }) ? code : ExitCode.BadInput;
    }

    private static ExitCode ExitCodeOf(Report report, CommandLine call)
    {
        bool Has(Severity severity) => report.Diagnostics.Any(diagnostic => diagnostic.Severity == severity);
        return Has(Severity.Error) ? ExitCode.BadInput
            : report.Results.Any(result => result.Verdict == Verdict.Fails) || (call.Strict && Has(Severity.Warning)) ? ExitCode.Fails
            : report.StoppedBy is not null || report.Results.Any(result => result.Verdict == Verdict.Unknown) ? ExitCode.Undecided
            : ExitCode.Holds;
    }

    private static Report Save(Report report, CommandLine call)
    {
        try
        {
            if (call.TraceFolder is { } folder)
            {
                TraceFiles.Write(folder, report);
            }

            if (call.OutputFile is { } path && report.System is not null)
            {
                SystemFile.Write(path, report.System);
            }

            if (call.OutputFile is { } file && report.Circuit is not null)
            {
                AigerFiles.WriteCircuit(file, report.Circuit);
            }

            if (report.Controller is { } controller)
            {
                Array.ForEach(call.Control.Files, file => ControllerFiles.Write(file, controller));
            }

            if (report.Schedule is { Table: not null } schedule)
            {
                Array.ForEach(call.Scheduling.Files, file => ScheduleFiles.Write(file, schedule));
            }

            if (report.Project is { } project)
            {
                ProjectFiles.Write(call.ProjectFolder!, project);
            }

            if (call.Control.ContractFile is { } vunit && report.Contract is not null)
            {
                AtomicFile.WriteText(vunit, writer => writer.Write(report.Contract));
            }

            if (call.CertificatePath is { } certificates)
            {
                AigerFiles.WriteCertificates(certificates, report);
            }

            if (call.WitnessFile is { } witnesses && report.Results.Count > 0)
            {
                AigerFiles.WriteWitnesses(witnesses, report, report.Harness);
            }

            return report;
        }
        catch (InputException error)
        {
            return report with { Project = null, Diagnostics = [.. report.Diagnostics, error.Diagnostic] };
        }
    }

    private Report Answer(CommandLine call, Stopwatch clock, CancellationToken interruption)
    {
        try
        {
            Model Load(string[] files) => files is [var only] && !File.Exists(only) && only.IndexOf(':', Math.Max(0, only.LastIndexOf('.'))) is var colon and > 1
                ? Model.Load([only[..colon]], call.LoadOptions with { Top = only[(colon + 1)..] }, interruption)
                : Model.Load(files, call.LoadOptions, interruption);
            var (model, other) = call.Command == "compare" ? (Load(call.Models[..1]), Load(call.Models[1..])) : (Load(call.Models), null);
            using var progress = terminal.ErrorIsScreen ? new ProgressLine(terminal, clock) : null;
            var options = call.CheckOptions with { Timeout = call.CheckOptions.Timeout - clock.Elapsed, Progress = progress };
            return call.Command switch
            {
                "explore" => model.Explore(options, interruption),
                "export" => model.Export(options.Timeout, interruption),
                "synth" => model.Synthesize(call.Control.Options, options, interruption),
                "assemble" => model.Assemble(options, interruption),
                "schedule" => model.Schedule(call.Scheduling.Options, options, interruption),
                "recover" => model.Recover(call.Scheduling.Options, options, interruption),
                "compare" => model.Compare(other!, call.Relation, options, interruption),
                "generate" => model.Generate(call.Environment, options.Timeout, interruption),
                "simulate" when call.ReplayFile is { } file => SourceText.Read(file) is var saved && Core.EventLog.IsOne(saved) ? model.ReplayLog(file, options, interruption) : model.Replay(SavedTrace.Read(saved), options.Timeout, interruption),
                "simulate" => model.Simulate(call.SimulateOptions with { Timeout = options.Timeout, Choose = call.IsInteractive ? new StepPrompt(terminal, interruption).Ask : null }, interruption),
                _ => model.Check(options, interruption),
            };
        }
        catch (InputException error)
        {
            return new Report { Diagnostics = [error.Diagnostic] };
        }
        catch (ModelException error)
        {
            return new Report { Diagnostics = error.Diagnostics };
        }
        catch (OperationCanceledException stopped)
        {
            return new Report { StoppedBy = $"{stopped.Message} while the model was being read" };
        }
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
                new TerminalReport(terminal).Show(report);
            }

            return true;
        }
        catch (IOException error)
        {
            terminal.Error.Write(System.Text.Encoding.UTF8.GetBytes($"interlock: cannot write the report: {error.Message}\n"));
            return false;
        }
    }
}
