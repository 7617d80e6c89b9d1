using System.Numerics;
using CsCheck;
using Interlock.Core;
using Interlock.Solvers.Bdds;
using static Interlock.Tests.Solvers.TruthTables;

namespace Interlock.Tests.Solvers;

/// <summary>The BDD operations against <see cref="TruthTables"/>, on random functions in random orders.</summary>
public sealed class BddTests
{
    [Fact]
    public void Connectives_match_their_tables() =>
        ForRandomTables(
            (manager, f, g, h) =>
            {
                var a = ToBdd(manager, f);
                var b = ToBdd(manager, g);
                var c = ToBdd(manager, h);
                Assert.Equal(~f, ToTable(!a));
                Assert.Equal(f & g, ToTable(a & b));
                Assert.Equal(f | g, ToTable(a | b));
                Assert.Equal(f ^ g, ToTable(a ^ b));
                Assert.Equal(f & ~g, ToTable(a - b));
                Assert.Equal((f & g) | (~f & h), ToTable(a.Ite(b, c)));
                Assert.Equal(f | h, ToTable(a.Ite(a, c)));
                Assert.Equal((f & g) != 0, a.Intersects(b));
                Assert.Equal((f & ~g) == 0, a.IsSubsetOf(b));
                Assert.Equal(f == g, a.SameAs(b));
                Assert.Equal(f & g, ToTable(a.Restrict(b)) & g);
            }
        );

    [Fact]
    public void Products_quantify_and_rename() =>
        ForRandomTables(
            (manager, f, g, h) =>
            {
                // Variables 0 and 4 stand for latches that change, with 1 and 5 as their next values.
                ulong states = Exists(f, 1, 5);
                ulong within = Exists(h, 1, 5);
                var forwards = manager.NewProjection([
                    new(0, VariableAction.Quantify),
                    new(4, VariableAction.Quantify),
                    new(1, VariableAction.WriteAsPrevious),
                    new(5, VariableAction.WriteAsPrevious),
                ]);
                var backwards = manager.NewProjection([
                    new(1, VariableAction.Quantify),
                    new(5, VariableAction.Quantify),
                    new(0, VariableAction.ReadAsNext),
                    new(4, VariableAction.ReadAsNext),
                ]);

                var product = ToBdd(manager, f).Product(ToBdd(manager, g), manager.Quantifying([2, 3]));
                Assert.Equal(Exists(f & g, 2, 3), ToTable(product));

                var image = ToBdd(manager, states).Product(ToBdd(manager, g), forwards);
                Assert.Equal(SwapCurrentAndNext(Exists(states & g, 0, 4)), ToTable(image));

                var preimage = ToBdd(manager, states).Product(ToBdd(manager, g), backwards, ToBdd(manager, within));
                Assert.Equal(Exists(SwapCurrentAndNext(states) & g, 1, 5) & within, ToTable(preimage));
            }
        );

    [Fact]
    public void Composition_replaces_variables_all_at_once() =>
        ForRandomTables(
            (manager, f, g, h) =>
            {
                var composition = manager.NewComposition([new(1, ToBdd(manager, g)), new(3, ToBdd(manager, h))]);
                ulong expected = TableOf(row => ValueAt(f, Substitute(row)));
                Assert.Equal(expected, ToTable(ToBdd(manager, f).Compose(composition)));

                int Substitute(int row) => WithValue(WithValue(row, 1, ValueAt(g, row)), 3, ValueAt(h, row));
            }
        );

    [Fact]
    public void Counting_support_and_picking_match_the_table() =>
        ForRandomTables(
            (manager, f, _, _) =>
            {
                // With the last row true, there is always an assignment to pick.
                ulong table = f | (1UL << (RowCount - 1));
                var diagram = ToBdd(manager, table);
                bool[] highestBitFirst = diagram.LeastAssignment([.. Enumerable.Reverse(AllVariables)]);
                int leastRow = highestBitFirst.Aggregate(0, (row, bit) => (row << 1) | (bit ? 1 : 0));
                Assert.Equal(BitOperations.PopCount(table), diagram.CountAssignments(AllVariables));
                Assert.Equal(AllVariables.Where(variable => Exists(table, variable) != table), diagram.Support());
                Assert.Equal(BitOperations.TrailingZeroCount(table), leastRow);
            }
        );

