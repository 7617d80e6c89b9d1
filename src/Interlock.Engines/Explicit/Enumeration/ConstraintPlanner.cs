using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Arranges some constraints into the stages of a <see cref="ConstraintSolver"/>. It makes one plan.</summary>
/// <remarks>
/// Leaves that are functions of others are substituted away, and the rest are dealt out to stages. A stage's filter is
/// the three-valued evaluation of the conditions that read its leaves, with the leaves of later stages unknown. So it
/// drops no solution, and at the last stage that a condition reads, it tests that condition exactly.
/// </remarks>
internal sealed class ConstraintPlanner(Aig graph, Budget budget)
{
    /// <summary>The stage of a node that reads no unknown leaf.</summary>
    private const int Known = -1;

    private readonly Dictionary<int, int> _stageByNode = [];

    public SolverPlan Plan(
        IReadOnlyList<Constraint> constraints,
        IEnumerable<Literal> unknowns,
        IEnumerable<Literal> wantedOutputs
    )
    {
        var inlining = InlineFunctions(constraints);
        Literal[] outputs = [.. wantedOutputs.Select(inlining.Apply)];
        var conditions = ConditionsOf(constraints, inlining);
        var leavesByStage = AssignLeavesToStages(OrderLeaves(conditions, [.. unknowns], outputs));
        var filters = BuildFilters(conditions, leavesByStage.Count);

        var allGates = AssignGatesToStages([.. filters, .. outputs]);
        GateProgram knownGates = new(graph, allGates.Where(gate => StageOf(gate) == Known));

        // A stage evaluates the gates of earlier stages again, since their leaves have been fixed in the meantime.
        var stages = new SolverStage[leavesByStage.Count];
        for (int stage = 0; stage < stages.Length; stage++)
        {
            List<Literal> roots = stage == stages.Length - 1 ? [filters[stage], .. outputs] : [filters[stage]];
            var gates = AssignGatesToStages(roots).Where(gate => StageOf(gate) != Known);
            stages[stage] = new SolverStage(leavesByStage[stage], filters[stage], new GateProgram(graph, gates));
        }

        return new SolverPlan(knownGates, stages, outputs);
    }

    /// <summary>The last stage whose leaves a node reads.</summary>
    private int StageOf(int node) => _stageByNode.GetValueOrDefault(node, Known);

    /// <summary>Replaces each defined leaf by its function, again and again. Definitions have no cycles.</summary>
    private Substitution InlineFunctions(IReadOnlyList<Constraint> constraints)
    {
        var functionByLeaf = constraints
            .Where(constraint => constraint.Values is not null)
            .SelectMany(constraint => constraint.Defines.Zip(constraint.Values!))
            .ToDictionary();
        Substitution inlining = null!;
        inlining = new Substitution(graph, LeafKinds.Current | LeafKinds.Step, Replace);
        return inlining;

        Literal Replace(Literal leaf) =>
            functionByLeaf.TryGetValue(leaf, out var function) ? inlining.Apply(function) : leaf;
    }

    /// <summary>The distinct conjuncts of the constraints that are not functions.</summary>
    private List<Condition> ConditionsOf(IReadOnlyList<Constraint> constraints, Substitution inlining)
    {
        var conjuncts = constraints
            .Where(constraint => constraint.Values is null)
            .SelectMany(constraint => graph.Conjuncts(inlining.Apply(constraint.Holds)))
            .Distinct();
        return [.. conjuncts.Select(conjunct => new Condition(conjunct, graph.Support(conjunct)))];
    }

    /// <summary>The unknowns that are read. Those of small conditions come first, as these prune soonest.</summary>
    private List<Literal> OrderLeaves(List<Condition> conditions, HashSet<Literal> unknowns, Literal[] outputs)
    {
        var inConditions = conditions
            .Select(condition => condition.Support.FindAll(unknowns.Contains))
            .OrderBy(leaves => leaves.Count)
            .SelectMany(leaves => leaves);
        var inOutputs = graph.Support(outputs).Where(unknowns.Contains);
        return [.. inConditions.Concat(inOutputs).Distinct()];
    }

