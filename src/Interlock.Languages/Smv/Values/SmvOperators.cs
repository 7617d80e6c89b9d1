using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Values;

/// <summary>The meaning of each unary and binary operator, for each type that it applies to.</summary>
internal sealed class SmvOperators(Aig graph, Conversions convert, BranchMerger selection, UndefinedCases faults)
{
    private const int MaxCombinations = 1 << 16;

    public SmvValue Apply(Unary at, SmvValue operand) =>
        (at.Operator, operand) switch
        {
            (_, SetValue) when !convert.IsStrict => new SetValue(
                Conversions
                    .SingleChoices(operand, at)
                    .ConvertAll(choice =>
                        choice with
                        {
                            Element = faults.Under(choice.When, () => Apply(at, choice.Element)),
                        }
                    )
            ),
            ("!", WordValue word) => word with { Bits = BitVectors.Invert(word.Bits) },
            ("-", WordValue word) => word with { Bits = graph.Negate(word.Bits) },
            ("!", EnumerationValue) when convert.IsStrict => throw convert.Mismatch(
                at,
                $"'!' applies to {at.Operand.Quoted} alone, which is not a boolean; put the comparison in parentheses",
                suggestsOldDialect: true
            ),
            ("!", _) => new BooleanValue(!convert.ToBoolean(operand, at.Operand)),
            _ => new IntegerValue(convert.ToInteger(operand, at.Operand).Negated()),
        };

    public SmvValue Apply(Binary at, SmvValue left, SmvValue right) =>
        at.Operator switch
        {
            "union" => selection.Union([left, right], [at.Left, at.Right]),
            "in" => new BooleanValue(
                graph.And(
                    Conversions
                        .SingleChoices(left, at.Left)
                        .Select(choice => graph.Implies(choice.When, Contains(right, choice.Element, at)))
                )
            ),
            ".." => Range(convert.ToConstant(left, at.Left), convert.ToConstant(right, at.Right), at),
            _ when left is SetValue || right is SetValue => ApplyToSets(at, left, right),
            "=" or "!=" => new BooleanValue(Equal(left, right, at).NegatedIf(at.Operator == "!=")),
            "<" => new BooleanValue(Less(left, right, at)),
            ">=" => new BooleanValue(!Less(left, right, at)),
            ">" or "<=" => new BooleanValue(
                Less(right, left, at with { Left = at.Right, Right = at.Left }).NegatedIf(at.Operator == "<=")
            ),
            "::" => new WordValue(
                [.. convert.ToWord(right, at.Right).Bits, .. convert.ToWord(left, at.Left).Bits],
                Signed: false
            ),
            "<<" or ">>" => Shift(convert.ToWord(left, at.Left), right, at),
            _ when left is WordValue || right is WordValue => ApplyToWords(at, left, right),
            "+" or "-" or "*" or "/" or "mod" or "**" => new IntegerValue(
                Calculate(at, convert.ToInteger(left, at.Left), convert.ToInteger(right, at.Right))
            ),
            _ => new BooleanValue(
                Connect(at.Operator, convert.ToBoolean(left, at.Left), convert.ToBoolean(right, at.Right))
            ),
        };

    /// <summary>Whether a value is an element of a set, or equals a value that is no set.</summary>
    public Literal Contains(SmvValue set, SmvValue element, Binary at) =>
        graph.Or(
            SetValue
                .ChoicesOf(set)
                .Select(choice =>
                    graph.And(
                        choice.When,
                        choice.Element is RangeValue range
                            ? InRange(element, range, at.Left)
                            : Equal(element, choice.Element, at)
                    )
                )
        );

    public Literal Less(SmvValue left, SmvValue right, Binary at)
    {
        if (left is not WordValue && right is not WordValue)
        {
            return graph.Less(convert.ToInteger(left, at.Left), convert.ToInteger(right, at.Right));
        }

        var (a, b) = MatchingWords(left, right, at);
        return graph.Less(a.Bits, b.Bits, a.Signed);
    }

