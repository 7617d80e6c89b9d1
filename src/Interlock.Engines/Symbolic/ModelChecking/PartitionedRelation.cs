using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// A relation kept as a conjunction of clusters (Burch, Clarke and Long, VLSI 1991). A product takes in one cluster at
/// a time and quantifies each variable as soon as no later cluster has it, so the whole relation is never built.
/// Clusters are taken in a greedy order that lets variables go early (after Ranjan et al., IWLS 1995).
/// </summary>
internal sealed class PartitionedRelation
{
    private const int LargestCluster = 5_000;
    private const int MostPartsToOrder = 2_000;

    private readonly BddManager _manager;
    private readonly int[] _current;
    private readonly int[] _next;
    private readonly int[] _inputs;

    /// <summary>Clusters the parts of a relation between the current and next variables of the latches that it may change.</summary>
    public PartitionedRelation(BddManager manager, List<Bdd> parts, int[] current, int[] next, int[] inputs)
    {
        (_manager, _current, _next, _inputs) = (manager, current, next, inputs);
        Clusters = [manager.True];
        foreach (
            var part in InQuantificationOrder(parts.FindAll(part => !part.IsTrue), [.. current, .. inputs])
                .Select(entry => entry.Relation)
        )
        {
            var merged =
                Clusters[^1].IsTrue || Clusters[^1].Size + part.Size <= LargestCluster ? Clusters[^1] & part : null;
            if (merged is not null && (Clusters[^1].IsTrue || merged.Size <= LargestCluster))
            {
                Clusters[^1] = merged;
            }
            else
            {
                Clusters.Add(part);
            }
        }
    }

    public List<Bdd> Clusters { get; }

    private List<Stage> Forwards =>
        field ??= Schedule(
            [.. _current, .. _inputs],
            [],
            _next.Select(variable => new VariableActions(variable, VariableAction.WriteAsPrevious))
        );

    private List<Stage> Backwards =>
        field ??= Schedule(
            [.. _next, .. _inputs],
            _current.Select(variable => new VariableActions(variable, VariableAction.ReadAsNext)),
            []
        );

    public Bdd Image(Bdd states) =>
        Forwards.Aggregate(states, (product, stage) => product.Product(stage.Cluster, stage.Projection));

    public Bdd PreImage(Bdd states, Bdd within) =>
        Backwards.Aggregate(states, (product, stage) =>
            product.Product(stage.Cluster, stage.Projection, ReferenceEquals(stage, Backwards[^1]) ? within : null)
        );

    public Stage[] Stages(bool forwards) => [.. forwards ? Forwards : Backwards];

    private static List<Part> InQuantificationOrder(List<Bdd> relations, HashSet<int> quantified)
    {
        var remaining = relations.ConvertAll(relation => new Part(relation, relation.Support()));
        if (remaining.Count > MostPartsToOrder)
        {
            return remaining;
        }

        int variables = relations.Count == 0 ? 0 : relations[0].Manager.Levels.Length;
        int[] occurrences = new int[variables];
        bool[] present = new bool[variables],
            goes = new bool[variables];
        remaining.ForEach(part =>
            part.Support.ForEach(variable =>
                (occurrences[variable], goes[variable]) = (occurrences[variable] + 1, quantified.Contains(variable))
            )
        );

        // A part earns a share of each variable that it helps to get rid of, and pays for each that it brings in.
        double Benefit(Part part)
        {
            double benefit = 0;
            foreach (int variable in part.Support)
            {
                benefit +=
                    goes[variable] ? 1.0 / occurrences[variable]
                    : present[variable] ? 0
                    : -0.5;
            }

            return benefit;
        }

        List<Part> ordered = [];
        while (remaining.MaxBy(Benefit) is { } best)
        {
            remaining.Remove(best);
            ordered.Add(best);
            best.Support.ForEach(variable =>
                (occurrences[variable], present[variable]) = (occurrences[variable] - 1, true)
            );
        }

        return ordered;
    }

    private List<Stage> Schedule(
        HashSet<int> quantified,
        IEnumerable<VariableActions> atFirst,
        IEnumerable<VariableActions> atLast
    )
    {
        var parts = InQuantificationOrder(Clusters, quantified);
        var treatments = parts.ConvertAll(_ => new List<VariableActions>());
        for (int i = parts.Count - 1; i >= 0; i--)
        {
            treatments[i]
                .AddRange(
                    (i == 0 ? [.. quantified] : parts[i].Support)
                        .Where(quantified.Remove)
                        .Select(variable => new VariableActions(variable, VariableAction.Quantify))
                );
        }

        treatments[0].AddRange(atFirst);
        treatments[^1].AddRange(atLast);
        return [.. parts.Select((part, i) => new Stage(part.Relation, _manager.NewProjection(treatments[i])))];
    }

    private sealed class Part(Bdd relation, List<int> support)
    {
        public Bdd Relation => relation;

        public List<int> Support => support;
    }
}
