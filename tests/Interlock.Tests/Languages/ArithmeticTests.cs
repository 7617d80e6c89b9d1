using Interlock.Core.Circuits;
using Interlock.Languages.Arithmetic;

namespace Interlock.Tests.Languages;

public sealed class ArithmeticTests
{
    [Fact]
    [Hunted]
    public void Random_integer_expressions_have_their_values_and_keep_their_bounds()
    {
        foreach (int seed in Dice.Seeds(1500))
        {
            Dice dice = new(seed);
            Aig graph = new();
            Literal[] bits = [.. Enumerable.Range(0, 6).Select(_ => graph.AddInput())];
            int[] lows = [dice.Between(-6, 4), dice.Between(-6, 4)],
                sizes = [dice.Between(2, 8), dice.Between(2, 8)];
            (BoundedInteger Gates, Func<int[], long?> Value) Expression(int depth)
            {
                int choice = dice.Below(2),
                    constant = dice.Between(-9, 9);
                if (depth == 0)
                {
                    return dice.OneIn(3)
                        ? (BoundedInteger.Constant(constant), _ => constant)
                        : (
                            new BoundedInteger(
                                lows[choice],
                                bits[(3 * choice)..((3 * choice) + 3)],
                                lows[choice],
                                lows[choice] + sizes[choice] - 1
                            ),
                            codes => lows[choice] + codes[choice]
                        );
                }

                var ((a, left), (b, right)) = (Expression(depth - 1), Expression(dice.Below(depth)));
                Func<int[], long?> Lift(Func<long, long, long?> op) =>
                    codes => left(codes) is long x && right(codes) is long y ? op(x, y) : null;
                return dice.Below(9) switch
                {
                    0 => (graph.Add(a, b), Lift((x, y) => x + y)),
                    1 => (graph.Add(a, b.Negated()), Lift((x, y) => x - y)),
                    2 => (graph.Multiply(a, b), Lift((x, y) => x * y)),
                    3 => (graph.Divide(a, b, roundDown: false).Quotient, Lift((x, y) => y == 0 ? null : x / y)),
                    4 => (graph.Divide(a, b, roundDown: false).Remainder, Lift((x, y) => y == 0 ? null : x % y)),
                    5 => (
                        graph.Divide(a, b, roundDown: true).Quotient,
                        Lift((x, y) => y == 0 ? null : (x / y) - (x % y < 0 ? 1 : 0))
                    ),
                    6 => (
                        graph.Divide(a, b, roundDown: true).Remainder,
                        Lift((x, y) => y == 0 ? null : (x % y) + (x % y < 0 ? y : 0))
                    ),
                    7 => (graph.Ite(graph.Less(a, b), b.Negated(), a), Lift((x, y) => x < y ? -y : x)),
                    _ => (BoundedInteger.FromBits([graph.Equal(a, b)]), Lift((x, y) => x == y ? 1 : 0)),
                };
            }

            var (gates, value) = Expression(3);
            foreach (
                int[] codes in Enumerable
                    .Range(0, sizes[0] * sizes[1])
                    .Select(row => (int[])[row % sizes[0], row / sizes[0]])
            )
            {
                if (value(codes) is long expected)
                {
                    var valuation = new Valuation(graph, leaf =>
                        ((codes[0] | (codes[1] << 3)) >> Array.IndexOf(bits, leaf) & 1) != 0
                    );
                    long actual = (long)(
                        gates.ConstantValue
                        ?? gates.Offset + gates.Bits.Select((bit, i) => valuation[bit] ? 1L << i : 0).Sum()
                    );
                    Assert.Equal((seed, expected), (seed, actual));
                    Assert.InRange(expected, (long)gates.Min, (long)gates.Max);
                }
            }
        }
    }
}
