using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Some of the steps in which a controller departs from its default, and the requirements behind them.
/// </summary>
internal sealed record Override(IReadOnlyList<string> Requirements, Bdd Steps);

/// <summary>
/// States what a controller does to one port as rules. No rule applies in a step in which the port gets another value
/// than the rule's. So each is true when read alone, and their order does not matter.
/// </summary>
internal sealed class OutputRules(Port port)
{
    /// <summary>A condition with more names than this is easier to read as one rule for each of its cases.</summary>
    private const int LongestUnsplit = 3;

    private readonly TermPrinter _printer = new();
    private readonly List<(ControlRule Rule, Term Value)> _rules = [];

    /// <summary>The request, or else the lowest value.</summary>
    public Term Default { get; } =
        ControlledPlant.RequestOf(port) is { } request
            ? new VariableTerm(request)
            : new ConstantTerm(port.Signal.Type!, port.Signal.Type!.Low);

    public ControllerOutput Output => new(port, (Default as VariableTerm)?.Variable, _rules, Default);

    /// <summary>Adds the rules for some steps.</summary>
    /// <param name="search">Finds the conditions.</param>
    /// <param name="steps">All steps that matter, each with the port's value.</param>
    /// <param name="overrides">Those among them in which that is not the default.</param>
    /// <param name="readable">What a condition may read, the most welcome first.</param>
    public void AddFor(ConditionSearch search, Bdd steps, List<Override> overrides, IReadOnlyList<Signal> readable)
    {
        var overridden = steps - search.WhereEqual(port.Signal, Default);
        foreach (var number in search.ValuesIn(overridden, port.Signal, int.MaxValue)!)
        {
            ConstantTerm value = new(port.Signal.Type!, number);
            var hasValue = search.WhereEqual(port.Signal, value);
            var cases = overrides
                .SelectMany(
                    reason => CasesOf(search.Between(reason.Steps & hasValue, steps - hasValue, readable)),
                    (reason, when) => (reason.Requirements, When: when)
                )
                .ToList();
            foreach (var same in cases.GroupBy(entry => _printer.Print(entry.When)))
            {
                Add(same.First().When, value, same.SelectMany(entry => entry.Requirements));
            }
        }
    }

    public void Add(Term when, Term value, IEnumerable<string> requirements)
    {
        if (when.IsFalse)
        {
            return;
        }

        string requirement = PortSelection.ListNames([.. requirements.Distinct()], "a free choice");
        bool blocks = value.IsFalse && Default is VariableTerm;
        string text = value is ConstantTerm ? _printer.Print(value) : "a computed value";
        ControlRule rule = new(blocks ? RuleAction.Block : RuleAction.Set, port.Name, when, requirement, _printer)
        {
            Value = blocks ? null : text,
        };
        _rules.Add((rule, value));
    }

    /// <summary>The cases that are single tests stay together.</summary>
    private static IEnumerable<Term> CasesOf(Term condition)
    {
        if (condition is not OperationTerm { Operator: TermOperator.Or, Length: > LongestUnsplit } any)
        {
            return condition.IsFalse ? [] : [condition];
        }

        var bySize = any.Operands.ToLookup(operand => operand.Length > 1);
        return bySize[true].Prepend(TermBuilder.Any(bySize[false])).Where(term => !term.IsFalse);
    }
}
