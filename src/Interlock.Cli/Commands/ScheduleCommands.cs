using System.CommandLine;
using Interlock.Output.Controllers;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>
/// The commands <c>schedule</c>, which finds the cycle with the best throughput, and <c>recover</c>, which finds the
/// ways back to it after faults.
/// </summary>
internal sealed class ScheduleCommands
{
    private readonly Option<string> _keep = Single("--keep", "E", "What must stay true.");
    private readonly Option<string> _reward = Single("--reward", "E", "What a step earns.");
    private readonly Option<string> _time = Single("--time", "E", "How long a step takes. Default: 1.");
    private readonly Option<string> _until = Single(
        "--until",
        "E",
        "Find the quickest way to these states, in place of a cycle."
    );
    private readonly Option<string> _cost = Single(
        "--cost",
        "E",
        "What a step costs in a recovery. Default: its time."
    );
    private readonly Option<string> _furtherFaults = Single(
        "--faults",
        "N",
        "How many further faults may strike during a recovery. Default: 0."
    );
    private readonly Option<string[]> _faults = Repeatable(
        "--fault",
        "E",
        "The steps that the controller does not choose: a condition, or the name of some processes."
    );
    private readonly Option<string[]> _controllable = Repeatable(
        "--controllable",
        "A,B",
        "The inputs that keep their planned values when a fault strikes."
    );
    private readonly Option<string[]> _show = Repeatable(
        "--show",
        "A,B",
        "The columns: variables, arrays or expressions. Default: all variables."
    );
    private readonly Option<string[]> _files = Repeatable(
        "-o",
        "FILE",
        $"Write a rule for each state, as {string.Join(", ", ScheduleFiles.Extensions)}."
    );
    private readonly Func<ParseResult> _parsed;

    public ScheduleCommands(CommonOptions common, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Schedule = new("schedule", "Which endless run earns the most reward per unit of time?") { common.Models };
        Schedule.AddOptions([.. Objective, _show, _files, common.Traces, common.Certificate]);
        Recover = new("recover", "What is the cheapest way back to that cycle after each fault?") { common.Models };
        Recover.AddOptions(_keep, _reward, _time, _faults, _furtherFaults, _cost);
        Recover.AddOptions(_controllable, _show, _files, common.Traces);

        RequireExtension(_files, ScheduleFiles.Extensions);
        Require(_furtherFaults, text => ParseInteger(text) >= 0, "a whole number");
    }

    public Command Schedule { get; }

    public Command Recover { get; }

    /// <summary>The options that say what a schedule is to achieve.</summary>
    public Option[] Objective => [_keep, _reward, _time, _until, _faults];

    public string[] Files => _parsed().All(_files);

    public ScheduleOptions Options =>
        new()
        {
            Keep = _parsed().GetValue(_keep),
            Reward = _parsed().GetValue(_reward),
            Time = _parsed().GetValue(_time),
            Until = _parsed().GetValue(_until),
            Cost = _parsed().GetValue(_cost),
            Faults = [.. _parsed().All(_faults).SelectMany(SplitList)],
            FurtherFaults = ParseInteger(_parsed().GetValue(_furtherFaults)) ?? 0,
            Controllable = _parsed().Names(_controllable),
            Show = [.. _parsed().All(_show).SelectMany(SplitList)],
        };
}
