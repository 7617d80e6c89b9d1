namespace Interlock.Solvers.Bdds;

/// <summary>One of the relational products that make up an image or a preimage.</summary>
/// <param name="Cluster">A conjunct of a partitioned transition relation.</param>
/// <param name="Projection">What is quantified and renamed as it is conjoined.</param>
internal sealed record Stage(Bdd Cluster, Projection Projection);

/// <summary>
/// The input of the saturation algorithm: a transition relation as a union of rules (events, in the papers), sorted by
/// the topmost level that each touches. A rule is the sequence of products that gives its image or preimage.
/// </summary>
internal sealed class Saturation(int firstOperation, IReadOnlyList<Stage[]> rules, bool isForwards)
{
    /// <summary>The variable order that the rules are sorted for.</summary>
    private int[]? _preparedLevels;

    /// <summary>Each rule has an operation of its own in the cache, numbered from here.</summary>
    public int FirstOperation => firstOperation;

    public bool IsForwards => isForwards;

    /// <summary>The rules, from the top of the order down.</summary>
    public Stage[][] Rules { get; private set; } = [];

    /// <summary>The topmost level of each of <see cref="Rules"/>.</summary>
    public int[] TopLevels { get; private set; } = [];

    /// <summary>Sorts the rules for the current order. Each reordering makes a new array of levels.</summary>
    public void Prepare(int[] levels)
    {
        if (_preparedLevels == levels)
        {
            return;
        }

        var sorted = rules
            .Select(rule => (Rule: rule, TopLevel: TopLevelOf(rule, levels)))
            .OrderBy(entry => entry.TopLevel)
            .ToList();
        _preparedLevels = levels;
        Rules = [.. sorted.Select(entry => entry.Rule)];
        TopLevels = [.. sorted.Select(entry => entry.TopLevel)];
        foreach (var stage in Rules.SelectMany(rule => rule))
        {
            stage.Projection.Prepare(levels);
        }
    }

    private static int TopLevelOf(Stage[] rule, int[] levels)
    {
        var variables = rule.SelectMany(stage => stage.Cluster.Support().Concat(stage.Projection.Variables));
        return variables.Select(variable => levels[variable]).DefaultIfEmpty(levels.Length).Min();
    }
}
