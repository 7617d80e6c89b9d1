using System.Globalization;
using Interlock.Core.Circuits;

namespace Interlock.Core.Terms;

/// <summary>
/// Writes terms as text. As it stands it writes them for people, with <c>and</c>, <c>or</c> and <c>not</c>; a language
/// overrides what it writes otherwise. Brackets are set wherever any of the usual languages would need them.
/// </summary>
internal class TermPrinter
{
    private readonly Dictionary<NamedTerm, int> _sharedParts = [];

    /// <summary>How tightly a text holds together, from the loosest up.</summary>
    protected enum Binding
    {
        Connective,
        Relation,
        Sum,
        Product,
        Primary,
    }

    public string Print(Term term) => PhraseOf(term).Text;

    /// <summary>The name by which a named term is defined and used.</summary>
    public virtual string NameOf(NamedTerm term)
    {
        if (term.Name is { } name)
        {
            return name;
        }

        _sharedParts.TryAdd(term, _sharedParts.Count + 1);
        return string.Create(CultureInfo.InvariantCulture, $"part_{_sharedParts[term]}");
    }

    protected virtual string NameOf(Signal variable) => variable.Name;

    protected virtual string TextOf(ConstantTerm constant) =>
        constant.Type.Literals.Count > 0
            ? constant.Type.Literals[(int)constant.Value]
            : constant.Value.ToString(CultureInfo.InvariantCulture);

    protected virtual string SymbolOf(TermOperator operation) =>
        operation switch
        {
            TermOperator.Not => "not ",
            TermOperator.And => "and",
            TermOperator.Or => "or",
            TermOperator.Equal => "=",
            TermOperator.NotEqual => "!=",
            TermOperator.Less => "<",
            TermOperator.LessOrEqual => "<=",
            TermOperator.Greater => ">",
            TermOperator.GreaterOrEqual => ">=",
            TermOperator.Add => "+",
            TermOperator.Subtract => "-",
            TermOperator.Multiply => "*",
            TermOperator.Divide => "div",
            _ => "mod",
        };

    /// <summary>A choice between two values. It must hold together as a primary does.</summary>
    protected virtual string Conditional(string condition, string then, string otherwise) =>
        $"if {condition}: {then} else {otherwise} end";

    protected virtual Phrase PhraseOf(Term term) =>
        term switch
        {
            ConstantTerm constant => new(TextOf(constant), constant.Value < 0 ? Binding.Sum : Binding.Primary),
            VariableTerm variable => new(NameOf(variable.Variable), Binding.Primary),
            NamedTerm named => new(NameOf(named), Binding.Primary),
            _ => PhraseOfOperation((OperationTerm)term),
        };

    /// <summary>The text of an operand, in brackets unless it binds more tightly than its operator.</summary>
    protected string Operand(Term term, Binding outer)
    {
        var phrase = PhraseOf(term);
        return phrase.Binding > outer ? phrase.Text : $"({phrase.Text})";
    }

    private Phrase PhraseOfOperation(OperationTerm operation)
    {
        var operands = operation.Operands;
        if (operation.Operator == TermOperator.IfThenElse)
        {
            return new Phrase(Conditional(Print(operands[0]), Print(operands[1]), Print(operands[2])), Binding.Primary);
        }

        string symbol = SymbolOf(operation.Operator);
        if (operation.Operator == TermOperator.Not)
        {
            return new Phrase(symbol + Operand(operands[0], Binding.Product), Binding.Relation);
        }

        var binding = operation.Operator switch
        {
            TermOperator.And or TermOperator.Or => Binding.Connective,
            TermOperator.Add or TermOperator.Subtract => Binding.Sum,
            TermOperator.Multiply or TermOperator.Divide or TermOperator.Remainder => Binding.Product,
            _ => Binding.Relation,
        };
        return new Phrase(string.Join($" {symbol} ", operands.Select(operand => Operand(operand, binding))), binding);
    }

    protected readonly record struct Phrase(string Text, Binding Binding);
}
