using Interlock.Core;
using Interlock.Solvers.Sat;

namespace Interlock.Tests.Solvers;

public sealed class SatTests
{
    /// <summary>A random sequence of gates, clauses and queries, against truth tables.</summary>
    [Fact]
    [Hunted]
    public void Incremental_queries_agree_with_truth_tables()
    {
        const int Leaves = 9;
        foreach (var dice in Dice.Seeds(300).Select(seed => new Dice(seed)))
        {
            using SatSolver solver = new(new Budget());
            Dictionary<int, Func<int, bool>> tables = [];
            List<int> leaves = [.. Enumerable.Range(0, Leaves).Select(_ => solver.NewVariable())],
                rows = [.. Enumerable.Range(0, 1 << Leaves)];
            leaves.ForEach(leaf =>
                tables[leaf] = leaves.IndexOf(leaf) is var bit ? row => (row >> bit & 1) != 0 : null!
            );
            bool IsTrue(int literal, int row) => tables[literal & ~1](row) == ((literal & 1) == 0);
            int[] Some(int least, int most) =>
                [
                    .. Enumerable
                        .Range(0, dice.Between(least, most))
                        .Select(_ => dice.Pick<int>([.. tables.Keys]) + dice.Below(2)),
                ];
            for (int step = 0; step < 120; step++)
            {
                if (dice.OneIn(3))
                {
                    int[] operands = Some(2, 3);
                    int gate = solver.NewVariable(operands);
                    Array.ForEach(operands, operand => solver.AddDefinition(gate ^ 1, operand));
                    solver.AddDefinition([gate, .. operands.Select(operand => operand ^ 1)]);
                    bool[] table =
                    [
                        .. Enumerable
                            .Range(0, 1 << Leaves)
                            .Select(row => operands.All(operand => IsTrue(operand, row))),
                    ];
                    tables[gate] = row => table[row];
                }
                else if (dice.OneIn(5))
                {
                    int[] added = Some(dice.OneIn(8) ? 1 : 2, 4);
                    solver.AddClause(added);
                    rows.RemoveAll(row => !added.Any(literal => IsTrue(literal, row)));
                }
                else
                {
                    var (assumptions, clause) = (Some(0, 4), Some(0, 3));
                    bool Meets(int row, IEnumerable<int> assumed) =>
                        assumed.All(literal => IsTrue(literal, row))
                        && (clause.Length == 0 || clause.Any(literal => IsTrue(literal, row)));
                    if (solver.Solve(assumptions, clause, keepsScope: dice.OneIn(2)) == SatResult.Satisfiable)
                    {
                        int row = leaves
                            .Select((leaf, bit) => solver.ValueOf(leaf) ?? dice.OneIn(2) ? 1 << bit : 0)
                            .Sum();
                        Assert.True(rows.Contains(row) && Meets(row, assumptions));
                    }
                    else
                    {
                        Assert.DoesNotContain(rows, row => Meets(row, assumptions.Where(solver.IsInCore)));
                    }
                }
            }
        }
    }

    [NeedsTool("cadical")]
    [Hunted]
    public void Hard_random_formulas_agree_with_CaDiCaL()
    {
        using Scratch scratch = new();
        HashSet<SatResult> seen = [];
        foreach (int seed in Dice.Seeds(24))
        {
            Dice dice = new(seed);
            int variables = dice.Between(100, 200);
            using SatSolver solver = new(new Budget());
            List<int> literals = [.. Enumerable.Range(0, variables).Select(_ => solver.NewVariable())];
            int[] Clause() => [.. Enumerable.Range(0, 3).Select(_ => dice.Pick(literals) + dice.Below(2))];
            List<int[]> clauses = [.. Enumerable.Range(0, (int)(4.26 * variables)).Select(_ => Clause())];
            clauses.ForEach(clause => solver.AddClause(clause));

            // The first query's own clause must leave nothing behind.
            solver.Solve([literals[0]], [literals[1], literals[2]]);
            var answer = solver.Solve([]);
            scratch.Write(
                "f.cnf",
                $"p cnf {variables + 1} {clauses.Count}\n"
                    + string.Concat(
                        clauses.Select(clause =>
                            string.Concat(clause.Select(literal => $"{(literal % 2 == 1 ? "-" : "")}{literal / 2} "))
                            + "0\n"
                        )
                    )
            );
            Assert.StartsWith(
                $"s {answer.ToString().ToUpperInvariant()}",
                ReferenceTool.Run("cadical", scratch.Folder, "-q", "-n", "f.cnf"),
                StringComparison.Ordinal
            );
            Assert.True(
                answer == SatResult.Unsatisfiable
                    || clauses.TrueForAll(clause => clause.Any(literal => solver.ValueOf(literal) == true))
            );
            seen.Add(answer);
        }

        Assert.Equal(2, seen.Count);
    }
}
