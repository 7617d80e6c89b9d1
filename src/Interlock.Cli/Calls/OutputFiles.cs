using Interlock.Cli.Commands;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output.Controllers;
using Interlock.Output.Files;
using Interlock.Output.Json;
using Interlock.Output.JUnit;
using Interlock.Output.Models;
using Interlock.Output.Pages;
using Interlock.Output.Sweeps;
using Interlock.Output.Traces;

namespace Interlock.Cli.Calls;

/// <summary>Writes the files that a call asks for: traces, controllers, certificates, reports and the rest.</summary>
internal static class OutputFiles
{
    /// <summary>A report with the model's sources and picture, as a web page shows it.</summary>
    public static Page PageOf(Report report, string[] arguments, SourceFiles files)
    {
        var sources = files.Opened.Where(file => !file.Path.EndsWith(".svg", StringComparison.Ordinal)).ToList();

        // A picture that cannot be read is left out, so its error is dropped.
        string? scene = null;
        new DiagnosticBag().Attempt(() => scene = ReadScene(sources, files));
        return new Page(report, arguments, sources, scene);
    }

    /// <summary>Gives the report back, with an error added for a file that cannot be written.</summary>
    public static Report Save(Report report, CommandLine call, SourceFiles files, CancellationToken interruption)
    {
        var guard = OutputPaths.GuardFor(call, files);

        // The two reports come last, so that they show the errors of what was written before them.
        report = TrySave(report, () => SaveProducts(report, call, guard));
        List<string> written = [];
        report = TrySave(report, () => SaveControllers(report, call, guard, written, interruption));
        report = report with { WrittenFiles = written.Count > 0 ? written : null };
        if (call.Common.ReportFile is { } pageFile)
        {
            report = TrySave(report, () => SavePage(pageFile, report, call, files));
        }

        if (call.Common.JUnitFile is { } junitFile)
        {
            string suite = $"{call.Command} {Path.GetFileName(call.Models[0])}";
            bool isStrict = call.Common.IsStrict;
            report = TrySave(report, () => JUnitReport.Write(guard.Allow(junitFile), suite, report, isStrict));
        }

        return report;
    }

    private static Report TrySave(Report report, Action save)
    {
        try
        {
            save();
            return report;
        }
        catch (InputException error)
        {
            // With its project, the report would say that the project was written.
            return report with { Project = null, Diagnostics = [.. report.Diagnostics, error.Diagnostic] };
        }
        catch (LimitException limit)
        {
            return report with { StoppedBy = $"{LimitException.ReasonOf(limit)} while the code was being read back" };
        }
    }

    /// <summary>A model's picture has the name of one of its files, with the extension <c>.svg</c>.</summary>
    private static string? ReadScene(List<SourceText> sources, SourceFiles files)
    {
        string? path = sources.Select(file => Path.ChangeExtension(file.Path, ".svg")).FirstOrDefault(File.Exists);
        return path is null ? null : files.Read(path).Content;
    }

    private static void SavePage(string path, Report report, CommandLine call, SourceFiles files)
    {
        // Making the page reads the model's picture, so the guard comes after it.
        var page = PageOf(report, call.Arguments, files);
        OutputPaths.GuardFor(call, files).Allow(path);
        if (report.Sweep is null)
        {
            HtmlPage.WriteReport(path, page);
        }
        else
        {
            SweepFiles.WritePage(path, call.Arguments, report);
        }
    }

    private static void SaveProducts(Report report, CommandLine call, OutputGuard guard)
    {
        if (call.Sweep.CsvFile is { } csvFile && report.Sweep is not null)
        {
            SweepFiles.WriteCsv(guard.Allow(csvFile), report.Sweep);
        }

        if (call.Common.TraceFolder is { } folder)
        {
            new TraceFiles(folder, guard).Write(report);
        }

        SaveModels(report, call, guard);
        SaveCertificates(report, call, guard);
    }

    private static void SaveModels(Report report, CommandLine call, OutputGuard guard)
    {
        if (call.Actions.SystemFile is { } systemFile && report.System is not null)
        {
            TransitionSystemFile.Write(guard.Allow(systemFile), report.System);
        }

        if (call.Generation.CircuitFile is { } circuitFile && report.Circuit is not null)
        {
            AigerFiles.WriteCircuit(guard.Allow(circuitFile), report.Circuit);
        }
    }

    private static void SaveControllers(
        Report report,
        CommandLine call,
        OutputGuard guard,
        List<string> written,
        CancellationToken interruption
    )
    {
        // Reading code back counts towards the call's limits.
        Budget WhatIsLeft() =>
            new(call.CheckOptions.Timeout - report.Elapsed, call.CheckOptions.MemoryBytes, interruption);

        if (report.Controller is { } controller)
        {
            ControllerWriter writer = new(guard, WhatIsLeft());
            foreach (string file in call.Synthesis.Files)
            {
                written.AddRange(writer.Save(controller, file));
            }
        }

        if (report.Supervisor is { } supervisor)
        {
            var budget = WhatIsLeft();

            // The results say why there is no code.
            foreach (
                string file in call.Synthesis.Files.Where(file =>
                    supervisor.IsImplementable || !SupervisorFiles.IsCode(file)
                )
            )
            {
                written.AddRange(SupervisorSaving.Write(guard.Allow(file), supervisor, budget));
            }
        }

        if (report.Schedule is { Table: not null } schedule)
        {
            ControllerWriter writer = new(guard, WhatIsLeft());
            foreach (string file in call.Scheduling.Files)
            {
                written.AddRange(writer.Save(schedule, file));
            }
        }

        if (report.Project is { } project)
        {
            ProjectFiles.Write(call.Generation.ProjectFolder!, project);
        }

        if (call.Synthesis.ContractFile is { } contractFile && report.Contract is not null)
        {
            AtomicFile.WriteText(guard.Allow(contractFile), output => output.Write(report.Contract));
        }
    }

    private static void SaveCertificates(Report report, CommandLine call, OutputGuard guard)
    {
        if (call.Common.CertificatePath is { } path)
        {
            AigerFiles.WriteCertificates(path, report, guard);
            if (report.ScheduleCertificate is not null)
            {
                string file = Path.HasExtension(path) ? path : Path.Combine(path, "schedule.json");
                SavedEvidence.Write(guard.Allow(file), report.ScheduleCertificate);
            }
        }

        if (call.Checking.WitnessFile is { } witnessFile && report.Results.Count > 0)
        {
            AigerFiles.WriteWitnesses(guard.Allow(witnessFile), report, report.Interface);
        }
    }
}