    public Literal InRange(SmvValue element, RangeValue range, Expression at) =>
        element is EnumerationValue { Constants.HasNumbers: true } listed
            ? graph.Or(
                listed.Constants.Constants.Select(
                    (constant, position) =>
                        Enumeration.NumberOf(constant) is { } number && number >= range.Low && number <= range.High
                            ? listed.Is(graph, position)
                            : Literal.False
                )
            )
            : graph.InRange(convert.ToInteger(element, at), range.Low, range.High);

    private static SetValue Range(BigInteger low, BigInteger high, Binary at) =>
        low <= high
            ? new SetValue([new SetElement(Literal.True, new RangeValue(low, high))])
            : throw new InputException(DiagnosticCode.OutOfRange, at.Place, $"the range {low}..{high} is empty");

    private Literal Connect(string op, Literal a, Literal b) =>
        op switch
        {
            "&" => graph.And(a, b),
            "|" => graph.Or(a, b),
            "->" => graph.Implies(a, b),
            "xor" => graph.Xor(a, b),
            _ => graph.Iff(a, b),
        };

    private InputException Incompatible(Binary at, SmvValue left, SmvValue right) =>
        convert.Mismatch(
            at,
            $"'{at.Operator}' cannot combine {left.Description} with {right.Description}",
            (left is BooleanValue && Conversions.IsInteger(right))
                || (right is BooleanValue && Conversions.IsInteger(left))
        );

    private Literal Equal(SmvValue left, SmvValue right, Binary at)
    {
        switch (left, right)
        {
            case (BooleanValue a, BooleanValue b):
                return graph.Iff(a.Bit, b.Bit);
            case (WordValue, _) or (_, WordValue):
                var words = MatchingWords(left, right, at);
                return graph.Equal(words.Left.Bits, words.Right.Bits);
            case (AggregateValue a, AggregateValue b) when a.Parts.Count == b.Parts.Count:
                return graph.And(a.Parts.Zip(b.Parts, (x, y) => Equal(x, y, at)));
            case (AggregateValue, _) or (_, AggregateValue):
            case (BooleanValue, _) or (_, BooleanValue) when convert.IsStrict:
            case (EnumerationValue { Constants.HasNumbers: false }, _)
                when convert.IsStrict && Conversions.IsInteger(right):
            case (_, EnumerationValue { Constants.HasNumbers: false })
                when convert.IsStrict && Conversions.IsInteger(left):
                throw Incompatible(at, left, right);
            case (EnumerationValue a, EnumerationValue b) when a.Constants == b.Constants:
                return graph.Equal(a.Bits, b.Bits);
            case (EnumerationValue a, EnumerationValue b):
                var (few, many) = a.Constants.Constants.Count <= b.Constants.Constants.Count ? (a, b) : (b, a);
                return graph.Or(
                    few.Constants.Constants.Select(
                        (constant, position) =>
                            many.Constants.PositionOf(constant) is >= 0 and int other
                                ? graph.And(few.Is(graph, position), many.Is(graph, other))
                                : Literal.False
                    )
                );
            case (EnumerationValue listed, _):
                var number = convert.ToInteger(right, at.Right);
                return graph.Or(
                    listed.Constants.Constants.Select(
                        (constant, position) =>
                            Enumeration.NumberOf(constant) is { } worth
                                ? graph.And(
                                    listed.Is(graph, position),
                                    graph.Equal(number, BoundedInteger.Constant(worth))
                                )
                                : Literal.False
                    )
                );
            case (_, EnumerationValue):
                return Equal(right, left, at);
            default:
                return graph.Equal(convert.ToInteger(left, at.Left), convert.ToInteger(right, at.Right));
        }
    }

    private (WordValue Left, WordValue Right) MatchingWords(SmvValue left, SmvValue right, Binary at) =>
        left is WordValue a && right is WordValue b && a.Signed == b.Signed && a.Bits.Length == b.Bits.Length
            ? (a, b)
            : throw Incompatible(at, left, right);

