using System.CommandLine;
using static Interlock.Cli.Commands.OptionRules;

namespace Interlock.Cli.Commands;

/// <summary>The options that pick some of a model's properties, or give others in their place.</summary>
internal sealed class PropertyOptions(Func<ParseResult> parsed)
{
    private const string InPlace = "Check this in place of the model's properties.";

    private readonly Option<string[]> _ctl = Repeatable("--ctl", "FORMULA", InPlace);
    private readonly Option<string[]> _ltl = Repeatable("--ltl", "FORMULA", InPlace);
    private readonly Option<string[]> _invariants = Repeatable("--invariant", "EXPRESSION", InPlace);

    public Option<string[]> Names { get; } = Repeatable("--property", "NAME", "Only this property.");

    public Option<string[]> FormulaFiles { get; } =
        Repeatable("--formula", "FILE.mcf", "Check this formula of the modal µ-calculus.");

    public Option[] Formulas => [_ctl, _ltl, _invariants];

    public string[] GivenNames => parsed().All(Names);

    public string[] GivenFormulaFiles => parsed().All(FormulaFiles);

    public List<PropertyText> GivenFormulas() =>
        [
            .. parsed().All(_ctl).Select(PropertyText.Ctl),
            .. parsed().All(_ltl).Select(PropertyText.Ltl),
            .. parsed().All(_invariants).Select(PropertyText.Invariant),
        ];
}
