using System.CommandLine;
using Interlock.Output.Models;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>
/// The commands <c>explore</c> and <c>compare</c>. They see a model as a labelled transition system, and share the
/// options that hide its actions.
/// </summary>
internal sealed class ActionCommands
{
    /// <summary>The equivalences that a system can be minimised under.</summary>
    private static readonly OrderedDictionary<string, Relation> Bisimilarities = new()
    {
        ["strong"] = Relation.Strong,
        ["branching"] = Relation.Branching,
        ["divergence-branching"] = Relation.DivergenceBranching,
        ["weak"] = Relation.Weak,
    };

    private static readonly OrderedDictionary<string, Relation> Equivalences = new(Bisimilarities)
    {
        ["trace"] = Relation.Trace,
        ["weak-trace"] = Relation.WeakTrace,
    };

    private static readonly OrderedDictionary<string, Relation> Refinements = new()
    {
        ["simulation"] = Relation.SimulationRefinement,
        ["trace"] = Relation.TraceRefinement,
        ["weak-trace"] = Relation.WeakTraceRefinement,
        ["failures"] = Relation.FailuresRefinement,
    };

    private readonly Option<string> _reduce = Single(
        "--reduce",
        string.Join('|', Bisimilarities.Keys),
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
    private readonly Option<bool> _dropData = Flag("--drop-data", "Tell actions apart by their names alone.");
    private readonly Func<ParseResult> _parsed;

    public ActionCommands(CommonOptions common, Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Explore = new("explore", "How many states can be reached?") { common.Models };
        Explore.AddOptions(_reduce, _output, _hide, _keep, _dropData, _maxStates);
        Compare = new("compare", "Do two models behave the same, or does the first refine the second?")
        {
            common.Models,
        };
        Compare.AddOptions(_equivalence, _refines, _hide, _keep, _dropData, common.Traces);

        RequireOneOf(_reduce, Bisimilarities.Keys);
        RequireOneOf(_equivalence, Equivalences.Keys);
        RequireOneOf(_refines, Refinements.Keys);
        Require(
            _output,
            path => HasExtension(path, TransitionSystemFile.Extensions),
            "a file that ends in .aut or .dot"
        );
        Require(_maxStates, text => ParseInteger(text) > 0, "a whole number above 0");
        RejectIf(
            Compare,
            call =>
                call.GetResult(common.Models)?.Tokens.Count != 2 || call.Has("--equivalence") == call.Has("--refines"),
            "compare needs two models, and either --equivalence or --refines"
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
            MaxStates = ParseInteger(_parsed().GetValue(_maxStates)),
            Reduce = _parsed().GetValue(_reduce) is { } reduction ? Equivalences[reduction] : null,
            KeepSystem = SystemFile is not null,
            Hide = _parsed().Names(_hide),
            KeepActions = _parsed().Names(_keep),
            DropData = _parsed().GetValue(_dropData),
        };
}
