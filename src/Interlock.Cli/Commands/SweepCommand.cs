using System.CommandLine;
using Interlock.Core.Sweeps;
using Interlock.Core.Text;
using Interlock.Distribution;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>
/// The command <c>sweep</c>, which runs <c>check</c>, <c>schedule</c> or <c>synth --decide</c> for every combination
/// of some parameters' values. It takes those of their options that can change the answer.
/// </summary>
internal sealed class SweepCommand
{
    private readonly Option<string> _csv = Single("--csv", "FILE.csv", "Write the table for a spreadsheet.");
    private readonly Option<string> _journal = Single(
        "--journal",
        "FILE",
        "Where finished instances are kept. Default: in the user's cache folder."
    );
    private readonly Option<bool> _fresh = Flag("--fresh", "Take no answer from the journal.");
    private readonly Func<ParseResult> _parsed;

    public SweepCommand(CommonOptions common, Command[] swept, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Command = new("sweep", "Ask one question of every combination of -D NAME=1..8 and -D NAME=A,B.")
        {
            common.Models,
        };
        var borrowed = swept.SelectMany(command => command.Options).Where(option => JobOptions.Contains(option.Name));
        Command.AddOptions([_csv, _journal, _fresh, .. borrowed.Distinct()]);
        RequireFile(_csv, _journal);
    }

    /// <summary>The options that can change an answer, and that a job therefore takes along, besides -D.</summary>
    public static string[] JobOptions { get; } =
    [
        "--property",
        "--ctl",
        "--ltl",
        "--invariant",
        "--formula",
        "--fair",
        "--no-reduction",
        "--bitstate",
        "--seed",
        "--top",
        "--language",
        "--reset",
        "--engine",
        "--warning-effort",
        "--counterexamples",
        "--keep",
        "--reward",
        "--time",
        "--until",
        "--fault",
        "--decide",
        "--controllable",
        "--only-block",
        "--finish-transactions",
    ];

    public Command Command { get; }

    public string? CsvFile => _parsed().GetValue(_csv);

    public string? JournalFile => _parsed().GetValue(_journal);

    public bool IsFresh => _parsed().GetValue(_fresh);

    /// <summary>Reads a parameter's values from a list such as <c>1..3,8</c>.</summary>
    public static SweepParameter ParseParameter(string name, string list) =>
        new(name, [.. SplitList(list).SelectMany(item => ExpandRange(name, item)).Distinct()]);

    /// <summary>The command to sweep is the first word, or else follows from the options.</summary>
    public (string Command, string[] Models) SplitCommand(string[] words)
    {
        if (words is ["check" or "schedule" or "synth", _, ..])
        {
            return (words[0], words[1..]);
        }

        var call = _parsed().CommandResult;
        if (call.Has("--decide"))
        {
            return ("synth", words);
        }

        return (call.Has("--reward") || call.Has("--until") ? "schedule" : "check", words);
    }

    /// <summary>The numbers of <c>LOW..HIGH</c>; any other item as it is.</summary>
    private static IEnumerable<string> ExpandRange(string name, string item)
    {
        string[] ends = item.Split("..");
        if (ends.Length != 2 || ParseInteger(ends[0]) is not int low || ParseInteger(ends[1]) is not int high)
        {
            return [item];
        }

        if (high < low)
        {
            string message = $"-D {name}={item} has no values";
            throw new InputException(DiagnosticCode.BadCall, null, message, "write the lower end first");
        }

        // One value too many is enough for the sweep to refuse a huge range.
        int count = (int)Math.Min((long)high - low, Sweep.MaxInstances) + 1;
        return Enumerable.Range(low, count).Select(value => $"{value}");
    }
}
