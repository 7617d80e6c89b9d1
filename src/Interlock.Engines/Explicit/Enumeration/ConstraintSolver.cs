using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>
/// Lists the solutions of some constraints. Leaves that are functions of others are substituted away. The rest are
/// tried six at a time, in the 64 bits of a word, and three-valued evaluation drops the values that no later choice can save.
/// </summary>
internal sealed class ConstraintSolver
{
    private const int LeavesInStage = 6;

    private static readonly ulong[] Lanes =
    [
        0xAAAAAAAAAAAAAAAA,
        0xCCCCCCCCCCCCCCCC,
        0xF0F0F0F0F0F0F0F0,
        0xFF00FF00FF00FF00,
        0xFFFF0000FFFF0000,
        0xFFFFFFFF00000000,
    ];

    private readonly Aig _graph;
    private readonly Budget _budget;
    private readonly Dictionary<int, int> _stageOf = [];
    private readonly GateProgram _fixedGates;
    private readonly Stage[] _stages;

    /// <summary>Plans the search.</summary>
    /// <param name="graph">The graph, which gains gates.</param>
    /// <param name="constraints">What must be true.</param>
    /// <param name="unknown">The leaves to solve for. One that nothing reads or reports is left out.</param>
    /// <param name="outputs">What is wanted of each solution.</param>
    /// <param name="budget">The limits.</param>
    public ConstraintSolver(
        Aig graph,
        IReadOnlyList<Constraint> constraints,
        IEnumerable<Literal> unknown,
        IEnumerable<Literal> outputs,
        Budget budget
    )
    {
        (_graph, _budget) = (graph, budget);
        var functions = constraints
            .Where(constraint => constraint.Values is not null)
            .SelectMany(constraint => constraint.Defines.Zip(constraint.Values!))
            .ToDictionary(pair => pair.First, pair => pair.Second);
        Substitution solved = null!;
        solved = new Substitution(graph, LeafKinds.Current | LeafKinds.Step, leaf =>
            functions.TryGetValue(leaf, out var value) ? solved.Apply(value) : leaf
        );
        Outputs = [.. outputs.Select(solved.Apply)];
        var conditions = constraints
            .Where(constraint => constraint.Values is null)
            .SelectMany(constraint => graph.Conjuncts(solved.Apply(constraint.Holds)))
            .Distinct()
            .Select(holds => (Holds: holds, Support: graph.Support(holds)))
            .ToList();

        // Small conditions come first, as they settle their leaves soonest.
        HashSet<Literal> open = [.. unknown];
        List<Literal> free =
        [
            .. conditions
                .Select(condition => condition.Support.FindAll(open.Contains))
                .OrderBy(leaves => leaves.Count)
                .SelectMany(leaves => leaves)
                .Concat(graph.Support(Outputs).Where(open.Contains))
                .Distinct(),
        ];
        List<Literal[]> groups =
            free.Count == 0
                ?
                [
                    [],
                ]
                : [.. free.Chunk(LeavesInStage)];
        free.Index().ToList().ForEach(leaf => _stageOf[leaf.Item.Node] = leaf.Index / LeavesInStage);
        var byStage = conditions
            .SelectMany(condition =>
                condition
                    .Support.Select(leaf => StageOf(leaf.Node))
                    .Where(stage => stage >= 0)
                    .DefaultIfEmpty(0)
                    .Distinct()
                    .Select(stage => (stage, condition.Holds))
            )
            .ToLookup(pair => pair.stage, pair => pair.Holds);
        List<Literal> filters = [.. groups.Select((_, stage) => MayHold([.. byStage[stage]], stage))];
        var allGates = Classify([.. filters, .. Outputs]);
        _fixedGates = new GateProgram(graph, allGates.Where(gate => StageOf(gate) < 0));
        _stages =
        [
            .. groups.Select(
                (leaves, stage) =>
                    new Stage(
                        leaves,
                        filters[stage],
                        new GateProgram(
                            graph,
                            Classify([filters[stage], .. stage == groups.Count - 1 ? Outputs : []])
                                .Where(gate => StageOf(gate) >= 0)
                        )
                    )
            ),
        ];
    }

    /// <summary>The literals that hold the wanted values.</summary>
    public Literal[] Outputs { get; }

    /// <summary>Reports each solution, as the bit of the values that holds it, until told to stop. Gives whether all were reported.</summary>
    /// <param name="values">The values of all nodes, with each known leaf all zeros or all ones.</param>
    /// <param name="found">Takes a solution, and says whether to go on.</param>
    /// <param name="random">Shuffles the order, if it is given.</param>
    public bool Solve(ulong[] values, Func<int, bool> found, Random? random = null)
    {
        _fixedGates.Run(values);
        return Solve(0, values, found, random);
    }

    private bool Solve(int depth, ulong[] values, Func<int, bool> found, Random? random)
    {
        var (leaves, filter, gates) = _stages[depth];
        if (depth + 2 < _stages.Length)
        {
            _budget.ThrowIfSpent();
        }

        for (int i = 0; i < leaves.Length; i++)
        {
            values[leaves[i].Node] = Lanes[i];
        }

        gates.Run(values);
        for (
            ulong left = GateProgram.ValueOf(filter, values) & (ulong.MaxValue >> (64 - (1 << leaves.Length)));
            left != 0;

        )
        {
            ulong rest = left;
            for (int skipped = random?.Next(BitOperations.PopCount(left)) ?? 0; skipped > 0; skipped--)
            {
                rest &= rest - 1;
            }

            int lane = BitOperations.TrailingZeroCount(rest);
            left &= ~(1UL << lane);
            for (int i = 0; i < leaves.Length && depth + 1 < _stages.Length; i++)
            {
                values[leaves[i].Node] = (ulong)-((lane >> i) & 1);
            }

            if (!(depth + 1 < _stages.Length ? Solve(depth + 1, values, found, random) : found(lane)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The last stage whose leaves a node reads, or -1.</summary>
    private int StageOf(int node) => _stageOf.GetValueOrDefault(node, -1);

    /// <summary>The gates under some roots, in evaluation order, each with its stage worked out.</summary>
    private List<int> Classify(List<Literal> roots)
    {
        _budget.ThrowIfSpent();
        var gates = _graph.Cone(roots).FindAll(_graph.IsGate);
        gates.ForEach(gate =>
            _stageOf[gate] = Math.Max(StageOf(_graph.Left(gate).Node), StageOf(_graph.Right(gate).Node))
        );
        return gates;
    }

    /// <summary>A literal that is false only if the conditions are, whatever the leaves of later stages turn out to be.</summary>
    private Literal MayHold(List<Literal> conditions, int stage)
    {
        Dictionary<Literal, Literal> possible = [];
        Literal MayBe(Literal literal) =>
            StageOf(literal.Node) <= stage ? literal : possible.GetValueOrDefault(literal, Literal.True);
        foreach (int gate in Classify(conditions).Where(gate => StageOf(gate) > stage))
        {
            possible[Literal.OfNode(gate)] = _graph.And(MayBe(_graph.Left(gate)), MayBe(_graph.Right(gate)));
            possible[!Literal.OfNode(gate)] = _graph.Or(MayBe(!_graph.Left(gate)), MayBe(!_graph.Right(gate)));
        }

        return _graph.And(conditions.Select(MayBe));
    }

    private sealed record Stage(Literal[] Leaves, Literal Filter, GateProgram Gates);
}
