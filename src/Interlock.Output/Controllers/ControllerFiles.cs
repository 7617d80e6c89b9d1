using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Output.Controllers;

/// <summary>Writes a controller in the language that a file's extension names.</summary>
internal static class ControllerFiles
{
    public const string Heading =
        "Interlock controller, format 1. It holds for the design as it was when this was written.";

    public static IReadOnlyList<string> Extensions { get; } = [".vhd", ".vhdl", ".smv", ".aag", ".aig", ".c", ".cs"];

    /// <summary>The opening comment, with nothing in it that could end one or join two lines.</summary>
    public static string Preamble(Controller controller, string comment) =>
        string.Join(
            '\n',
            controller
                .Legend.Prepend(Heading)
                .Select(line =>
                    $"{comment} {string.Concat(line.Select(letter => letter is >= ' ' and <= '~' and not ('\\' or '?' or '/') ? letter : '_'))}"
                )
        );

    public static void Write(string path, Controller controller)
    {
        OutputGuard.WithoutInputs.Allow(path);
        Action<TextWriter>? write = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".vhd" or ".vhdl" => output => new VhdlController(output, controller).Write(),
            ".smv" => output => SmvModule.Write(output, controller),
            ".c" => output => StepFunctions.WriteC(output, controller),
            ".cs" => output => StepFunctions.WriteCSharp(output, controller),
            ".aag"
                when controller is { Interface: AigerInterface { Lines: { } lines } names, Registers: 0 }
                    && !controller.Logic.Inputs.Any(pin => pin.IsRequest) => output =>
                SyntcompFile.Write(output, controller.Logic, names, lines.Value),
            ".aag" or ".aig" => null,
            _ => throw new InputException(
                DiagnosticCode.BadCall,
                null,
                $"a controller cannot be written to '{path}'",
                $"let its name end in one of {string.Join(", ", Extensions)}"
            ),
        };
        if (write is null)
        {
            AigerFiles.WriteCircuit(path, new AigerCircuit(controller.ClosedLoop!.Value));
            return;
        }

        AtomicFile.WriteText(path, write);
    }
}
