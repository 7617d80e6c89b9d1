using System.Numerics;
using CsCheck;
using Interlock.Core;
using Interlock.Solvers.Bdds;

namespace Interlock.Tests.Solvers;

/// <summary>Every operation against truth tables. A function of six variables is the 64 bits of its table.</summary>
public sealed class BddTests
{
    private const int Variables = 6;

    private static readonly int[] All = [.. Enumerable.Range(0, Variables)];

    // Sparse and dense functions reach the shortcuts that uniformly random ones never do.
    private static readonly Gen<ulong> Table = Gen.Select(
            Gen.ULong.Uniform,
            Gen.ULong.Uniform,
            Gen.Int[0, 6],
            Gen.Int[0, Variables - 1]
        )
        .Select(
            (a, b, kind, variable) =>
                kind switch
                {
                    0 => a & b & (a >> 7),
                    1 => a | b | (a << 9),
                    2 => TableOf(row => (row >> variable & 1) != 0),
                    3 => Exists(a & b & (b >> 5), variable),
                    4 => (a & 1) == 0 ? 0 : ulong.MaxValue,
                    _ => a,
                }
        );

    [Fact]
    public void Connectives_match_their_tables() =>
        ForTables(
            (manager, f, g, h) =>
            {
                Bdd a = Build(manager, f),
                    b = Build(manager, g),
                    c = Build(manager, h);
                Assert.Equal(
                    [~f, f & g, f | g, f ^ g, f & ~g, (f & g) | (~f & h), f | h],
                    [Read(!a), Read(a & b), Read(a | b), Read(a ^ b), Read(a - b), Read(a.Ite(b, c)), Read(a.Ite(a, c))]
                );
                Assert.Equal([(f & g) != 0, (f & ~g) == 0, f == g], [a.Intersects(b), a.IsSubsetOf(b), a.SameAs(b)]);
                Assert.Equal(f & g, Read(a.Restrict(b)) & g);
            }
        );

    [Fact]
    public void Products_quantify_and_rename() =>
        ForTables(
            (manager, f, g, h) =>
            {
                // Variables 0 and 4 stand for latches that change, with 1 and 5 as their next values.
                ulong states = Exists(Exists(f, 1), 5),
                    within = Exists(Exists(h, 1), 5);
                static int Swapped(int row) => (row & 0b001100) | ((row & 0b010001) << 1) | ((row & 0b100010) >> 1);
                static ulong Renamed(ulong table) => TableOf(row => (table >> Swapped(row) & 1) != 0);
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

                Assert.Equal(
                    Exists(Exists(f & g, 2), 3),
                    Read(Build(manager, f).Product(Build(manager, g), manager.Quantifying([2, 3])))
                );
                Assert.Equal(
                    Renamed(Exists(Exists(states & g, 0), 4)),
                    Read(Build(manager, states).Product(Build(manager, g), forwards))
                );
                Assert.Equal(
                    Exists(Exists(Renamed(states) & g, 1), 5) & within,
                    Read(Build(manager, states).Product(Build(manager, g), backwards, Build(manager, within)))
                );
            }
        );

    [Fact]
    public void Composition_replaces_variables_all_at_once() =>
        ForTables(
            (manager, f, g, h) =>
            {
                var composition = manager.NewComposition([new(1, Build(manager, g)), new(3, Build(manager, h))]);
                ulong expected = TableOf(row =>
                    (f >> ((row & ~0b1010) | ((int)(g >> row & 1) << 1) | ((int)(h >> row & 1) << 3)) & 1) != 0
                );
                Assert.Equal(expected, Read(Build(manager, f).Compose(composition)));
            }
        );

    [Fact]
    public void Counting_support_and_picking_match_the_table() =>
        ForTables(
            (manager, f, _, _) =>
            {
                var diagram = Build(manager, f | (1UL << 63));
                f |= 1UL << 63;
                int least = diagram
                    .LeastAssignment([.. Enumerable.Reverse(All)])
                    .Aggregate(0, (row, bit) => (row << 1) | (bit ? 1 : 0));
                Assert.Equal(BitOperations.PopCount(f), diagram.CountAssignments(All));
                Assert.Equal(All.Where(variable => Exists(f, variable) != f), diagram.Support());
                Assert.Equal(BitOperations.TrailingZeroCount(f), least);
            }
        );

