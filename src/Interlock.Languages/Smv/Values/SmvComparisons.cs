using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Values;

/// <summary>
/// Equality, order and membership, for each pair of types that can be compared. Each method takes the expression that
/// asks for the comparison, for type errors.
/// </summary>
internal sealed class SmvComparisons(Aig graph, SmvConversions convert)
{
    public Literal Equal(SmvValue left, SmvValue right, Binary source)
    {
        if (!MayBeEqual(left, right))
        {
            throw Incompatible(left, right, source);
        }

        return (left, right) switch
        {
            (BooleanValue a, BooleanValue b) => graph.Iff(a.Bit, b.Bit),
            (WordValue a, WordValue b) => graph.Equal(a.Bits, b.Bits),
            (AggregateValue a, AggregateValue b) => EqualParts(a, b, source),
            (EnumerationValue a, EnumerationValue b) => EqualConstants(a, b),
            (EnumerationValue listed, _) => EqualsNumber(listed, convert.ToInteger(right, source.Right)),
            (_, EnumerationValue) => Equal(right, left, source),
            _ => graph.Equal(convert.ToInteger(left, source.Left), convert.ToInteger(right, source.Right)),
        };
    }

    public Literal Less(SmvValue left, SmvValue right, Binary source)
    {
        if (left is not WordValue && right is not WordValue)
        {
            return graph.Less(convert.ToInteger(left, source.Left), convert.ToInteger(right, source.Right));
        }

        var (a, b) = RequireMatchingWords(left, right, source);
        return graph.Less(a.Bits, b.Bits, a.Signed);
    }

    /// <summary>The operator <c>in</c>. A value that is no set counts as the set that holds just it.</summary>
    public Literal IsSubset(SmvValue left, SmvValue right, Binary source)
    {
        var isSubset = Literal.True;
        foreach (var element in SmvConversions.ListElements(left, source.Left))
        {
            var isContained = Contains(right, element.Value, source);
            isSubset = graph.And(isSubset, graph.Implies(element.When, isContained));
        }

        return isSubset;
    }

    public Literal InRange(SmvValue value, RangeValue range, Expression source)
    {
        if (value is not EnumerationValue { Enumeration.HasNumbers: true } listed)
        {
            return graph.InRange(convert.ToInteger(value, source), range.Low, range.High);
        }

        var isInRange = Literal.False;
        foreach (var (position, constant) in listed.Enumeration.Constants.Index())
        {
            if (Enumeration.NumberOf(constant) is { } number && number >= range.Low && number <= range.High)
            {
                isInRange = graph.Or(isInRange, listed.HasPosition(graph, position));
            }
        }

        return isInRange;
    }

    /// <summary>Two operands as words, which must have the same width and signedness.</summary>
    public (WordValue Left, WordValue Right) RequireMatchingWords(SmvValue left, SmvValue right, Binary source)
    {
        if (left is not WordValue a || right is not WordValue b || !a.HasTypeOf(b))
        {
            throw Incompatible(left, right, source);
        }

        return (a, b);
    }

    public InputException Incompatible(SmvValue left, SmvValue right, Binary source) =>
        convert.Mismatch(
            source,
            $"'{source.Operator}' cannot combine {left.Description} with {right.Description}",
            SmvConversions.MixesBooleanAndInteger(left, right)
        );

    /// <summary>Whether the types of two values allow them to be compared for equality.</summary>
    private bool MayBeEqual(SmvValue left, SmvValue right) =>
        (left, right) switch
        {
            (BooleanValue, BooleanValue) => true,
            (WordValue a, WordValue b) => a.HasTypeOf(b),
            (AggregateValue a, AggregateValue b) => a.Parts.Count == b.Parts.Count,
            (WordValue or AggregateValue, _) or (_, WordValue or AggregateValue) => false,
            _ when !convert.IsStrict => true,
            (BooleanValue, _) or (_, BooleanValue) => false,
            (EnumerationValue { Enumeration.HasNumbers: false }, _) => !SmvConversions.IsInteger(right),
            (_, EnumerationValue { Enumeration.HasNumbers: false }) => !SmvConversions.IsInteger(left),
            _ => true,
        };

    private Literal Contains(SmvValue set, SmvValue value, Binary source)
    {
        var contains = Literal.False;
        foreach (var element in SetValue.ElementsOf(set))
        {
            var matches = element.Value is RangeValue range
                ? InRange(value, range, source.Left)
                : Equal(value, element.Value, source);
            contains = graph.Or(contains, graph.And(element.When, matches));
        }

        return contains;
    }

    private Literal EqualParts(AggregateValue left, AggregateValue right, Binary source) =>
        graph.And(left.Parts.Zip(right.Parts, (leftPart, rightPart) => Equal(leftPart, rightPart, source)));

    private Literal EqualConstants(EnumerationValue left, EnumerationValue right)
    {
        if (left.Enumeration == right.Enumeration)
        {
            return graph.Equal(left.Bits, right.Bits);
        }

        // The codes differ, so each shared constant is tested by itself. The shorter list is usually one constant.
        bool leftIsShorter = left.Enumeration.Constants.Count <= right.Enumeration.Constants.Count;
        var shorter = leftIsShorter ? left : right;
        var longer = leftIsShorter ? right : left;
        var areEqual = Literal.False;
        foreach (var (position, constant) in shorter.Enumeration.Constants.Index())
        {
            if (longer.Enumeration.PositionOf(constant) is { } otherPosition)
            {
                var both = graph.And(shorter.HasPosition(graph, position), longer.HasPosition(graph, otherPosition));
                areEqual = graph.Or(areEqual, both);
            }
        }

        return areEqual;
    }

    private Literal EqualsNumber(EnumerationValue listed, BoundedInteger number)
    {
        var areEqual = Literal.False;
        foreach (var (position, constant) in listed.Enumeration.Constants.Index())
        {
            if (Enumeration.NumberOf(constant) is { } candidate)
            {
                var listedIsCandidate = listed.HasPosition(graph, position);
                var numberIsCandidate = graph.Equal(number, BoundedInteger.Constant(candidate));
                areEqual = graph.Or(areEqual, graph.And(listedIsCandidate, numberIsCandidate));
            }
        }

        return areEqual;
    }
}
