using Interlock.Core.Text;
using Interlock.Output.Controllers.Printing;
using Interlock.Output.Files;
using Interlock.Output.Models;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes a controller in C, C# or AIGER. VHDL and SMV are read back before they are saved, which takes the front ends,
/// so the library does that.
/// </summary>
internal static class ControllerFiles
{
    /// <summary>The comment of an AIGER file. <see cref="OutputGuard"/> knows a generated file by its start.</summary>
    public const string Heading =
        "Interlock controller, format 1. It holds for the design as it was when this was written.";

    public static IReadOnlyList<string> Extensions { get; } = [".vhd", ".vhdl", ".smv", ".aag", ".aig", ".c", ".cs"];

    /// <summary>Gives the paths of the files that it has written.</summary>
    public static List<string> Write(string path, Controller controller)
    {
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".c":
                return WriteC(path, new CController(controller));
            case ".cs":
                AtomicFile.WriteText(path, output => output.Write(CSharpController.Text(controller)));
                break;
            case ".aag" when SyntcompFile.CanHold(controller):
                AtomicFile.WriteText(path, output => SyntcompFile.Write(output, controller));
                break;
            case ".aag" or ".aig":
                AigerFiles.WriteCircuit(path, new AigerCircuit(controller.ClosedLoop!.Value));
                break;
            default:
                string message = $"a controller cannot be written to '{path}'";
                string hint = $"let its name end in one of {string.Join(", ", Extensions)}";
                throw new InputException(DiagnosticCode.BadCall, null, message, hint);
        }

        return [path];
    }

    private static List<string> WriteC(string path, CController code)
    {
        string? header = CHeaderFile.PathFor(path);
        AtomicFile.WriteText(path, output => output.Write(code.SourceFile(Path.GetFileName(header))));
        if (header is null)
        {
            return [path];
        }

        AtomicFile.WriteText(header, output => output.Write(code.HeaderFile()));
        return [path, header];
    }
}
