using System.CommandLine;
using System.CommandLine.Parsing;
using Interlock.Core.Text;

namespace Interlock.Cli.Commands;

/// <summary>
/// What helps to use the tool: the commands <c>examples</c> and <c>completion</c>, an example for each command's help,
/// and hints for a mistyped command.
/// </summary>
internal sealed class HelpCommands
{
    /// <summary>A shorter word is too often the start of a command by chance.</summary>
    private const int MinAbbreviationLength = 3;

    private const string HoistObjective =
        "examples/hoist/hoist.smv --keep safe --reward hoist.delivers --time hoist.duration --fault hoist.stalls";

    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "Where to put them.",
        DefaultValueFactory = _ => "examples",
    };
    private readonly Argument<string> _shell = new("SHELL") { Description = "bash, zsh or fish." };

    public HelpCommands()
    {
        Examples = new("examples", "Copy the example models out.") { _folder };
        Completion = new("completion", "Print a script that completes commands and options in a shell.") { _shell };
        _shell.AcceptOnlyFromAmong("bash", "zsh", "fish");
        _folder.Validators.Add(RejectOptionsAsFolder);
    }

    public Command Examples { get; }

    public Command Completion { get; }

    /// <summary>The arguments of a call of a command, in the folder where <c>examples</c> was run.</summary>
    public static string ExampleOf(string? command) =>
        command switch
        {
            "check" => "check examples/level-crossing/crossing.smv -D WAIT=0",
            "explore" => "explore examples/handover/handover.pml",
            "compare" => "compare examples/production-cell/level4.pml examples/production-cell/level3.pml "
                + "--refines weak-trace --hide arrived,motor,sensor",
            "synth" => "synth examples/five-states/five_states.smv --controllable go -o controller.vhd",
            "assemble" => "assemble examples/train-door/door.vhd examples/train-door/gap.vhd "
                + "examples/train-door/authorization.vhd examples/train-door/passenger_access.vhd",
            "schedule" => $"schedule {HoistObjective}",
            "recover" => $"recover {HoistObjective} --controllable hoist.order",
            "recheck" => "recheck examples/level-crossing/crossing.smv -D WAIT=0 --evidence traces",
            "generate" => "generate examples/production-cell/level4.pml --environment Plant -o controller",
            "simulate" => "simulate examples/handover/handover.pml --seed 1",
            "export" => "export examples/press/press.vhd -o press.aig",
            "sweep" => "sweep examples/level-crossing/crossing.smv -D WAIT=0..2",
            "worker" => "worker --cluster localhost:6379 --memory 8G",
            "serve" => "serve examples",
            "completion" => "completion bash >> ~/.bashrc",
            _ => "examples",
        };

    /// <summary>No words at all, <c>help</c> and <c>help COMMAND</c> ask for what <c>--help</c> gives.</summary>
    public static string[] WithHelpAsOption(string[] arguments) =>
        arguments switch
        {
            [] or ["help"] or ["help", "help"] => ["--help"],
            ["help", .. var rest] => [.. rest, "--help"],
            _ => arguments,
        };

    /// <summary>The error for a first word that is neither a command nor an option; null if it is one.</summary>
    public static Diagnostic? UnknownCommand(string word, string[] commands)
    {
        if (word.StartsWith('-') || word is "/?" or "/h" || commands.Contains(word))
        {
            return null;
        }

        string hint = HintFor(word, commands);
        return new Diagnostic(Severity.Error, DiagnosticCode.BadCall, null, $"there is no command '{word}'", hint);
    }

    public string ExamplesFolder(ParseResult parsed) => parsed.GetRequiredValue(_folder);

    public string Script(ParseResult parsed) =>
        CompletionScript.For(parsed.GetRequiredValue(_shell), parsed.RootCommandResult.Command.Subcommands);

    private static void RejectOptionsAsFolder(ArgumentResult folder)
    {
        foreach (var token in folder.Tokens.Where(token => token.Value is "" or ['-', ..]))
        {
            folder.AddError($"'{token.Value}' is not a folder's name");
        }
    }

    private static string HintFor(string word, string[] commands)
    {
        if (FrontEnds.IsModel(word))
        {
            return $"did you mean 'interlock check {word}'?";
        }

        if (Spelling.Suggest(word, [.. commands, "help"]) is { } suggestion)
        {
            return suggestion;
        }

        if (word.Length >= MinAbbreviationLength && Array.Find(commands, name => Resembles(word, name)) is { } command)
        {
            return $"did you mean '{command}'?";
        }

        return $"the commands are {string.Join(", ", commands)}";
    }

    /// <summary>One is the start of the other, as with "sim" or "synthesize".</summary>
    private static bool Resembles(string word, string command) =>
        command.StartsWith(word, StringComparison.OrdinalIgnoreCase)
        || word.StartsWith(command, StringComparison.OrdinalIgnoreCase);
}
