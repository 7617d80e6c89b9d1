using System.CommandLine;
using Interlock.Output.Controllers;
using static Interlock.Cli.Commands.OptionRules;

namespace Interlock.Cli.Commands;

/// <summary>
/// The commands <c>synth</c>, which makes a controller, and <c>assemble</c>, which checks components' contracts.
/// </summary>
internal sealed class SynthesisCommands
{
    private readonly Option<string[]> _files = Repeatable(
        "-o",
        "FILE",
        $"Write the controller, as {string.Join(", ", ControllerFiles.Extensions)}, or for CIF as .cif."
    );
    private readonly Option<string> _contract = Single("-o", "FILE.psl", "Write the assembly's contract as a vunit.");
    private readonly Option<string[]> _controllable = Repeatable(
        "--controllable",
        "A,B",
        "The inputs to control, in order of priority."
    );
    private readonly Option<string[]> _marked = Repeatable(
        "--marked",
        "E",
        "Also keep these states within reach, as AG EF E does."
    );
    private readonly Option<bool> _drive = Flag("--drive", "The controller sets the inputs itself, with no requests.");
    private readonly Option<bool> _decide = Flag("--decide", "Only say whether a controller exists.");
    private readonly Option<bool> _suggest = Flag("--suggest", "List the smallest sets of inputs that suffice.");
    private readonly Option<bool> _onlyBlock = Flag("--only-block", "A request may be held back, but never raised.");
    private readonly Option<bool> _finish = Flag("--finish-transactions", "No request may be held back for ever.");
    private readonly Option<string[]>[] _neverSuggested = [InputRole("sensor"), InputRole("data"), InputRole("alarm")];
    private readonly PropertyOptions _properties;
    private readonly Func<ParseResult> _parsed;

    public SynthesisCommands(CommonOptions common, PropertyOptions properties, Func<ParseResult> parsed)
    {
        _properties = properties;
        _parsed = parsed;
        Synth = new("synth", "Write a controller that makes the properties hold.") { common.Models };
        Synth.AddOptions(_files, _controllable, _marked, _decide, _suggest, _onlyBlock, _finish, _drive);
        Synth.AddOptions([properties.Names, common.Traces, .. _neverSuggested, .. properties.Formulas]);
        Assemble = new("assemble", "Do the components' assumptions and guarantees fit together?") { common.Models };
        Assemble.AddOptions(_contract, common.Traces);

        RequireExtension(_files, [.. ControllerFiles.Extensions, ".cif"]);
        RequireFile(_contract);
        RejectOutputWith("--decide");
        RejectOutputWith("--suggest");
    }

    public Command Synth { get; }

    public Command Assemble { get; }

    public string[] Files => _parsed().All(_files);

    public string? ContractFile => _parsed().GetValue(_contract);

    public SynthesisOptions Options =>
        new()
        {
            Controllable = _parsed().Names(_controllable),
            Enforce = _properties.GivenNames,
            Marked = _parsed().All(_marked),
            Drive = _parsed().GetValue(_drive),
            OnlyBlock = _parsed().GetValue(_onlyBlock),
            FinishTransactions = _parsed().GetValue(_finish),
            ForFile = Files.Length > 0,
            ForCode = Files.Any(SupervisorFiles.IsCode),
            DecideOnly = _parsed().GetValue(_decide),
            Suggest = _parsed().GetValue(_suggest),
            NeverSuggest = [.. _neverSuggested.SelectMany(_parsed().Names)],
        };

    private static Option<string[]> InputRole(string role) =>
        Repeatable($"--{role}", "A,B", $"Never suggest these {role} inputs.");

    private void RejectOutputWith(string option) =>
        RejectIf(
            Synth,
            call => call.Has("-o") && call.Has(option),
            $"{option} writes nothing, so it cannot go with -o"
        );
}
