using System.CommandLine;
using Interlock.Core.Sweeps;
using Interlock.Distribution;
using static Interlock.Cli.OptionKinds;
using static Interlock.Cli.OptionValues;

namespace Interlock.Cli;

/// <summary>The command <c>sweep</c>. It takes those options of <c>check</c>, <c>schedule</c> and <c>synth</c> that shape their questions.</summary>
internal sealed class SweepCommand
{
    private readonly Option<string> _csv = Single("--csv", "FILE.csv", "Write the table for a spreadsheet.");
    private readonly Option<string> _journal = Single(
        "--journal",
        "FILE",
        "Where finished instances are kept. Default: in the user's cache folder."
    );
    private readonly Option<bool> _fresh = new("--fresh") { Description = "Take no answer from the journal." };
    private readonly Func<ParseResult> _parsed;

    public SweepCommand(Argument<string[]> models, Command[] asked, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Command = new("sweep", "Ask one question of every combination of -D NAME=1..8 and -D NAME=A,B.")
        {
            models,
            _csv,
            _journal,
            _fresh,
        };
        asked
            .SelectMany(command => command.Options)
            .Where(option => Shaping.Contains(option.Name))
            .Distinct()
            .ToList()
            .ForEach(Command.Add);
        Array.ForEach([_csv, _journal], RequireFile);
    }

    /// <summary>The options that an errand takes along, besides the definitions.</summary>
    public static string[] Shaping { get; } =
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

    /// <summary>The question and the model's files. The question is the first word, or else follows from the options.</summary>
    public (string Command, string[] Models) Split(string[] words) =>
        words is [("check" or "schedule" or "synth") and var named, _, ..]
            ? (named, words[1..])
            : (
                Given(_parsed().CommandResult, "--decide") ? "synth"
                : Given(_parsed().CommandResult, "--reward") || Given(_parsed().CommandResult, "--until") ? "schedule"
                : "check",
                words
            );

    /// <summary>Reads lists such as <c>1..3,8</c>.</summary>
    public static SweepParameter ParameterOf(string name, string list) =>
        new(
            name,
            [
                .. Items(list)
                    .SelectMany(item =>
                        item.Split("..") is [var from, var to]
                        && (ParseWhole(from), ParseWhole(to)) is (int low, int high)
                            ? high >= low
                                ? Enumerable
                                    .Range(low, (int)Math.Min((long)high - low, Sweep.MaxInstances) + 1)
                                    .Select(value => $"{value}")
                                : throw new Core.Text.InputException(
                                    Core.Text.DiagnosticCode.BadCall,
                                    null,
                                    $"-D {name}={item} has no values",
                                    "write the lower end first"
                                )
                            : [item]
                    )
                    .Distinct(),
            ]
        );
}
