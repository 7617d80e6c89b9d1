using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// A relation kept as a conjunction of clusters (Burch, Clarke and Long, VLSI 1991). A product takes in one cluster at
/// a time and quantifies each variable as soon as no later cluster has it, so the whole relation is never built.
/// Clusters are taken in a greedy order that lets variables go early (after Ranjan et al., IWLS 1995).
/// </summary>
internal sealed class PartitionedRelation
{
    /// <summary>In BDD nodes. Larger clusters mean fewer products for an image, but each one costs more.</summary>
    private const int LargestCluster = 5_000;

    /// <summary>The greedy order takes quadratic time, so more parts than this keep the order they came in.</summary>
    private const int MostPartsToOrder = 2_000;

    /// <summary>What a part pays for bringing a variable into the product, where quantifying one earns 1.</summary>
    private const double NewVariablePenalty = 0.5;

    private readonly BddManager _manager;
    private readonly int[] _current;
    private readonly int[] _next;
    private readonly int[] _inputs;

    /// <summary>
    /// Clusters the parts of a relation between the current and next variables of the latches that it may change.
    /// </summary>
    public PartitionedRelation(BddManager manager, List<Bdd> parts, int[] current, int[] next, int[] inputs)
    {
        _manager = manager;
        _current = current;
        _next = next;
        _inputs = inputs;
        Clusters = FormClusters(parts);
    }

    /// <summary>Their conjunction is the relation. There is always at least one.</summary>
    public List<Bdd> Clusters { get; }

    private List<Stage> ImageStages =>
        field ??= Schedule(
            quantified: [.. _current, .. _inputs],
            atFirst: [],
            atLast: _next.Select(variable => new VariableActions(variable, VariableAction.WriteAsPrevious))
        );

    private List<Stage> PreImageStages =>
        field ??= Schedule(
            quantified: [.. _next, .. _inputs],
            atFirst: _current.Select(variable => new VariableActions(variable, VariableAction.ReadAsNext)),
            atLast: []
        );

    public Bdd Image(Bdd states)
    {
        var product = states;
        foreach (var stage in ImageStages)
        {
            product = product.Product(stage.Cluster, stage.Projection);
        }

        return product;
    }

    public Bdd PreImage(Bdd states, Bdd within)
    {
        var product = states;
        foreach (var stage in PreImageStages)
        {
            bool isLast = ReferenceEquals(stage, PreImageStages[^1]);
            product = product.Product(stage.Cluster, stage.Projection, isLast ? within : null);
        }

        return product;
    }

    public Stage[] Stages(bool forwards) => (forwards ? ImageStages : PreImageStages).ToArray();

    private static List<Part> InQuantificationOrder(List<Bdd> relations, HashSet<int> quantified)
    {
        var remaining = relations.ConvertAll(relation => new Part(relation, relation.Support()));
        if (remaining.Count > MostPartsToOrder)
        {
            return remaining;
        }

        int variableCount = relations.Count == 0 ? 0 : relations[0].Manager.Levels.Length;
        int[] occurrencesLeft = new int[variableCount];
        bool[] isInProduct = new bool[variableCount];
        bool[] isQuantified = new bool[variableCount];
        foreach (var part in remaining)
        {
            foreach (int variable in part.Support)
            {
                occurrencesLeft[variable]++;
                isQuantified[variable] = quantified.Contains(variable);
            }
        }

        // A part earns a share of each variable that it helps to get rid of, and pays for each that it brings in.
        double Benefit(Part part)
        {
            double benefit = 0;
            foreach (int variable in part.Support)
            {
                if (isQuantified[variable])
                {
                    benefit += 1.0 / occurrencesLeft[variable];
                }
                else if (!isInProduct[variable])
                {
                    benefit -= NewVariablePenalty;
                }
            }

            return benefit;
        }

        List<Part> ordered = [];
        while (remaining.MaxBy(Benefit) is { } best)
        {
            remaining.Remove(best);
            ordered.Add(best);
            foreach (int variable in best.Support)
            {
                occurrencesLeft[variable]--;
                isInProduct[variable] = true;
            }
        }

        return ordered;
    }

    /// <summary>The conjunction of a cluster and a part; null if it is too large, or is likely to be.</summary>
    private static Bdd? Merged(Bdd cluster, Bdd part)
    {
        if (cluster.IsTrue)
        {
            return cluster & part;
        }

        if (cluster.Size + part.Size > LargestCluster)
        {
            return null;
        }

        var merged = cluster & part;
        return merged.Size <= LargestCluster ? merged : null;
    }

    private List<Bdd> FormClusters(List<Bdd> parts)
    {
        List<Bdd> clusters = [_manager.True];
        foreach (var part in InQuantificationOrder(parts.FindAll(part => !part.IsTrue), [.. _current, .. _inputs]))
        {
            if (Merged(clusters[^1], part.Relation) is { } merged)
            {
                clusters[^1] = merged;
            }
            else
            {
                clusters.Add(part.Relation);
            }
        }

        return clusters;
    }

    /// <summary>The products that make up an image, with renamings at the first and the last.</summary>
    private List<Stage> Schedule(
        HashSet<int> quantified,
        IEnumerable<VariableActions> atFirst,
        IEnumerable<VariableActions> atLast
    )
    {
        var parts = InQuantificationOrder(Clusters, quantified);
        var actions = parts.ConvertAll(_ => new List<VariableActions>());

        // A variable goes at the last cluster that has it. Those that no cluster has go at the first.
        for (int i = parts.Count - 1; i >= 0; i--)
        {
            List<int> candidates = i == 0 ? [.. quantified] : parts[i].Support;
            foreach (int variable in candidates)
            {
                if (quantified.Remove(variable))
                {
                    actions[i].Add(new VariableActions(variable, VariableAction.Quantify));
                }
            }
        }

        actions[0].AddRange(atFirst);
        actions[^1].AddRange(atLast);
        return [.. parts.Select((part, i) => new Stage(part.Relation, _manager.NewProjection(actions[i])))];
    }

    private sealed class Part(Bdd relation, List<int> support)
    {
        public Bdd Relation => relation;

        public List<int> Support => support;
    }
}
