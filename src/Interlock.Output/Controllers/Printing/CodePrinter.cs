using System.Globalization;
using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using static Interlock.Core.Terms.TermBuilder;

namespace Interlock.Output.Controllers.Printing;

/// <summary>An enumeration as generated code declares it.</summary>
/// <param name="Name">The identifier of the type.</param>
/// <param name="Literals">The identifiers of its literals.</param>
/// <param name="Type">The design's type.</param>
internal sealed record CodeEnumeration(string Name, IReadOnlyList<string> Literals, SignalType Type);

/// <summary>
/// Writes terms in a programming language. It keeps the identifiers of the variables, of the named terms and of the
/// enumerations, so that they are valid there and all differ.
/// </summary>
internal abstract class CodePrinter(CodeNames names) : TermPrinter
{
    private readonly Dictionary<string, string> _variables = [];
    private readonly Dictionary<NamedTerm, string> _definitions = [];

    /// <summary>Types with the same literals in the same order are one type.</summary>
    private readonly OrderedDictionary<string, CodeEnumeration> _enumerations = [];

    public CodeNames Names => names;

    public IReadOnlyList<CodeEnumeration> Enumerations => _enumerations.Values;

    /// <summary>That a variable of 32 bits has a value of its type. It tests no bound that 32 bits imply.</summary>
    public static Term IsInType(Signal variable)
    {
        var type = variable.Type!;
        if (type.Kind == SignalKind.Boolean)
        {
            return True;
        }

        if (type.Kind == SignalKind.Enumeration)
        {
            var positions = Enumerable.Range((int)type.Low, (int)(type.High - type.Low) + 1);
            return Any(positions.Select(position => Is(variable, position)));
        }

        VariableTerm value = new(variable);
        return All(
            type.Low == int.MinValue ? True : Compare(TermOperator.GreaterOrEqual, value, Integer(type.Low)),
            type.High == int.MaxValue ? True : Compare(TermOperator.LessOrEqual, value, Integer(type.High))
        );
    }

    /// <summary>Gives a variable its identifier, and its enumeration too.</summary>
    /// <param name="variable">The variable, which has a type.</param>
    /// <param name="prefix">What stands before the identifier where it is read, such as <c>state-&gt;</c>.</param>
    /// <param name="name">What to call it, if not by its own name.</param>
    public string Declare(Signal variable, string prefix = "", string? name = null)
    {
        string identifier = names.For(name ?? variable.Name);
        Bind(variable, prefix + identifier);
        if (variable.Type!.Kind == SignalKind.Enumeration)
        {
            EnumerationOf(variable.Type, variable.Name);
        }

        return identifier;
    }

    /// <summary>Says how a variable is read from here on.</summary>
    public void Bind(Signal variable, string text) => _variables[variable.Name] = text;

    public override string NameOf(NamedTerm term)
    {
        if (!_definitions.TryGetValue(term, out string? identifier))
        {
            identifier = names.For(base.NameOf(term));
            _definitions[term] = identifier;
        }

        return identifier;
    }

    /// <summary>The declaration of an enumeration. The first variable that has the type gives it its name.</summary>
    public CodeEnumeration EnumerationOf(SignalType type, string variable = "value")
    {
        string key = string.Join('\n', type.Literals);
        if (!_enumerations.TryGetValue(key, out var enumeration))
        {
            enumeration = NameEnumeration(type, variable);
            _enumerations[key] = enumeration;
        }

        return enumeration;
    }

    /// <summary>The type as a declaration writes it.</summary>
    public abstract string TypeOf(SignalType type);

    protected static string Digits(BigInteger number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>A literal as a word. An enumeration of SMV may list numbers.</summary>
    protected static string WordFor(string literal) => literal.StartsWith('-') ? $"minus{literal}" : literal;

    protected abstract CodeEnumeration NameEnumeration(SignalType type, string variable);

    protected override string NameOf(Signal variable) => _variables[variable.Name];

    /// <summary>A sum that starts with a sum needs no brackets.</summary>
    protected override Phrase PhraseOf(Term term)
    {
        if (term is OperationTerm { Operator: TermOperator.Add, Operands: [var left, var right] })
        {
            return new Phrase($"{Operand(left, Binding.Relation)} + {Operand(right, Binding.Sum)}", Binding.Sum);
        }

        return base.PhraseOf(term);
    }

    protected override string TextOf(ConstantTerm constant) =>
        constant.Type.Kind switch
        {
            SignalKind.Boolean => constant.IsTrue ? "true" : "false",
            SignalKind.Enumeration => EnumerationOf(constant.Type).Literals[(int)constant.Value],
            _ => Digits(constant.Value),
        };
}
