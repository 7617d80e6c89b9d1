using CsCheck;
using Interlock.Solvers.Bdds;

namespace Interlock.Tests.Solvers;

/// <summary>
/// Functions of six variables as truth tables, the reference for BDDs. A table is a word: its bit r is the function's
/// value in row r, where variable v has the value of bit v of r.
/// </summary>
internal static class TruthTables
{
    public const int VariableCount = 6;
    public const int RowCount = 1 << VariableCount;

    public static int[] AllVariables { get; } = [.. Enumerable.Range(0, VariableCount)];

    /// <summary>Sparse and dense functions reach the shortcuts that uniformly random ones never do.</summary>
    public static Gen<ulong> Generator { get; } =
        Gen.Select(Gen.ULong.Uniform, Gen.ULong.Uniform, Gen.Int[0, 6], Gen.Int[0, VariableCount - 1]).Select(Shape);

    public static bool ValueAt(ulong table, int row) => ((table >> row) & 1) != 0;

    public static bool IsSetIn(int row, int variable) => ((row >> variable) & 1) != 0;

    /// <summary>The row that differs from a given one at most in one variable.</summary>
    public static int WithValue(int row, int variable, bool value) =>
        value ? row | (1 << variable) : row & ~(1 << variable);

    public static ulong TableOf(Func<int, bool> valueAt) =>
        Enumerable.Range(0, RowCount).Where(valueAt).Aggregate(0UL, (table, row) => table | (1UL << row));

    /// <summary>Quantifies some variables existentially.</summary>
    public static ulong Exists(ulong table, params int[] variables) => variables.Aggregate(table, ExistsOne);

    public static Bdd ToBdd(BddManager manager, ulong table)
    {
        var diagram = manager.False;
        foreach (int row in Enumerable.Range(0, RowCount).Where(row => ValueAt(table, row)))
        {
            diagram |= manager.Cube(AllVariables, Array.ConvertAll(AllVariables, variable => IsSetIn(row, variable)));
        }

        return diagram;
    }

    /// <summary>Walks the nodes, so that it depends on none of the operations under test.</summary>
    public static ulong ToTable(Bdd diagram) => TableOf(row => Evaluate(diagram, row));

    private static ulong ExistsOne(ulong table, int variable) =>
        TableOf(row => ValueAt(table, row) || ValueAt(table, row ^ (1 << variable)));

    private static bool Evaluate(Bdd diagram, int row)
    {
        int edge = diagram.Edge;
        while (edge > NodeStore.True)
        {
            var node = diagram.Manager.Store[edge];
            int child = IsSetIn(row, diagram.Manager.Order[node.Level]) ? node.High : node.Low;

            // The lowest bit of an edge complements all that is below it.
            edge = child ^ (edge & 1);
        }

        return edge == NodeStore.True;
    }

    /// <summary>By kind: sparse, dense, one variable, independent of a variable, constant, or uniform.</summary>
    private static ulong Shape(ulong a, ulong b, int kind, int variable) =>
        kind switch
        {
            0 => a & b & (a >> 7),
            1 => a | b | (a << 9),
            2 => TableOf(row => IsSetIn(row, variable)),
            3 => Exists(a & b & (b >> 5), variable),
            4 => (a & 1) == 0 ? 0 : ulong.MaxValue,
            _ => a,
        };
}
