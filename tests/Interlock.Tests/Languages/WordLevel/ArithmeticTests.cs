using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Tests.Languages.WordLevel;

public sealed class ArithmeticTests
{
    [Fact]
    [Hunted]
    public void Random_integer_expressions_have_their_values_and_keep_their_bounds()
    {
        foreach (int seed in Dice.Seeds(1500))
        {
            RandomArithmetic random = new(new Dice(seed));
            var (gates, valueFor) = random.Expression(depth: 3);
            foreach (int[] codes in random.AllCodes())
            {
                if (valueFor(codes) is long expected)
                {
                    Assert.Equal((seed, expected), (seed, ValueOf(gates, random.ValuationFor(codes))));
                    Assert.InRange(expected, (long)gates.Min, (long)gates.Max);
                }
            }
        }
    }

    private static long ValueOf(BoundedInteger number, Valuation valuation)
    {
        long code = number.Bits.Select((bit, index) => valuation[bit] ? 1L << index : 0).Sum();
        return (long)(number.ConstantValue ?? number.Offset + code);
    }

    /// <summary>An expression as gates, and its value for the variables' codes; null if it divides by zero.</summary>
    private sealed record Term(BoundedInteger Gates, Func<int[], long?> ValueFor);

    /// <summary>Expressions over two variables with random ranges, of three bits each.</summary>
    private sealed class RandomArithmetic
    {
        private const int Width = 3;

        private readonly Dice _dice;
        private readonly Aig _graph = new();
        private readonly Literal[] _bits;
        private readonly int[] _lows;
        private readonly int[] _sizes;

        public RandomArithmetic(Dice dice)
        {
            _dice = dice;
            _bits = [.. Enumerable.Range(0, 2 * Width).Select(_ => _graph.AddInput())];
            _lows = [dice.Between(-6, 4), dice.Between(-6, 4)];
            _sizes = [dice.Between(2, 8), dice.Between(2, 8)];
        }

        public IEnumerable<int[]> AllCodes() =>
            Enumerable.Range(0, _sizes[0] * _sizes[1]).Select(row => (int[])[row % _sizes[0], row / _sizes[0]]);

        public Valuation ValuationFor(int[] codes)
        {
            int levels = codes[0] | (codes[1] << Width);
            return new Valuation(_graph, leaf => ((levels >> Array.IndexOf(_bits, leaf)) & 1) != 0);
        }

        public Term Expression(int depth)
        {
            int variable = _dice.Below(2);
            int constant = _dice.Between(-9, 9);
            if (depth > 0)
            {
                return Operation(Expression(depth - 1), Expression(_dice.Below(depth)));
            }

            return _dice.OneIn(3) ? new Term(BoundedInteger.Constant(constant), _ => constant) : Variable(variable);
        }

        private Term Variable(int index)
        {
            int low = _lows[index];
            var bits = _bits[(Width * index)..(Width * (index + 1))];
            return new Term(new BoundedInteger(low, bits, low, low + _sizes[index] - 1), codes => low + codes[index]);
        }

        private Term Operation(Term left, Term right)
        {
            var a = left.Gates;
            var b = right.Gates;
            return _dice.Below(9) switch
            {
                0 => Of(_graph.Add(a, b), (x, y) => x + y),
                1 => Of(_graph.Add(a, b.Negated()), (x, y) => x - y),
                2 => Of(_graph.Multiply(a, b), (x, y) => x * y),
                3 => Division(_graph.Divide(a, b, roundDown: false).Quotient, (x, y) => x / y),
                4 => Division(_graph.Divide(a, b, roundDown: false).Remainder, (x, y) => x % y),
                5 => Division(_graph.Divide(a, b, roundDown: true).Quotient, (x, y) => (x / y) - (x % y < 0 ? 1 : 0)),
                6 => Division(_graph.Divide(a, b, roundDown: true).Remainder, (x, y) => (x % y) + (x % y < 0 ? y : 0)),
                7 => Of(_graph.Ite(_graph.Less(a, b), b.Negated(), a), (x, y) => x < y ? -y : x),
                _ => Of(BoundedInteger.FromBits([_graph.Equal(a, b)]), (x, y) => x == y ? 1 : 0),
            };

            Term Of(BoundedInteger gates, Func<long, long, long?> apply) =>
                new(gates, codes =>
                    left.ValueFor(codes) is long x && right.ValueFor(codes) is long y ? apply(x, y) : null
                );

            Term Division(BoundedInteger gates, Func<long, long, long> apply) =>
                Of(gates, (x, y) => y == 0 ? null : apply(x, y));
        }
    }
}
