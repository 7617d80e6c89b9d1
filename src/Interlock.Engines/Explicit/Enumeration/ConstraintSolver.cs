using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Lists all solutions of some constraints, by a bit-parallel backtracking search.</summary>
/// <remarks>
/// The unknown leaves are taken in stages of six. The 64 bits of a word, called lanes, hold all their combinations, so
/// one evaluation of the gates tries them all. Each stage has a filter that is false in the lanes which no later choice
/// can save, and the search goes on from each other lane. <see cref="ConstraintPlanner"/> makes the stages.
/// </remarks>
internal sealed class ConstraintSolver
{
    /// <summary>Six leaves have as many combinations as a word has bits.</summary>
    public const int LeavesPerStage = 6;

    private const int LaneCount = 1 << LeavesPerStage;

    /// <summary>The values of a stage's leaves: in each lane, leaf i has bit i of the lane's number.</summary>
    private static readonly ulong[] LeafPatterns =
    [
        0xAAAAAAAAAAAAAAAA,
        0xCCCCCCCCCCCCCCCC,
        0xF0F0F0F0F0F0F0F0,
        0xFF00FF00FF00FF00,
        0xFFFF0000FFFF0000,
        0xFFFFFFFF00000000,
    ];

    private readonly Budget _budget;
    private readonly GateProgram _knownGates;
    private readonly SolverStage[] _stages;

    private ConstraintSolver(SolverPlan plan, Budget budget)
    {
        _budget = budget;
        _knownGates = plan.KnownGates;
        _stages = plan.Stages;
        Outputs = plan.Outputs;
    }

    /// <summary>The literals that hold the wanted values.</summary>
    public Literal[] Outputs { get; }

    /// <summary>Plans the search.</summary>
    /// <param name="graph">The graph, which gains gates.</param>
    /// <param name="constraints">What must be true.</param>
    /// <param name="unknowns">The leaves to solve for. One that nothing reads or reports is left out.</param>
    /// <param name="outputs">What is wanted of each solution.</param>
    /// <param name="budget">The limits.</param>
    public static ConstraintSolver Create(
        Aig graph,
        IReadOnlyList<Constraint> constraints,
        IEnumerable<Literal> unknowns,
        IEnumerable<Literal> outputs,
        Budget budget
    ) => new(new ConstraintPlanner(graph, budget).Plan(constraints, unknowns, outputs), budget);

    /// <summary>Visits the solutions until told to stop, and tells whether it came to their end.</summary>
    /// <param name="values">The values of all nodes, with each known leaf all zeros or all ones.</param>
    /// <param name="visit">Takes the lane of the values that holds a solution, and says whether to go on.</param>
    /// <param name="random">Shuffles the order, if it is given.</param>
    public bool Solve(ulong[] values, Func<int, bool> visit, Random? random = null)
    {
        _knownGates.Run(values);
        return SolveFrom(stage: 0, values, visit, random);
    }

    private static int PickRandomLane(ulong lanes, Random random)
    {
        for (int skipped = random.Next(BitOperations.PopCount(lanes)); skipped > 0; skipped--)
        {
            // Clears the lowest bit.
            lanes &= lanes - 1;
        }

        return BitOperations.TrailingZeroCount(lanes);
    }

    private bool SolveFrom(int stage, ulong[] values, Func<int, bool> visit, Random? random)
    {
        var (leaves, filter, gates) = _stages[stage];

        // The last two stages have few enough combinations to go without a look at the limits.
        if (stage + 2 < _stages.Length)
        {
            _budget.ThrowIfSpent();
        }

        for (int i = 0; i < leaves.Length; i++)
        {
            values[leaves[i].Node] = LeafPatterns[i];
        }

        gates.Run(values);

        // With fewer than six leaves, the higher lanes repeat the lower ones.
        ulong distinctLanes = ulong.MaxValue >> (LaneCount - (1 << leaves.Length));
        ulong untriedLanes = GateProgram.ValueOf(filter, values) & distinctLanes;
        bool isLastStage = stage + 1 == _stages.Length;
        while (untriedLanes != 0)
        {
            int lane = random is null
                ? BitOperations.TrailingZeroCount(untriedLanes)
                : PickRandomLane(untriedLanes, random);
            untriedLanes &= ~(1UL << lane);

            bool goesOn;
            if (isLastStage)
            {
                goesOn = visit(lane);
            }
            else
            {
                // Later stages see this lane's choice in all lanes.
                for (int i = 0; i < leaves.Length; i++)
                {
                    values[leaves[i].Node] = (ulong)-((lane >> i) & 1);
                }

                goesOn = SolveFrom(stage + 1, values, visit, random);
            }

            if (!goesOn)
            {
                return false;
            }
        }

        return true;
    }
}
