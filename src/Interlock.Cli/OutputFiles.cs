using Interlock.Core.Text;
using Interlock.Output;
using Interlock.Output.Controllers;
using Interlock.Output.Pages;
using Interlock.Output.Sweeps;

namespace Interlock.Cli;

/// <summary>Writes the files that a call asks for.</summary>
internal static class OutputFiles
{
    /// <summary>A picture has the name of one of the model's files, with the extension <c>.svg</c>.</summary>
    public static Page PageOf(Report report, string[] arguments, SourceFiles files)
    {
        List<SourceText> sources =
        [
            .. files.Opened.Where(file => !file.Path.EndsWith(".svg", StringComparison.Ordinal)),
        ];
        string? scene = null;
        new DiagnosticBag().Attempt(() =>
            scene = sources.Select(file => Path.ChangeExtension(file.Path, ".svg")).FirstOrDefault(File.Exists)
                is { } path
                ? files.Read(path).Content
                : null
        );
        return new Page(report, arguments, sources, scene);
    }

    /// <summary>A file that cannot be written adds an error to the report.</summary>
    public static Report Save(Report report, CommandLine call, SourceFiles files)
    {
        void Attempt(Action write)
        {
            try
            {
                write();
            }
            catch (InputException error)
            {
                report = report with { Project = null, Diagnostics = [.. report.Diagnostics, error.Diagnostic] };
            }
        }

        var guard = OutputPaths.GuardFor(call, files);
        Attempt(() => SaveProducts(report, call, guard));
        if (call.ReportFile is { } page)
        {
            Attempt(() => SavePage(page, report, call, files));
        }

        if (call.JUnitFile is { } tests)
        {
            Attempt(() =>
                JUnitReport.Write(
                    guard.Allow(tests),
                    $"{call.Command} {Path.GetFileName(call.Models[0])}",
                    report,
                    call.Strict
                )
            );
        }

        return report;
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
        if (call.Sweep.CsvFile is { } sheet && report.Sweep is not null)
        {
            SweepFiles.WriteCsv(guard.Allow(sheet), report.Sweep);
        }

        if (call.TraceFolder is { } folder)
        {
            new TraceFiles(folder, guard).Write(report);
        }

        if (call.OutputFile is { } path && report.System is not null)
        {
            SystemFile.Write(guard.Allow(path), report.System);
        }

        if (call.OutputFile is { } file && report.Circuit is not null)
        {
            AigerFiles.WriteCircuit(guard.Allow(file), report.Circuit);
        }

        if (report.Controller is { } controller)
        {
            Array.ForEach(call.Control.Files, file => ControllerFiles.Write(guard.Allow(file), controller));
        }

        if (report.Schedule is { Table: not null } schedule)
        {
            Array.ForEach(call.Scheduling.Files, file => ScheduleFiles.Write(guard.Allow(file), schedule));
        }

        if (report.Project is { } project)
        {
            ProjectFiles.Write(call.ProjectFolder!, project);
        }

        if (call.Control.ContractFile is { } vunit && report.Contract is not null)
        {
            AtomicFile.WriteText(guard.Allow(vunit), writer => writer.Write(report.Contract));
        }

        if (call.CertificatePath is { } certificates)
        {
            AigerFiles.WriteCertificates(certificates, report, guard);
        }

        if (call.CertificatePath is { } proof && report.ScheduleCertificate is not null)
        {
            string target = Path.HasExtension(proof) ? proof : Path.Combine(proof, "schedule.json");
            SavedEvidence.Write(guard.Allow(target), report.ScheduleCertificate);
        }

        if (call.WitnessFile is { } witnesses && report.Results.Count > 0)
        {
            AigerFiles.WriteWitnesses(guard.Allow(witnesses), report, report.Interface);
        }
    }
}
