using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Output;

/// <summary>Writes circuits, certificates and witnesses as the hardware model checking competition has them.</summary>
internal static class AigerFiles
{
    public static bool IsCircuit(string path) => Path.GetExtension(path).ToLowerInvariant() is ".aig" or ".aag";

    public static void WriteCircuit(string path, AigerCircuit circuit) =>
        AtomicFile.Write(path, stream =>
            circuit.WriteTo(stream, binary: !path.EndsWith(".aag", StringComparison.OrdinalIgnoreCase))
        );

    /// <summary>Writes to a folder, or to a file. With several properties, each one's name goes into the file's.</summary>
    public static void WriteCertificates(string path, Report report, OutputGuard guard)
    {
        FileNames names = new();
        foreach (var result in report.Results.Where(result => result.Certificate is not null))
        {
            string name = names.For(result.Name);
            string target = path;
            if (!IsCircuit(path))
            {
                target = Path.Combine(path, name + ".aig");
            }
            else if (report.Results.Count > 1)
            {
                target = Path.ChangeExtension(path, name + Path.GetExtension(path));
            }

            WriteCircuit(guard.Allow(target), result.Certificate!);
        }
    }

    /// <summary>For each property its status and index and, if it fails, the latches at the start and the inputs of each step.</summary>
    public static void WriteWitnesses(string path, Report report, DesignInterface? designInterface)
    {
        var file =
            designInterface as AigerInterface
            ?? throw new InputException(
                DiagnosticCode.BadCall,
                null,
                "--witness is for AIGER models",
                "'export' turns any circuit into one"
            );
        static string Bits(TraceStep step, IReadOnlyList<string> names) =>
            step.Values is var values
                ? string.Concat(names.Select(name => values.GetValueOrDefault(name) == "TRUE" ? '1' : '0'))
                : "";
        AtomicFile.WriteText(path, writer =>
        {
            foreach (var result in report.Results)
            {
                writer.WriteLine(
                    $"{result.Verdict switch { Verdict.Holds => 0, Verdict.Fails => 1, _ => 2 }}\n{file.Properties[result.Name]}"
                );
                result
                    .Trace?.Steps.Select(step => Bits(step, file.Inputs))
                    .Prepend(Bits(result.Trace.Steps[0], file.NumberedLatches!))
                    .ToList()
                    .ForEach(writer.WriteLine);
                writer.WriteLine('.');
            }
        });
    }
}
