using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;

namespace Interlock.Output.Controllers.Printing;

/// <summary>Writes terms in NuSMV's language.</summary>
/// <param name="constants">
/// The symbolic constants of the design, if that is in SMV. Every module sees them, so they stay as they are, and no
/// other name may be the same.
/// </param>
internal sealed class SmvPrinter(IReadOnlySet<string> constants)
    : CodePrinter(new CodeNames([.. Keywords.Smv, .. constants]))
{
    private readonly Dictionary<string, string> _literals = [];
    private readonly HashSet<string> _words = [];

    /// <summary>Says that a vector of bits is a word. Otherwise it is an integer.</summary>
    public void MarkAsWord(Signal variable) => _words.Add(variable.Name);

    public override string TypeOf(SignalType type) =>
        type.Kind switch
        {
            SignalKind.Boolean => "boolean",
            SignalKind.Enumeration => $"{{{string.Join(", ", EnumerationOf(type).Literals)}}}",
            _ => $"{Digits(type.Low)}..{Digits(type.High)}",
        };

    /// <summary>The type of a variable, which may be a word.</summary>
    public string TypeOf(Signal variable)
    {
        var type = variable.Type!;
        string sign = type.IsSigned ? "signed" : "unsigned";
        return IsWord(variable) ? $"{sign} word[{variable.Bits.Count}]" : TypeOf(type);
    }

    /// <summary>A term as a value for a variable, which may be a word.</summary>
    public string PrintFor(Signal variable, Term value) =>
        value switch
        {
            _ when !IsWord(variable) => Print(value),
            ConstantTerm constant => WordConstant(variable, constant.Value),
            VariableTerm other when IsWord(other.Variable) => NameOf(other.Variable),
            _ => WordOfInteger(variable, Operand(value, Binding.Relation)),
        };

    protected override CodeEnumeration NameEnumeration(SignalType type, string variable) =>
        new(variable, [.. type.Literals.Select(LiteralFor)], type);

    protected override string TextOf(ConstantTerm constant) =>
        constant.IsBoolean ? base.TextOf(constant).ToUpperInvariant() : base.TextOf(constant);

    protected override string SymbolOf(TermOperator operation) =>
        operation switch
        {
            TermOperator.Not => "!",
            TermOperator.And => "&",
            TermOperator.Or => "|",
            TermOperator.Divide => "/",
            _ => base.SymbolOf(operation),
        };

    protected override string Conditional(string condition, string then, string otherwise) =>
        $"({condition} ? {then} : {otherwise})";

    protected override Phrase PhraseOf(Term term) =>
        term switch
        {
            OperationTerm { IsBoolean: true, Operands: [VariableTerm { Variable: var word }, ConstantTerm bound] } test
                when IsWord(word) && bound.Value >= word.Type!.Low && bound.Value <= word.Type.High => new(
                $"{NameOf(word)} {SymbolOf(test.Operator)} {WordConstant(word, bound.Value)}",
                Binding.Relation
            ),
            VariableTerm { Variable: var word } when IsWord(word) => new($"toint({NameOf(word)})", Binding.Primary),
            _ => base.PhraseOf(term),
        };

    /// <summary>The least signed word has no decimal literal, so a negative one is cast from its code.</summary>
    private static string WordConstant(Signal word, BigInteger number)
    {
        int width = word.Bits.Count;
        if (number < 0)
        {
            return $"signed(0ud{width}_{Digits(number + (BigInteger.One << width))})";
        }

        return $"0{(word.Type!.IsSigned ? 's' : 'u')}d{width}_{Digits(number)}";
    }

    /// <summary>NuSMV casts only constants to words, so the word is put together from its bits.</summary>
    private static string WordOfInteger(Signal word, string number)
    {
        string code = $"({number} + {Digits(BigInteger.One << word.Bits.Count)})";
        var bits = word.Bits.Select((_, bit) => $"word1(({code} / {Digits(BigInteger.One << bit)}) mod 2 = 1)");
        string unsigned = string.Join(" :: ", bits.Reverse());
        return word.Type!.IsSigned ? $"signed({unsigned})" : unsigned;
    }

    private bool IsWord(Signal variable) => _words.Contains(variable.Name);

    private string LiteralFor(string literal)
    {
        if (constants.Contains(literal) || BigInteger.TryParse(literal, null, out _))
        {
            return literal;
        }

        if (!_literals.TryGetValue(literal, out string? identifier))
        {
            identifier = Names.For(literal);
            _literals[literal] = identifier;
        }

        return identifier;
    }
}
