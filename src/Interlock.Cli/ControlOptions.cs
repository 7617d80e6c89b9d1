using System.CommandLine;
using Interlock.Output.Controllers;
using static Interlock.Cli.OptionKinds;

namespace Interlock.Cli;

/// <summary>The commands <c>synth</c> and <c>assemble</c>.</summary>
internal sealed class ControlOptions
{
    private readonly Option<string[]> _files = Repeatable(
        "-o",
        "FILE",
        $"Write the controller, as {string.Join(", ", ControllerFiles.Extensions)}."
    );
    private readonly Option<string> _contract = Single("-o", "FILE.psl", "Write the assembly's contract as a vunit.");
    private readonly Option<string[]> _controllable = Repeatable(
        "--controllable",
        "A,B",
        "The inputs to control, in order of priority."
    );
    private readonly Option<bool> _decide = new("--decide") { Description = "Only say whether a controller exists." };
    private readonly Option<bool> _suggest = new("--suggest")
    {
        Description = "List the smallest sets of inputs that suffice.",
    };
    private readonly Option<bool> _onlyBlock = new("--only-block")
    {
        Description = "A request may be held back, but never raised.",
    };
    private readonly Option<bool> _finish = new("--finish-transactions")
    {
        Description = "No request may be held back for ever.",
    };
    private readonly Option<string[]>[] _marks =
    [
        .. ((string[])["sensor", "data", "alarm"]).Select(role =>
            Repeatable($"--{role}", "A,B", $"Never suggest these {role} inputs.")
        ),
    ];
    private readonly Option<string[]> _properties;
    private readonly Func<ParseResult> _parsed;

    public ControlOptions(
        Argument<string[]> models,
        Option<string[]> properties,
        Option[] formulas,
        Option traces,
        Func<ParseResult> parsed
    )
    {
        (_properties, _parsed) = (properties, parsed);
        Synth = new("synth", "Write a controller that makes the properties hold.")
        {
            models,
            _files,
            _controllable,
            _decide,
            _suggest,
            _onlyBlock,
            _finish,
            properties,
            traces,
        };
        Assemble = new("assemble", "Do the components' assumptions and guarantees fit together?")
        {
            models,
            _contract,
            traces,
        };
        Array.ForEach([.. _marks, .. formulas], Synth.Add);
        Require(
            _files,
            text => ControllerFiles.Extensions.Contains(Path.GetExtension(text).ToLowerInvariant()),
            $"a file that ends in one of {string.Join(", ", ControllerFiles.Extensions)}"
        );
        RequireFile(_contract);
        Array.ForEach([_decide, _suggest], question =>
            Synth.Validators.Add(result =>
                Demand(
                    result,
                    !Given(result, "-o") || !Given(result, question.Name),
                    $"{question.Name} writes nothing, so it cannot go with -o"
                )
            )
        );
    }

    public Command Synth { get; }

    public Command Assemble { get; }

    public string[] Files => _parsed().All(_files);

    public string? ContractFile => _parsed().GetValue(_contract);

    public SynthesisOptions Options =>
        new()
        {
            Controllable = _parsed().Names(_controllable),
            Enforce = _parsed().All(_properties),
            OnlyBlock = _parsed().GetValue(_onlyBlock),
            FinishTransactions = _parsed().GetValue(_finish),
            DecideOnly = _parsed().GetValue(_decide),
            Suggest = _parsed().GetValue(_suggest),
            NeverSuggest = [.. _marks.SelectMany(_parsed().Names)],
        };
}
