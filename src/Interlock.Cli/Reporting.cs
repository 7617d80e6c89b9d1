using Interlock.Core.Text;
using Interlock.Output;
using Interlock.Output.Controllers;
using Interlock.Output.Pages;
using Interlock.Output.Sweeps;

namespace Interlock.Cli;

/// <summary>Writes the files that a call asks for.</summary>
internal static class Reporting
{
    /// <summary>A picture has the name of one of the model's files, with the extension <c>.svg</c>.</summary>
    public static Page PageOf(Report report, string[] arguments, SourceFiles files)
    {
        List<SourceText> sources = [.. files.Opened.Where(file => !file.Path.EndsWith(".svg", StringComparison.Ordinal))];
        string? scene = null;
        new DiagnosticBag().Attempt(() => scene = sources.Select(file => Path.ChangeExtension(file.Path, ".svg")).FirstOrDefault(File.Exists) is { } path ? files.Read(path).Content : null);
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

        Attempt(() => SaveProducts(report, call));
        if (call.ReportFile is { } page)
        {
            Attempt(report.Sweep is null ? () => HtmlPage.WriteReport(page, PageOf(report, call.Arguments, files)) : () => SweepFiles.WritePage(page, call.Arguments, report));
        }

        if (call.JUnitFile is { } tests)
        {
            Attempt(() => JUnitReport.Write(tests, $"{call.Command} {Path.GetFileName(call.Models[0])}", report, call.Strict));
        }

        return report;
    }

    private static void SaveProducts(Report report, CommandLine call)
    {
        if (call.Sweep.CsvFile is { } sheet && report.Sweep is not null)
        {
            SweepFiles.WriteCsv(sheet, report.Sweep);
        }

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

        if (call.CertificatePath is { } proof && report.ScheduleCertificate is not null)
        {
            SavedEvidence.Write(Path.HasExtension(proof) ? proof : Path.Combine(proof, "schedule.json"), report.ScheduleCertificate);
        }

        if (call.WitnessFile is { } witnesses && report.Results.Count > 0)
        {
            AigerFiles.WriteWitnesses(witnesses, report, report.Harness);
        }
    }
}