    [Fact]
    public void Collection_and_sifting_keep_functions_and_their_uniqueness() =>
        ForRandomTables(
            (manager, f, g, h) =>
            {
                var a = ToBdd(manager, f);
                var b = ToBdd(manager, g);
                var both = a & b;

                // Nothing refers to this diagram, so it may be collected.
                ToBdd(manager, h);
                manager.Collect();
                Assert.True(both.SameAs(a & b));

                manager.Reorder(long.MaxValue);
                Assert.Equal([f, g, f & g], [ToTable(a), ToTable(b), ToTable(both)]);
                Assert.True(a.SameAs(ToBdd(manager, f)));
                Assert.True(both.SameAs(a & b));
                foreach (int[] pair in VariablePairs())
                {
                    Assert.Equal(manager.Levels[pair[0]] + 1, manager.Levels[pair[1]]);
                }
            },
            iterations: 100
        );

    [Fact]
    public void Sifting_finds_the_linear_order_for_an_equality()
    {
        const int Bits = 10;
        int[] variables = [.. Enumerable.Range(0, 2 * Bits)];
        int[][] groupsOfOne = [.. variables.Chunk(1)];
        using BddManager manager = new(groupsOfOne, new Budget());
        var equality = BuildEquality(manager, Bits);
        Assert.True(equality.Size > 1 << Bits);

        manager.Reorder(long.MaxValue);
        Assert.InRange(equality.Size, 2 * Bits, 4 * Bits);
        Assert.Equal(1 << Bits, equality.CountAssignments(variables));
    }

    [Fact]
    public void The_memory_limit_stops_an_operation_and_is_given_back()
    {
        const int Bits = 24;
        Budget budget = new(memoryBytes: 2 << 20);

        // Sifting cannot change the order within a group, so the equality stays exponential.
        int[] onlyGroup = [.. Enumerable.Range(0, 2 * Bits)];
        using (BddManager manager = new([onlyGroup], budget))
        {
            var earlier = manager.Variable(0) ^ manager.Variable(Bits);
            Assert.Throws<LimitException>(() => BuildEquality(manager, Bits));
            Assert.Equal(2, earlier.CountAssignments([0, Bits]));
        }

        Assert.Equal(0, budget.MemoryInUse);
    }

    /// <summary>
    /// The first so many variables equal the next so many. Its size is linear only if they alternate.
    /// </summary>
    private static Bdd BuildEquality(BddManager manager, int bits)
    {
        var equality = manager.True;
        for (int bit = 0; bit < bits; bit++)
        {
            equality -= manager.Variable(bit) ^ manager.Variable(bits + bit);
        }

        return equality;
    }

    /// <summary>The groups 0 and 1, 2 and 3, and 4 and 5, each of which must stay together in the order.</summary>
    private static int[][] VariablePairs() => [.. AllVariables.Chunk(2)];

    /// <summary>Exchanges variable 0 with 1, and 4 with 5.</summary>
    private static ulong SwapCurrentAndNext(ulong table) =>
        TableOf(row => ValueAt(table, (row & 0b001100) | ((row & 0b010001) << 1) | ((row & 0b100010) >> 1)));

    /// <summary>Runs a test on three random tables, each time in a new manager with its groups shuffled.</summary>
    private static void ForRandomTables(Action<BddManager, ulong, ulong, ulong> test, int iterations = 500)
    {
        var cases = Gen.Select(Generator, Generator, Generator, Gen.Shuffle(VariablePairs()));
        cases.Sample(RunCase, iter: iterations);

        void RunCase(ulong f, ulong g, ulong h, int[][] groups)
        {
            using BddManager manager = new(groups, new Budget());
            test(manager, f, g, h);
        }
    }
}