    private List<Literal[]> AssignLeavesToStages(List<Literal> leaves)
    {
        foreach (var (index, leaf) in leaves.Index())
        {
            _stageByNode[leaf.Node] = index / ConstraintSolver.LeavesPerStage;
        }

        // Even with no leaf, one stage must test the conditions and evaluate the outputs.
        List<Literal[]> leavesByStage = [.. leaves.Chunk(ConstraintSolver.LeavesPerStage)];
        if (leavesByStage.Count == 0)
        {
            leavesByStage.Add([]);
        }

        return leavesByStage;
    }

    /// <summary>Works out the stage of each gate under some roots, and gives the gates in evaluation order.</summary>
    private List<int> AssignGatesToStages(List<Literal> roots)
    {
        budget.ThrowIfSpent();
        var gates = graph.Cone(roots).FindAll(graph.IsGate);
        foreach (int gate in gates)
        {
            _stageByNode[gate] = Math.Max(StageOf(graph.Left(gate).Node), StageOf(graph.Right(gate).Node));
        }

        return gates;
    }

    private List<Literal> BuildFilters(List<Condition> conditions, int stageCount)
    {
        var conditionsByStage = conditions
            .SelectMany(StagesThatTest, (condition, stage) => (Stage: stage, condition.Holds))
            .ToLookup(test => test.Stage, test => test.Holds);
        List<Literal> filters = [];
        for (int stage = 0; stage < stageCount; stage++)
        {
            filters.Add(BuildFilter([.. conditionsByStage[stage]], stage));
        }

        return filters;
    }

    /// <summary>Each stage whose leaves a condition reads or, if there is none, the first.</summary>
    private IEnumerable<int> StagesThatTest(Condition condition)
    {
        var stages = condition.Support.Select(leaf => StageOf(leaf.Node)).Where(stage => stage != Known);
        return stages.DefaultIfEmpty(0).Distinct();
    }

    /// <summary>A literal that is false only if the conditions are, whatever the leaves of later stages are.</summary>
    private Literal BuildFilter(List<Literal> conditions, int stage)
    {
        // Dual-rail encoding: a gate that reads later leaves gets one literal for "may be true", and one for "may be
        // false". A later leaf itself may be either.
        Dictionary<Literal, Literal> mayBeTrue = [];
        foreach (int gate in AssignGatesToStages(conditions).Where(gate => StageOf(gate) > stage))
        {
            var left = graph.Left(gate);
            var right = graph.Right(gate);
            mayBeTrue[Literal.OfNode(gate)] = graph.And(MayBeTrue(left), MayBeTrue(right));
            mayBeTrue[!Literal.OfNode(gate)] = graph.Or(MayBeTrue(!left), MayBeTrue(!right));
        }

        return graph.And(conditions.Select(MayBeTrue));

        Literal MayBeTrue(Literal literal) =>
            StageOf(literal.Node) <= stage ? literal : mayBeTrue.GetValueOrDefault(literal, Literal.True);
    }

    /// <summary>A literal that must be true, and the leaves that it reads.</summary>
    private sealed record Condition(Literal Holds, List<Literal> Support);
}

/// <summary>What a <see cref="ConstraintSolver"/> carries out.</summary>
/// <param name="KnownGates">The gates that read no unknown leaf, and so are evaluated only once.</param>
/// <param name="Stages">At least one stage.</param>
/// <param name="Outputs">The wanted outputs, in terms of the leaves that remain.</param>
internal sealed record SolverPlan(GateProgram KnownGates, SolverStage[] Stages, Literal[] Outputs);

/// <summary>Some leaves that are chosen together.</summary>
/// <param name="Leaves">At most <see cref="ConstraintSolver.LeavesPerStage"/> of them.</param>
/// <param name="Filter">False for the choices that lead to no solution.</param>
/// <param name="Gates">Evaluates the filter and, in the last stage, the outputs.</param>
internal sealed record SolverStage(Literal[] Leaves, Literal Filter, GateProgram Gates);
