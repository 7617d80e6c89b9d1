using Interlock.Core;
using Interlock.Solvers.Sat;

namespace Interlock.Tests.Solvers;

/// <summary>
/// The SAT solver against truth tables and against a reference tool. A literal is twice its variable, plus one if it is
/// negated.
/// </summary>
public sealed class SatTests
{
    /// <summary>Random 3-SAT is hardest here, where about half of the formulas are satisfiable.</summary>
    private const double ClausesPerVariable = 4.26;

    /// <summary>A random sequence of gates, clauses and queries.</summary>
    [Fact]
    [Hunted]
    public void Incremental_queries_agree_with_truth_tables()
    {
        foreach (int seed in Dice.Seeds(300))
        {
            Dice dice = new(seed);
            using SatSolver solver = new(new Budget());
            CheckedSolver checkedSolver = new(solver, dice);
            checkedSolver.AddLeaves();
            for (int step = 0; step < 120; step++)
            {
                if (dice.OneIn(3))
                {
                    checkedSolver.AddRandomGate();
                }
                else if (dice.OneIn(5))
                {
                    checkedSolver.AddRandomClause();
                }
                else
                {
                    checkedSolver.CheckRandomQuery();
                }
            }
        }
    }

    [NeedsTool("cadical")]
    [Hunted]
    public void Hard_random_formulas_agree_with_CaDiCaL()
    {
        using Scratch scratch = new();
        HashSet<SatResult> answersSeen = [];
        foreach (int seed in Dice.Seeds(24))
        {
            Dice dice = new(seed);
            int variableCount = dice.Between(100, 200);
            using SatSolver solver = new(new Budget());
            var literals = Repeat(variableCount, () => solver.NewVariable());
            var clauses = Repeat((int)(ClausesPerVariable * variableCount), () => RandomLiterals(dice, literals, 3));
            foreach (int[] clause in clauses)
            {
                solver.AddClause(clause);
            }

            // The first query's own clause must leave nothing behind.
            solver.Solve([literals[0]], [literals[1], literals[2]]);
            var answer = solver.Solve([]);

            scratch.Write("f.cnf", ToDimacs(variableCount, clauses));
            string reference = ReferenceTool.Run("cadical", scratch.Folder, "-q", "-n", "f.cnf");
            Assert.StartsWith($"s {answer.ToString().ToUpperInvariant()}", reference, StringComparison.Ordinal);
            if (answer != SatResult.Unsatisfiable)
            {
                Assert.All(clauses, clause => Assert.Contains(clause, literal => solver.ValueOf(literal) == true));
            }

            answersSeen.Add(answer);
        }

        Assert.Equal(2, answersSeen.Count);
    }

    private static List<T> Repeat<T>(int count, Func<T> make)
    {
        List<T> items = [];
        while (items.Count < count)
        {
            items.Add(make());
        }

        return items;
    }

    /// <summary>Picks from some positive literals, and negates each pick at random.</summary>
    private static int[] RandomLiterals(Dice dice, List<int> positives, int count) =>
        [.. Repeat(count, () => dice.Pick(positives) + dice.Below(2))];

    private static string ToDimacs(int variableCount, List<int[]> clauses)
    {
        var lines = clauses.Select(clause => $"{string.Join(' ', clause.Select(DimacsLiteral))} 0\n");
        return $"p cnf {variableCount + 1} {clauses.Count}\n{string.Concat(lines)}";

        static string DimacsLiteral(int literal) => literal % 2 == 1 ? $"-{literal / 2}" : $"{literal / 2}";
    }

    /// <summary>
    /// Tells a solver and a set of truth tables the same things. A row gives each leaf one of its bits.
    /// </summary>
    private sealed class CheckedSolver(SatSolver solver, Dice dice)
    {
        private const int LeafCount = 9;
        private const int RowCount = 1 << LeafCount;

        private readonly List<int> _leaves = [];

        /// <summary>For the positive literal of each leaf and gate, its value in each row.</summary>
        private readonly Dictionary<int, bool[]> _tables = [];

        /// <summary>The rows that satisfy all clauses so far.</summary>
        private readonly List<int> _models = [.. Enumerable.Range(0, RowCount)];

        public void AddLeaves()
        {
            for (int bit = 0; bit < LeafCount; bit++)
            {
                int leaf = solver.NewVariable();
                _leaves.Add(leaf);
                _tables[leaf] = Tabulate(row => ((row >> bit) & 1) != 0);
            }
        }

        /// <summary>Defines a new variable as the conjunction of some literals.</summary>
        public void AddRandomGate()
        {
            int[] operands = PickLiterals(minCount: 2, maxCount: 3);
            int gate = solver.NewVariable(operands);
            foreach (int operand in operands)
            {
                solver.AddDefinition(Not(gate), operand);
            }

            solver.AddDefinition([gate, .. operands.Select(Not)]);
            _tables[gate] = Tabulate(row => operands.All(operand => IsTrue(operand, row)));
        }

        public void AddRandomClause()
        {
            int[] clause = PickLiterals(minCount: dice.OneIn(8) ? 1 : 2, maxCount: 4);
            solver.AddClause(clause);
            _models.RemoveAll(row => !Satisfies(row, clause));
        }

        /// <summary>Solves under assumptions and perhaps a temporary clause, and checks the model or core.</summary>
        public void CheckRandomQuery()
        {
            int[] assumptions = PickLiterals(minCount: 0, maxCount: 4);
            int[] clause = PickLiterals(minCount: 0, maxCount: 3);
            if (solver.Solve(assumptions, clause, keepsScope: dice.OneIn(2)) == SatResult.Satisfiable)
            {
                int row = ReadModel();
                Assert.Contains(row, _models);
                Assert.True(MeetsQuery(row, assumptions));
            }
            else
            {
                var core = assumptions.Where(solver.IsInCore);
                Assert.DoesNotContain(_models, row => MeetsQuery(row, core));
            }

            bool MeetsQuery(int row, IEnumerable<int> assumed) =>
                assumed.All(literal => IsTrue(literal, row)) && (clause.Length == 0 || Satisfies(row, clause));
        }

        private static int Not(int literal) => literal ^ 1;

        private static bool[] Tabulate(Func<int, bool> valueAt) => [.. Enumerable.Range(0, RowCount).Select(valueAt)];

        /// <summary>The solver's model as a row. A leaf that it left unassigned may have either value.</summary>
        private int ReadModel()
        {
            int row = 0;
            foreach (var (bit, leaf) in _leaves.Index())
            {
                if (solver.ValueOf(leaf) ?? dice.OneIn(2))
                {
                    row |= 1 << bit;
                }
            }

            return row;
        }

        private int[] PickLiterals(int minCount, int maxCount) =>
            RandomLiterals(dice, [.. _tables.Keys], dice.Between(minCount, maxCount));

        private bool IsTrue(int literal, int row) => _tables[literal & ~1][row] == ((literal & 1) == 0);

        private bool Satisfies(int row, int[] clause) => clause.Any(literal => IsTrue(literal, row));
    }
}
