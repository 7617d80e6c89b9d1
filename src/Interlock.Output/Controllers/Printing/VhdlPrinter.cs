using Interlock.Core.Circuits;
using Interlock.Core.Terms;

namespace Interlock.Output.Controllers.Printing;

/// <summary>
/// Writes terms in VHDL-93. That has no conditional expression, so a choice becomes a call of a small function.
/// </summary>
internal sealed class VhdlPrinter() : CodePrinter(new CodeNames([.. Keywords.Vhdl, .. Parameters], ignoresCase: true))
{
    private static readonly string[] Parameters = ["first_applies", "first_value", "second_value"];

    private readonly Dictionary<string, string> _literals = [];
    private readonly HashSet<string> _wires = [];

    /// <summary>The function that chooses between two values, by the name of their type.</summary>
    private readonly OrderedDictionary<string, string> _choosers = [];

    /// <summary>Says that a boolean is a <c>std_logic</c>. It is true when that is '1', and false otherwise.</summary>
    public void MarkAsWire(Signal variable) => _wires.Add(variable.Name);

    public override string TypeOf(SignalType type)
    {
        if (type.Kind == SignalKind.Enumeration)
        {
            return EnumerationOf(type).Name;
        }

        return type.Kind == SignalKind.Boolean ? "boolean" : $"integer{RangeOf(type)}";
    }

    /// <summary>The constraint of an integer. The least 32-bit number has no literal in every tool.</summary>
    public static string RangeOf(SignalType type) =>
        type.Low == int.MinValue ? "" : $" range {Digits(type.Low)} to {Digits(type.High)}";

    /// <summary>Declares the enumerations of all variables so far.</summary>
    public void WriteEnumerations(CodeText code) =>
        code.Lines(Enumerations.Select(known => $"type {known.Name} is ({string.Join(", ", known.Literals)});"));

    /// <summary>Declares the functions that the terms so far call.</summary>
    public void WriteFunctions(CodeText code)
    {
        foreach (var (type, name) in _choosers)
        {
            code.Blank();
            code.Line($"function {name}(first_applies : boolean; first_value, second_value : {type}) return {type} is");
            code.Open("begin");
            code.Line("if first_applies then return first_value; else return second_value; end if;");
            code.Close("end function;");
        }
    }

    protected override CodeEnumeration NameEnumeration(SignalType type, string variable) =>
        new(Names.For($"{variable}_type"), [.. type.Literals.Select(LiteralFor)], type);

    protected override string SymbolOf(TermOperator operation) =>
        operation switch
        {
            TermOperator.NotEqual => "/=",
            TermOperator.Divide => "/",
            TermOperator.Remainder => "rem",
            _ => base.SymbolOf(operation),
        };

    protected override Phrase PhraseOf(Term term) =>
        term switch
        {
            VariableTerm wire when IsWire(wire) => new($"{NameOf(wire.Variable)} = '1'", Binding.Relation),
            OperationTerm { Operator: TermOperator.Not, Operands: [VariableTerm wire] } when IsWire(wire) => new(
                $"{NameOf(wire.Variable)} /= '1'",
                Binding.Relation
            ),
            OperationTerm { Operator: TermOperator.IfThenElse } choice => new(
                $"{ChooserFor(choice.Type)}({string.Join(", ", choice.Operands.Select(Print))})",
                Binding.Primary
            ),
            _ => base.PhraseOf(term),
        };

    private bool IsWire(VariableTerm term) => term.IsBoolean && _wires.Contains(term.Variable.Name);

    /// <summary>Enumerations may share a literal.</summary>
    private string LiteralFor(string literal)
    {
        if (!_literals.TryGetValue(literal, out string? identifier))
        {
            identifier = Names.For(WordFor(literal));
            _literals[literal] = identifier;
        }

        return identifier;
    }

    private string ChooserFor(SignalType type)
    {
        string typeName = type.Literals.Count == 0 ? "integer" : TypeOf(type);
        if (!_choosers.TryGetValue(typeName, out string? name))
        {
            name = Names.For($"choose_{typeName}");
            _choosers[typeName] = name;
        }

        return name;
    }
}
