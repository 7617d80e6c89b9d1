using System.CommandLine;
using static Interlock.Cli.OptionKinds;
using static Interlock.Cli.OptionValues;

namespace Interlock.Cli;

/// <summary>The commands <c>explore</c> and <c>compare</c>.</summary>
internal sealed class ActionCommands
{
    private readonly Option<string> _reduce = Single(
        "--reduce",
        string.Join('|', Equivalences.Keys.Take(4)),
        "Minimise under this bisimilarity."
    );
    private readonly Option<string> _output = Single("-o", "FILE", "Write the states and steps, as .aut or .dot.");
    private readonly Option<string> _maxStates = Single(
        "--max-states",
        "N",
        "Stop once more states than this have been found."
    );
    private readonly Option<string> _equivalence = Single(
        "--equivalence",
        string.Join('|', Equivalences.Keys),
        "Do the two models behave the same?"
    );
    private readonly Option<string> _refines = Single(
        "--refines",
        string.Join('|', Refinements.Keys),
        "Does the first model refine the second?"
    );
    private readonly Option<string[]> _hide = Repeatable("--hide", "A,B", "Make these actions internal.");
    private readonly Option<string[]> _keep = Repeatable("--keep-actions", "A,B", "Make all other actions internal.");
    private readonly Option<bool> _dropData = new("--drop-data")
    {
        Description = "Tell actions apart by their names alone.",
    };
    private readonly Func<ParseResult> _parsed;

    public ActionCommands(Argument<string[]> models, Option traces, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Explore = new("explore", "How many states can be reached?")
        {
            models,
            _reduce,
            _output,
            _hide,
            _keep,
            _dropData,
            _maxStates,
        };
        Compare = new("compare", "Do two models behave the same, or does the first refine the second?")
        {
            models,
            _equivalence,
            _refines,
            _hide,
            _keep,
            _dropData,
            traces,
        };
        Require(_reduce, Equivalences.Keys.Take(4).Contains, string.Join(", ", Equivalences.Keys.Take(4)));
        Require(_equivalence, Equivalences.ContainsKey, string.Join(", ", Equivalences.Keys));
        Require(_refines, Refinements.ContainsKey, string.Join(", ", Refinements.Keys));
        Require(
            _output,
            text => Output.SystemFile.Extensions.Contains(Path.GetExtension(text).ToLowerInvariant()),
            "a file that ends in .aut or .dot"
        );
        Require(_maxStates, text => ParseWhole(text) > 0, "a whole number above 0");
        Compare.Validators.Add(result =>
            Demand(
                result,
                result.GetResult(models)?.Tokens.Count == 2
                    && Given(result, "--equivalence") != Given(result, "--refines"),
                "compare needs two models, and either --equivalence or --refines"
            )
        );
    }

    public Command Explore { get; }

    public Command Compare { get; }

    public string? SystemFile => _parsed().GetValue(_output);

    public Relation Relation =>
        _parsed().GetValue(_equivalence) is { } name ? Equivalences[name] : Refinements[_parsed().GetValue(_refines)!];

    public CheckOptions Options =>
        new()
        {
            MaxStates = ParseWhole(_parsed().GetValue(_maxStates)),
            Reduce = _parsed().GetValue(_reduce) is { } reduction ? Equivalences[reduction] : null,
            KeepSystem = SystemFile is not null,
            Hide = _parsed().Names(_hide),
            KeepActions = _parsed().Names(_keep),
            DropData = _parsed().GetValue(_dropData),
        };
}
