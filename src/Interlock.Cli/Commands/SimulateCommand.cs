using System.CommandLine;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>The command <c>simulate</c>, which follows one run of a model.</summary>
internal sealed class SimulateCommand
{
    private readonly Option<string> _steps = Single("--steps", "N", "The most steps of a random run. Default: 200.");
    private readonly Option<string> _replay = Single(
        "--replay",
        "FILE",
        "Follow a saved trace or a generated controller's log, and say whether it is a run of the model."
    );
    private readonly Option<bool> _interactive = Flag("--interactive", "Choose each step.");
    private readonly CommonOptions _common;
    private readonly Func<ParseResult> _parsed;

    public SimulateCommand(CommonOptions common, Func<ParseResult> parsed)
    {
        _common = common;
        _parsed = parsed;
        Command = new("simulate", "Run it: at random, step by step, or along a saved trace.") { common.Models };
        Command.AddOptions(common.Seed, _steps, _interactive, _replay, common.Traces);

        Require(_steps, text => ParseInteger(text) >= 0, "a whole number");
        RejectReplayWith("--seed");
        RejectReplayWith("--steps");
        RejectReplayWith("--interactive");
    }

    public Command Command { get; }

    public bool IsInteractive => _parsed().GetValue(_interactive);

    public string? ReplayFile => _parsed().GetValue(_replay);

    public SimulateOptions Options =>
        new() { Seed = _common.GivenSeed, Steps = ParseInteger(_parsed().GetValue(_steps)) ?? DefaultSteps };

    private int DefaultSteps => IsInteractive ? int.MaxValue : new SimulateOptions().Steps;

    private void RejectReplayWith(string option) =>
        RejectIf(
            Command,
            call => call.Has("--replay") && call.Has(option),
            $"--replay follows its trace, so it cannot go with {option}"
        );
}
