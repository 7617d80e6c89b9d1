using System.CommandLine;
using Interlock.Output.Models;
using static Interlock.Cli.Commands.OptionRules;

namespace Interlock.Cli.Commands;

/// <summary>The commands that translate a model: <c>export</c> into AIGER, and <c>generate</c> into C#.</summary>
internal sealed class GenerationCommands
{
    private readonly Option<string> _circuit = new("-o")
    {
        HelpName = "FILE",
        Description = "The file to write, .aig or .aag.",
        Required = true,
    };
    private readonly Option<string> _project = new("-o")
    {
        HelpName = "DIR",
        Description = "The folder for the project.",
        Required = true,
    };
    private readonly Option<string[]> _environment = Repeatable(
        "--environment",
        "A,B",
        "The proctypes that model the plant. They are left out."
    );
    private readonly Func<ParseResult> _parsed;

    public GenerationCommands(CommonOptions common, PropertyOptions properties, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Export = new("export", "Write a circuit and its properties as AIGER.") { common.Models };
        Export.AddOptions([_circuit, properties.Names, .. properties.Formulas]);
        Generate = new("generate", "Write a program that runs this model as a controller.") { common.Models };
        Generate.AddOptions(_project, _environment);
        Require(_circuit, AigerFiles.IsCircuit, "a file that ends in .aig or .aag");
        Require(_project, OptionValues.IsPath, "a folder");
    }

    public Command Export { get; }

    public Command Generate { get; }

    public string? CircuitFile => _parsed().GetValue(_circuit);

    public string? ProjectFolder => _parsed().GetValue(_project);

    public string[] EnvironmentProctypes => _parsed().Names(_environment);
}
