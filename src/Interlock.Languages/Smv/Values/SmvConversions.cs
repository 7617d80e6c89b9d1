using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// Turns a value into the type that its place needs, or throws a type error at the expression that it came from. The
/// older dialects mix the booleans with 0 and 1, and NuSMV's does not.
/// </summary>
internal sealed class SmvConversions(Aig graph, Dialect dialect, UndefinedCases undefinedCases)
{
    /// <summary>The longest range that is written out, integer by integer. Each integer costs gates.</summary>
    private const int MaxListedIntegers = 1 << 16;

    public EnumerationTable Enumerations { get; } = new();

    /// <summary>Booleans and integers are different types.</summary>
    public bool IsStrict => dialect == Dialect.NuSmv;

    /// <summary>The first type error that the 1992 dialect would not have raised.</summary>
    public SourceSpan? SignOfCmuDialect { get; private set; }

    public static bool IsInteger(SmvValue value) =>
        value is IntegerValue or RangeValue or EnumerationValue { Enumeration.HasSymbols: false };

    /// <summary>Whether one of two values is a boolean and the other an integer.</summary>
    public static bool MixesBooleanAndInteger(SmvValue first, SmvValue second) =>
        (first is BooleanValue && IsInteger(second)) || (second is BooleanValue && IsInteger(first));

    public static IEnumerable<BigInteger> ListIntegers(BigInteger low, BigInteger high, Expression source)
    {
        if (high - low >= MaxListedIntegers)
        {
            string message = $"{source.Quoted} would have to list more than {MaxListedIntegers:N0} integers";
            throw new InputException(DiagnosticCode.TooLarge, source.Place, message);
        }

        return Enumerable.Range(0, (int)(high - low) + 1).Select(offset => low + offset);
    }

    /// <summary>The elements of a set, with its ranges written out.</summary>
    public static List<SetElement> ListElements(SmvValue set, Expression source)
    {
        List<SetElement> elements = [];
        foreach (var element in SetValue.ElementsOf(set))
        {
            if (element.Value is RangeValue range)
            {
                var numbers = ListIntegers(range.Low, range.High, source);
                elements.AddRange(numbers.Select(number => new SetElement(element.When, IntegerValue.Of(number))));
            }
            else
            {
                elements.Add(element);
            }
        }

        return elements;
    }

    public static InputException NotConstant(Expression source) =>
        new(DiagnosticCode.TypeMismatch, source.Place, $"{source.Quoted} must be a constant");

    /// <summary>A type error to throw. If the 1992 dialect would accept the expression, that is noted.</summary>
    public InputException Mismatch(Expression source, string message, bool suggestsCmuDialect = false)
    {
        if (suggestsCmuDialect)
        {
            SignOfCmuDialect ??= source.Place;
        }

        string? hint =
            suggestsCmuDialect && IsStrict
                ? "write TRUE and FALSE for booleans, and convert with bool(...) and toint(...)"
                : null;
        return new InputException(DiagnosticCode.TypeMismatch, source.Place, message, hint);
    }

    public Literal ToBoolean(SmvValue value, Expression source)
    {
        if (value is BooleanValue boolean)
        {
            return boolean.Bit;
        }

        if (IsStrict || !IsInteger(value))
        {
            throw WrongType(value, source, "a boolean", suggestsCmuDialect: IsInteger(value));
        }

        var number = ToInteger(value, source);
        string message = $"{source.Quoted} is used as a boolean, but is neither 0 nor 1";
        undefinedCases.Raise(!graph.InRange(number, 0, 1), source.Place, message);
        return graph.Equal(number, BoundedInteger.Constant(1));
    }

    public BoundedInteger ToInteger(SmvValue value, Expression source) =>
        value switch
        {
            IntegerValue integer => integer.Number,
            BooleanValue boolean when !IsStrict => BoundedInteger.FromBits([boolean.Bit]),
            EnumerationValue listed when IsNumeric(listed.Enumeration) => EnumerationToInteger(listed, source),
            AggregateValue when dialect == Dialect.Cadence => throw VectorsUnsupported(source),
            _ => throw WrongType(value, source, "an integer", suggestsCmuDialect: value is BooleanValue),
        };

