using Interlock.Core.Text;
using Interlock.Output.Files;
using Interlock.Output.Models;

namespace Interlock.Output.Controllers;

/// <summary>Writes a controller in the language that a file's extension names.</summary>
internal static class ControllerFiles
{
    /// <summary><see cref="OutputGuard"/> knows a generated file by the start of this line.</summary>
    public const string Heading =
        "Interlock controller, format 1. It holds for the design as it was when this was written.";

    public static IReadOnlyList<string> Extensions { get; } = [".vhd", ".vhdl", ".smv", ".aag", ".aig", ".c", ".cs"];

    /// <summary>The comment that opens a generated file: the heading, and then the controller's legend.</summary>
    public static string Preamble(Controller controller, string commentMark)
    {
        var lines = controller.Legend.Prepend(Heading);
        return string.Join('\n', lines.Select(line => $"{commentMark} {string.Concat(line.Select(ForComment))}"));
    }

    public static void Write(string path, Controller controller)
    {
        OutputGuard.WithoutInputs.Allow(path);
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".vhd" or ".vhdl":
                AtomicFile.WriteText(path, output => VhdlController.Write(output, controller));
                break;
            case ".smv":
                AtomicFile.WriteText(path, output => SmvModule.Write(output, controller));
                break;
            case ".c":
                AtomicFile.WriteText(path, output => StepFunctions.WriteC(output, controller));
                break;
            case ".cs":
                AtomicFile.WriteText(path, output => StepFunctions.WriteCSharp(output, controller));
                break;
            case ".aag" when SyntcompFile.CanHold(controller):
                AtomicFile.WriteText(path, output => SyntcompFile.Write(output, controller));
                break;
            case ".aag" or ".aig":
                AigerFiles.WriteCircuit(path, new AigerCircuit(controller.ClosedLoop!.Value));
                break;
            default:
                string hint = $"let its name end in one of {string.Join(", ", Extensions)}";
                throw new InputException(
                    DiagnosticCode.BadCall,
                    null,
                    $"a controller cannot be written to '{path}'",
                    hint
                );
        }
    }

    /// <summary>Replaces whatever could end a comment or join two lines, such as C's trigraph <c>??/</c>.</summary>
    private static char ForComment(char letter) =>
        letter is >= ' ' and <= '~' and not ('\\' or '?' or '/') ? letter : '_';
}
