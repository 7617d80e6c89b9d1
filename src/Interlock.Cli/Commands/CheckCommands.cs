using System.CommandLine;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>The commands <c>check</c>, which decides properties, and <c>recheck</c>, which tests evidence.</summary>
internal sealed class CheckCommands
{
    /// <summary>It multiplies an amount of work, which must still fit 64 bits.</summary>
    private const double MaxWarningEffort = 1e9;

    private readonly Option<bool> _fair = Flag("--fair", "Promela: weak fairness among processes.");
    private readonly Option<bool> _noReduction = Flag("--no-reduction", "Search every order of steps.");
    private readonly Option<bool> _bitstate = Flag(
        "--bitstate",
        "Promela: search more states than fit. It can refute, but never prove."
    );
    private readonly Option<string> _witness = Single(
        "--witness",
        "FILE",
        "AIGER: write the verdicts and counterexamples in the competition's format."
    );
    private readonly Option<string> _counterexamples = Single(
        "--counterexamples",
        "N",
        "Processes: go on after a failure, and give up to N runs for each safety property."
    );
    private readonly Option<string> _warningEffort = Single(
        "--warning-effort",
        "FACTOR",
        "Circuits: let the search for warnings do this many times its usual work."
    );
    private readonly Option<string[]> _evidence = new("--evidence")
    {
        HelpName = "FILE|DIR",
        Description = "A trace, a JSON report or a certificate. Repeatable.",
        Required = true,
    };
    private readonly Func<ParseResult> _parsed;

    public CheckCommands(
        CommonOptions common,
        PropertyOptions properties,
        Option[] scheduleObjective,
        Func<ParseResult> parsed
    )
    {
        _parsed = parsed;
        Option[] whatToCheck = [properties.Names, .. properties.Formulas, properties.FormulaFiles, _fair];

        Check = new("check", "Do the properties hold? If not, show a run.") { common.Models };
        Check.AddOptions([.. whatToCheck, _noReduction, _bitstate, common.Seed]);
        Check.AddOptions(common.Traces, common.Certificate, _witness, _counterexamples, _warningEffort);

        Recheck = new("recheck", "Does saved evidence fit this model? No search is made.") { common.Models };
        Recheck.AddOptions([_evidence, .. whatToCheck, .. scheduleObjective]);

        RequireFile(_witness);
        Require(_counterexamples, text => ParseInteger(text) > 0, "a whole number above 0");
        Require(_warningEffort, text => ParsePositive(text) <= MaxWarningEffort, "a number above 0");
    }

    public Command Check { get; }

    public Command Recheck { get; }

    public string[] Evidence => _parsed().All(_evidence);

    public string? WitnessFile => _parsed().GetValue(_witness);

    public CheckOptions ApplyTo(CheckOptions options) =>
        options with
        {
            WeakFairness = _parsed().GetValue(_fair),
            PartialOrderReduction = !_parsed().GetValue(_noReduction),
            Bitstate = _parsed().GetValue(_bitstate),
            WarningEffort = ParsePositive(_parsed().GetValue(_warningEffort)) ?? 1,
            MaxCounterexamples = ParseInteger(_parsed().GetValue(_counterexamples)),
        };
}