    private SetValue ApplyToSets(Binary at, SmvValue left, SmvValue right)
    {
        if (convert.IsStrict)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                at.Place,
                $"'{at.Operator}' cannot be applied to a set",
                at.Operator == "=" ? "test for membership with 'in'" : null
            );
        }

        List<SetElement> lefts = Conversions.SingleChoices(left, at.Left),
            rights = Conversions.SingleChoices(right, at.Right);
        if ((long)lefts.Count * rights.Count > MaxCombinations)
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                at.Place,
                $"these sets have more than {MaxCombinations:N0} combinations"
            );
        }

        return new SetValue([
            .. from a in lefts
            from b in rights
            let when = graph.And(a.When, b.When)
            select new SetElement(when, faults.Under(when, () => Apply(at, a.Element, b.Element))),
        ]);
    }

    private WordValue ApplyToWords(Binary at, SmvValue left, SmvValue right)
    {
        var (a, b) = MatchingWords(left, right, at);
        if (at.Operator is "/" or "mod")
        {
            string result =
                at.Operator == "mod" ? "which gives the dividend"
                : a.Signed ? "which gives -1, or 1 for a negative dividend"
                : "which gives the largest word";
            faults.Tolerate(graph.IsZero(b.Bits), at.Place, "this divides by zero", result);
        }

        return a with
        {
            Bits = at.Operator switch
            {
                "+" => graph.Add(a.Bits, b.Bits),
                "-" => graph.Subtract(a.Bits, b.Bits),
                "*" => graph.Multiply(a.Bits, b.Bits),
                "/" => graph.Divide(a.Bits, b.Bits, a.Signed).Quotient,
                "mod" => graph.Divide(a.Bits, b.Bits, a.Signed).Remainder,
                "**" => throw Incompatible(at, left, right),
                _ => BitVectors.Pairwise(a.Bits, b.Bits, (x, y) => Connect(at.Operator, x, y)),
            },
        };
    }

    private WordValue Shift(WordValue word, SmvValue amount, Binary at)
    {
        var distance = amount switch
        {
            WordValue { Signed: false } given => BoundedInteger.FromBits(given.Bits),
            BooleanValue given => BoundedInteger.FromBits([given.Bit]),
            _ => convert.ToInteger(amount, at.Right),
        };
        int width = word.Bits.Length;
        var isOutside = !graph.InRange(distance, 0, width);
        string message = $"this shift is not by 0 to {width} bits";
        Literal[] distanceBits;
        if (amount is WordValue { Signed: false, Bits: var bits })
        {
            faults.Tolerate(isOutside, at.Right.Place, message, "so all bits are shifted out");
            distanceBits = bits;
        }
        else
        {
            faults.Raise(isOutside, at.Right.Place, message);
            distanceBits = distance.BitsFrom(graph, 0, BitVectors.WidthFor(width));
        }

        bool left = at.Operator == "<<";
        var filler = !left && word.Signed ? word.Bits[^1] : Literal.False;
        return word with { Bits = graph.Shift(word.Bits, distanceBits, left, filler) };
    }

    private BoundedInteger Calculate(Binary at, BoundedInteger a, BoundedInteger b)
    {
        if (
            a.Max.GetBitLength() + a.Min.GetBitLength() + b.Max.GetBitLength() + b.Min.GetBitLength()
            > 4 * NumberLiterals.MaxWordWidth
        )
        {
            throw new InputException(
                DiagnosticCode.TooLarge,
                at.Place,
                "these numbers are too large to calculate with"
            );
        }

        switch (at.Operator)
        {
            case "+" or "-":
                return graph.Add(a, at.Operator == "-" ? b.Negated() : b);
            case "*":
                return graph.Multiply(a, b);
            case "**":
                return
                    a.ConstantValue is { } radix
                    && b.ConstantValue is { Sign: >= 0 } power
                    && power * (radix.GetBitLength() + 1) <= NumberLiterals.MaxWordWidth
                    ? BoundedInteger.Constant(BigInteger.Pow(radix, (int)power))
                    : throw new InputException(
                        DiagnosticCode.Unsupported,
                        at.Place,
                        "'**' is supported only for constants, with a small exponent that is not negative"
                    );
            default:
                faults.Raise(graph.Equal(b, BoundedInteger.Constant(0)), at.Place, "this divides by zero");
                var (quotient, remainder) = graph.Divide(a, b, roundDown: !convert.IsStrict);
                return at.Operator == "/" ? quotient : remainder;
        }
    }
}