    public WordValue ToWord(SmvValue value, Expression source) =>
        value switch
        {
            WordValue word => word,
            _ when dialect == Dialect.Cadence => throw VectorsUnsupported(source),
            _ => throw WrongType(value, source, "a word"),
        };

    public BigInteger ToConstant(SmvValue value, Expression source) =>
        ToInteger(value, source).ConstantValue ?? throw NotConstant(source);

    public EnumerationValue ToEnumeration(SmvValue value, Expression source)
    {
        if (value is EnumerationValue listed)
        {
            return listed;
        }

        var number = ToInteger(value, source);
        var enumeration = EnumerationOfRange(number.Min, number.Max, source);
        return new EnumerationValue(enumeration, number.BitsFrom(graph, number.Min, enumeration.Width));
    }

    /// <summary>The value of a symbolic constant. It needs no bits, as its enumeration holds nothing else.</summary>
    public EnumerationValue Symbol(string name) => new(Enumerations.Of([name]), []);

    /// <summary>The code that a value has in the type of a variable, whose name is for the message.</summary>
    public EncodedValue Encode(SmvValue value, SmvType type, Expression source, string variable)
    {
        bool isNumber = IsInteger(value) || (value is BooleanValue && !IsStrict);
        switch (type, value)
        {
            case (BooleanType, BooleanValue boolean):
                return new EncodedValue([boolean.Bit], Literal.False);
            case (WordType word, WordValue given) when word.Width == given.Bits.Length && word.Signed == given.Signed:
                return new EncodedValue(given.Bits, Literal.False);
            case (BooleanType, _) when isNumber && !IsStrict:
                return Encode(value, new RangeType(0, 1), source, variable);
            case (RangeType range, _) when isNumber:
                var number = ToInteger(value, source);
                var bits = number.BitsFrom(graph, range.Low, range.Width);
                return new EncodedValue(bits, !graph.InRange(number, range.Low, range.High));
            case (RangeType range, EnumerationValue mixed) when mixed.Enumeration.HasNumbers:
                return EnumerationOfRange(range.Low, range.High, source).Encode(graph, mixed);
            case (EnumerationType target, EnumerationValue listed):
                return target.Enumeration.Encode(graph, listed);
            case (EnumerationType target, _) when isNumber && (target.Enumeration.HasNumbers || !IsStrict):
                return target.Enumeration.Encode(graph, ToEnumeration(value, source));
            default:
                string message = $"'{variable}' has the type {type}, and cannot be given {value.Description}";
                bool mixesBooleans =
                    type is BooleanType ? IsInteger(value) : value is BooleanValue && type is not WordType;
                throw Mismatch(source, message, mixesBooleans);
        }
    }

    private static Enumeration EnumerationOfRange(BigInteger low, BigInteger high, Expression source) =>
        new([.. ListIntegers(low, high, source).Select(Enumeration.TextOf)]);

    private static InputException VectorsUnsupported(Expression source) =>
        new(
            DiagnosticCode.Unsupported,
            source.Place,
            "arithmetic on bit vectors is not supported in Cadence SMV",
            "use a range of integers"
        );

    private InputException WrongType(
        SmvValue value,
        Expression source,
        string needed,
        bool suggestsCmuDialect = false
    ) => Mismatch(source, $"{source.Quoted} is {value.Description}, but {needed} is needed here", suggestsCmuDialect);

    /// <summary>The older dialects calculate with a mixed enumeration, as long as its value is an integer.</summary>
    private bool IsNumeric(Enumeration enumeration) => !enumeration.HasSymbols || (!IsStrict && enumeration.HasNumbers);

    private BoundedInteger EnumerationToInteger(EnumerationValue value, Expression source)
    {
        List<Literal> conditions = [];
        List<BoundedInteger> numbers = [];
        foreach (var (position, constant) in value.Enumeration.Constants.Index())
        {
            var isConstant = value.HasPosition(graph, position);
            if (Enumeration.NumberOf(constant) is { } number)
            {
                conditions.Add(isConstant);
                numbers.Add(BoundedInteger.Constant(number));
            }
            else
            {
                string message = $"{source.Quoted} is used as a number, but can be {constant}";
                undefinedCases.Raise(isConstant, source.Place, message);
            }
        }

        return graph.Select(conditions, numbers);
    }
}
