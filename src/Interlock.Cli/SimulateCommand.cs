using System.CommandLine;
using static Interlock.Cli.OptionKinds;
using static Interlock.Cli.OptionValues;

namespace Interlock.Cli;

/// <summary>The command <c>simulate</c>.</summary>
internal sealed class SimulateCommand
{
    private readonly Option<string> _steps = Single("--steps", "N", "The most steps of a random run. Default: 200.");
    private readonly Option<string> _replay = Single(
        "--replay",
        "FILE",
        "Follow a saved trace or a generated controller's log, and say whether it is a run of the model."
    );
    private readonly Option<bool> _interactive = new("--interactive") { Description = "Choose each step." };
    private readonly Option<string> _seed;
    private readonly Func<ParseResult> _parsed;

    public SimulateCommand(Argument<string[]> models, Option<string> seed, Option traces, Func<ParseResult> parsed)
    {
        (_seed, _parsed) = (seed, parsed);
        Command = new("simulate", "Run it: at random, step by step, or along a saved trace.")
        {
            models,
            seed,
            _steps,
            _interactive,
            _replay,
            traces,
        };
        Require(_steps, text => ParseWhole(text) >= 0, "a whole number");
        Array.ForEach(["--seed", "--steps", "--interactive"], other =>
            Command.Validators.Add(result =>
                Demand(
                    result,
                    !Given(result, "--replay") || !Given(result, other),
                    $"--replay follows its trace, so it cannot go with {other}"
                )
            )
        );
    }

    public Command Command { get; }

    public bool IsInteractive => _parsed().GetValue(_interactive);

    public string? ReplayFile => _parsed().GetValue(_replay);

    public SimulateOptions Options =>
        new()
        {
            Seed = ParseWhole(_parsed().GetValue(_seed)),
            Steps = ParseWhole(_parsed().GetValue(_steps))
                ?? (IsInteractive ? int.MaxValue : new SimulateOptions().Steps),
        };
}
