using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Output.Files;

namespace Interlock.Output.Models;

/// <summary>
/// Writes circuits, certificates and witnesses in the formats of the hardware model checking competition.
/// </summary>
internal static class AigerFiles
{
    public static bool IsCircuit(string path) => Path.GetExtension(path).ToLowerInvariant() is ".aig" or ".aag";

    public static void WriteCircuit(string path, AigerCircuit circuit)
    {
        bool isAscii = path.EndsWith(".aag", StringComparison.OrdinalIgnoreCase);
        AtomicFile.Write(path, stream => circuit.WriteTo(stream, binary: !isAscii));
    }

    /// <summary>
    /// Writes each certificate into a folder, or to a file. With several properties, each one's name goes into the
    /// file's.
    /// </summary>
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

    /// <exception cref="InputException">The model is not an AIGER file.</exception>
    public static void WriteWitnesses(string path, Report report, DesignInterface? designInterface)
    {
        if (designInterface is not AigerInterface design)
        {
            const string Hint = "'export' turns any circuit into one";
            throw new InputException(DiagnosticCode.BadCall, null, "--witness is for AIGER models", Hint);
        }

        AtomicFile.WriteText(path, output =>
        {
            foreach (var result in report.Results)
            {
                WriteWitness(output, result, design);
            }
        });
    }

    /// <summary>The status and the property, and for a failure the initial latches and all inputs.</summary>
    private static void WriteWitness(TextWriter output, PropertyResult result, AigerInterface design)
    {
        int status = result.Verdict switch
        {
            Verdict.Holds => 0,
            Verdict.Fails => 1,
            _ => 2,
        };
        output.WriteLine(status);
        output.WriteLine(design.Properties[result.Name]);
        if (result.Trace is { } trace)
        {
            output.WriteLine(BitsOf(trace.Steps[0], design.NumberedLatches!));
            foreach (var step in trace.Steps)
            {
                output.WriteLine(BitsOf(step, design.Inputs));
            }
        }

        output.WriteLine('.');
    }

    private static string BitsOf(TraceStep step, IReadOnlyList<string> names)
    {
        // A step works its values out each time that they are asked for.
        var values = step.Values;
        return string.Concat(names.Select(name => values.GetValueOrDefault(name) == "TRUE" ? '1' : '0'));
    }
}
