using Interlock.Cli.Commands;
using Interlock.Distribution;

namespace Interlock.Tests.Cli;

/// <summary>What helps a newcomer: the help and its examples, suggestions for typos, and completion.</summary>
public sealed class GuidanceTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Commands =>
        [.. CommandLine.Parse([]).Parsed.RootCommandResult.Command.Subcommands.Select(command => command.Name)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Commands))]
    public void Each_command_has_an_example_that_works_on_a_copy_of_the_examples(string command)
    {
        List<string> words = [.. ExampleInHelpOf(command).Split(' ')];
        Assert.Equal(command, words[0]);

        // The parser demands that the folder to serve exists.
        var parsed = words.Select(word => word == "examples" && command == "serve" ? _scratch.Folder : word);
        Assert.Empty(CommandLine.Parse([.. parsed]).Parsed.Errors);
        if (command is "serve" or "worker" or "completion")
        {
            return;
        }

        Call.Run("examples", Path.Combine(_scratch.Folder, "examples"));
        if (command == "recheck")
        {
            string crossing = Repository.File("examples/level-crossing/crossing.smv");
            Call.Run("check", crossing, "-D", "WAIT=0", "--traces", Path.Combine(_scratch.Folder, "traces"));
        }
        else if (command == "sweep")
        {
            words.AddRange("--journal", "journal");
        }

        // The example's paths are relative, so it runs in a process of its own, in the scratch folder.
        string printed = ReferenceTool.Run(ToolProcess.Tool[0], _scratch.Folder, [ToolProcess.Tool[1], .. words]);
        Assert.DoesNotContain("error IL", printed);
    }

    [Fact]
    public void Help_is_a_command_too()
    {
        Assert.Equal(Call.Run("--help"), Call.Run("help"));
        Assert.Equal(Call.Run("synth", "--help"), Call.Run("help", "synth"));
    }

    [Theory]
    [InlineData("chek m.smv", "did you mean 'check'?")]
    [InlineData("help simualte", "did you mean 'simulate'?")]
    [InlineData("synthesize m.smv --help", "did you mean 'synth'?")]
    [InlineData("hlep", "did you mean 'help'?")]
    [InlineData("door.smv", "did you mean 'interlock check door.smv'?")]
    [InlineData("prove", "the commands are check, explore,")]
    public void A_mistyped_command_gets_one_error_with_a_suggestion(string words, string hint)
    {
        var call = Call.Run([.. words.Split(' '), "--json"]);
        Assert.Equal(2, call.ExitCode);
        Assert.Contains(hint, (string)Assert.Single(call.Json["diagnostics"]!.AsArray())!["message"]!);
    }

    [Fact]
    public void The_examples_are_not_copied_over_changed_ones()
    {
        Assert.Equal(0, Call.Run("examples", _scratch.Folder).ExitCode);
        Assert.Equal(
            File.ReadAllText(Repository.File("examples/hoist/hoist.smv")),
            File.ReadAllText(Path.Combine(_scratch.Folder, "hoist", "hoist.smv"))
        );
        string changed = _scratch.Write("hoist/hoist.smv", "mine");
        Assert.Equal(2, Call.Run("examples", _scratch.Folder).ExitCode);
        Assert.Equal("mine", File.ReadAllText(changed));
    }

    [NeedsTool("bash")]
    public void Bash_completes_commands_options_and_values()
    {
        _scratch.Write("completion", Call.Run("completion", "bash").Output);
        string Offered(string line)
        {
            string script = $$"""
                source ./completion
                COMP_WORDS=({{line}})
                COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                _interlock
                echo ${COMPREPLY[@]}
                """;
            return ReferenceTool.Run("bash", _scratch.Folder, "-c", script).Trim();
        }

        Assert.Equal("recover recheck", Offered("interlock rec"));
        Assert.Equal("--timeout", Offered("interlock check m.smv --ti"));
        Assert.Equal("sat", Offered("interlock check m.smv --engine s"));
        Assert.Equal("", Offered("interlock check m"));
    }

    /// <summary>The arguments of the example at the end of a command's help, without a redirection.</summary>
    private static string ExampleInHelpOf(string command)
    {
        string example = Call.Run(command, "--help").Output.Split("Example:\n  interlock ")[1];
        return example.Split(" >>")[0].Trim();
    }
}
