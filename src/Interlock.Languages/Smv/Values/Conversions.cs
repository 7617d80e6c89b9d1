using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Values;

/// <summary>Turns a value into the type that its place needs, or says why not. The older dialects mix booleans and 0 and 1.</summary>
internal sealed class Conversions(Aig graph, Dialect dialect, UndefinedCases faults)
{
    private const int MaxListedIntegers = 1 << 16;

    public EnumerationTable Enumerations { get; } = new();

    public bool IsStrict => dialect == Dialect.NuSmv;

    /// <summary>The first type error that the 1992 dialect would not have raised.</summary>
    public SourceSpan? SignOfOldDialect { get; private set; }

    public static bool IsInteger(SmvValue value) =>
        value is IntegerValue or RangeValue or EnumerationValue { Constants.HasSymbols: false };

    public InputException Mismatch(Expression at, string message, bool suggestsOldDialect = false)
    {
        SignOfOldDialect ??= suggestsOldDialect ? at.Place : null;
        return new InputException(
            DiagnosticCode.TypeMismatch,
            at.Place,
            message,
            suggestsOldDialect && IsStrict
                ? "write TRUE and FALSE for booleans, and convert with bool(...) and toint(...)"
                : null
        );
    }

    public Literal ToBoolean(SmvValue value, Expression at)
    {
        if (value is BooleanValue boolean)
        {
            return boolean.Bit;
        }

        if (IsStrict || !IsInteger(value))
        {
            throw Mismatch(at, $"{at.Quoted} is {value.Description}, but a boolean is needed here", IsInteger(value));
        }

        var number = ToInteger(value, at);
        faults.Raise(
            !graph.InRange(number, 0, 1),
            at.Place,
            $"{at.Quoted} is used as a boolean, but is neither 0 nor 1"
        );
        return graph.Equal(number, BoundedInteger.Constant(1));
    }

    public BoundedInteger ToInteger(SmvValue value, Expression at) =>
        value switch
        {
            IntegerValue integer => integer.Number,
            BooleanValue boolean when !IsStrict => BoundedInteger.FromBits([boolean.Bit]),
            EnumerationValue listed when !listed.Constants.HasSymbols || (!IsStrict && listed.Constants.HasNumbers) =>
                NumbersOf(listed, at),
            AggregateValue when dialect == Dialect.Cadence => throw VectorsUnsupported(at),
            _ => throw Mismatch(
                at,
                $"{at.Quoted} is {value.Description}, but an integer is needed here",
                value is BooleanValue
            ),
        };

    public WordValue ToWord(SmvValue value, Expression at) =>
        value as WordValue
        ?? throw (
            dialect == Dialect.Cadence
                ? VectorsUnsupported(at)
                : Mismatch(at, $"{at.Quoted} is {value.Description}, but a word is needed here")
        );

    public BigInteger ToConstant(SmvValue value, Expression at) =>
        ToInteger(value, at).ConstantValue
        ?? throw new InputException(DiagnosticCode.TypeMismatch, at.Place, $"{at.Quoted} must be a constant");

    public EnumerationValue ToEnumeration(SmvValue value, Expression at)
    {
        if (value is EnumerationValue listed)
        {
            return listed;
        }

        var number = ToInteger(value, at);
        var constants = new Enumeration([.. Integers(number.Min, number.Max, at).Select(Enumeration.TextOf)]);
        return new EnumerationValue(constants, number.BitsFrom(graph, number.Min, constants.Width));
    }

    /// <summary>The choices of a set, with its ranges written out.</summary>
    public static List<SetElement> SingleChoices(SmvValue value, Expression at) =>
        [
            .. SetValue
                .ChoicesOf(value)
                .SelectMany(choice =>
                    choice.Element is RangeValue range
                        ? Integers(range.Low, range.High, at)
                            .Select(number => choice with { Element = IntegerValue.Of(number) })
                        : [choice]
                ),
        ];

    /// <summary>The bits that a value has in a variable's type, and when it lies outside that type.</summary>
    public (Literal[] Bits, Literal Outside) Encode(SmvValue value, SmvType type, Expression at, string variable)
    {
        bool isNumber = IsInteger(value) || (value is BooleanValue && !IsStrict);
        switch (type, value)
        {
            case (BooleanType, BooleanValue boolean):
                return ([boolean.Bit], Literal.False);
            case (WordType word, WordValue given) when word.Width == given.Bits.Length && word.Signed == given.Signed:
                return (given.Bits, Literal.False);
            case (BooleanType, _) when isNumber && !IsStrict:
                return Encode(value, new RangeType(0, 1), at, variable);
            case (RangeType range, _) when isNumber:
                var number = ToInteger(value, at);
                return (number.BitsFrom(graph, range.Low, range.Width), !graph.InRange(number, range.Low, range.High));
            case (RangeType range, EnumerationValue mixed) when mixed.Constants.HasNumbers:
                return new Enumeration([.. Integers(range.Low, range.High, at).Select(Enumeration.TextOf)]).Encode(
                    graph,
                    mixed
                );
            case (EnumerationType listed, _)
                when value is EnumerationValue || (isNumber && (listed.Constants.HasNumbers || !IsStrict)):
                return listed.Constants.Encode(graph, ToEnumeration(value, at));
            default:
                bool mixesBooleans =
                    type is BooleanType ? IsInteger(value) : value is BooleanValue && type is not WordType;
                throw Mismatch(
                    at,
                    $"'{variable}' has the type {type}, and cannot be given {value.Description}",
                    mixesBooleans
                );
        }
    }

    public static IEnumerable<BigInteger> Integers(BigInteger low, BigInteger high, Expression at) =>
        high - low < MaxListedIntegers
            ? Enumerable.Range(0, (int)(high - low) + 1).Select(step => low + step)
            : throw new InputException(
                DiagnosticCode.TooLarge,
                at.Place,
                $"{at.Quoted} would have to list more than {MaxListedIntegers:N0} integers"
            );

    private static InputException VectorsUnsupported(Expression at) =>
        new(
            DiagnosticCode.Unsupported,
            at.Place,
            "arithmetic on bit vectors is not supported in Cadence SMV",
            "use a range of integers"
        );

    private BoundedInteger NumbersOf(EnumerationValue value, Expression at)
    {
        List<Literal> conditions = [];
        List<BoundedInteger> numbers = [];
        foreach (var (position, constant) in value.Constants.Constants.Index())
        {
            if (Enumeration.NumberOf(constant) is { } number)
            {
                conditions.Add(value.Is(graph, position));
                numbers.Add(BoundedInteger.Constant(number));
            }
            else
            {
                faults.Raise(
                    value.Is(graph, position),
                    at.Place,
                    $"{at.Quoted} is used as a number, but can be {constant}"
                );
            }
        }

        return graph.Select(conditions, numbers);
    }
}