    [Fact]
    public void Collection_and_sifting_keep_functions_and_their_uniqueness() =>
        ForTables(
            (manager, f, g, h) =>
            {
                Bdd a = Build(manager, f),
                    b = Build(manager, g),
                    both = a & b;
                Build(manager, h);
                manager.Collect();
                Assert.True(both.SameAs(a & b));
                manager.Reorder(long.MaxValue);
                Assert.Equal([f, g, f & g], [Read(a), Read(b), Read(both)]);
                Assert.True(a.SameAs(Build(manager, f)) && both.SameAs(a & b));
                Assert.All([0, 2, 4], variable =>
                    Assert.Equal(manager.Levels[variable] + 1, manager.Levels[variable + 1])
                );
            },
            iterations: 100
        );

    [Fact]
    public void Sifting_finds_the_linear_order_for_an_equality()
    {
        const int Bits = 10;
        using var manager = new BddManager(
            [.. Enumerable.Range(0, 2 * Bits).Select(variable => (int[])[variable])],
            new Budget()
        );
        var equal = Equality(manager, Bits);
        Assert.True(equal.Size > 1 << Bits);
        manager.Reorder(long.MaxValue);
        Assert.InRange(equal.Size, 2 * Bits, 4 * Bits);
        Assert.Equal(1 << Bits, equal.CountAssignments([.. Enumerable.Range(0, 2 * Bits)]));
    }

    [Fact]
    public void The_memory_limit_stops_an_operation_and_is_given_back()
    {
        const int Bits = 24;
        var budget = new Budget(memoryBytes: 2 << 20);
        using (
            var manager = new BddManager(
                [
                    [.. Enumerable.Range(0, 2 * Bits)],
                ],
                budget
            )
        )
        {
            var earlier = manager.Variable(0) ^ manager.Variable(Bits);
            Assert.Throws<LimitException>(() => Equality(manager, Bits));
            Assert.Equal(2, earlier.CountAssignments([0, Bits]));
        }

        Assert.Equal(0, budget.MemoryInUse);
    }

    private static Bdd Equality(BddManager manager, int bits) =>
        Enumerable
            .Range(0, bits)
            .Aggregate(manager.True, (rest, bit) => rest - (manager.Variable(bit) ^ manager.Variable(bits + bit)));

    private static void ForTables(Action<BddManager, ulong, ulong, ulong> test, int iterations = 500) =>
        Gen.Select(
                Table,
                Table,
                Table,
                Gen.Shuffle(
                    (int[][])
                        [
                            [0, 1],
                            [2, 3],
                            [4, 5],
                        ]
                )
            )
            .Sample(
                (f, g, h, groups) =>
                {
                    using var manager = new BddManager(groups, new Budget());
                    test(manager, f, g, h);
                },
                iter: iterations
            );

    private static ulong TableOf(Func<int, bool> function) =>
        Enumerable.Range(0, 64).Aggregate(0UL, (table, row) => table | (function(row) ? 1UL << row : 0));

    private static ulong Exists(ulong table, int variable) =>
        TableOf(row => ((table >> row | table >> (row ^ (1 << variable))) & 1) != 0);

    private static Bdd Build(BddManager manager, ulong table) =>
        Enumerable
            .Range(0, 64)
            .Where(row => (table >> row & 1) != 0)
            .Aggregate(manager.False, (rest, row) =>
                rest | manager.Cube(All, Array.ConvertAll(All, variable => (row >> variable & 1) != 0))
            );

    private static ulong Read(Bdd diagram) =>
        TableOf(row =>
        {
            int edge = diagram.Edge;
            while (edge > NodeStore.True)
            {
                var node = diagram.Manager.Store[edge];
                edge = ((row >> diagram.Manager.Order[node.Level] & 1) != 0 ? node.High : node.Low) ^ (edge & 1);
            }

            return edge == NodeStore.True;
        });
}
