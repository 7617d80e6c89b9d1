namespace Interlock.Solvers.Bdds;

/// <summary>A variable, and the function that takes its place.</summary>
internal sealed record Replacement(int Variable, Bdd Function);

/// <summary>The functions that a vector composition puts in the place of variables.</summary>
internal sealed class Composition(int operation, List<Replacement> replacements)
{
    /// <summary>Tells its results from those of other operations in the cache.</summary>
    public int Operation { get; } = operation;

    /// <summary>
    /// The edge for each level, down to the last that is replaced. A variable that is not replaced stands for itself.
    /// It makes nodes, so it is only for use inside <see cref="BddManager.Run"/>.
    /// </summary>
    public int[] FunctionsByLevel(BddManager manager)
    {
        int levelCount = 0;
        foreach (var replacement in replacements)
        {
            levelCount = Math.Max(levelCount, manager.Levels[replacement.Variable] + 1);
        }

        int[] edges = new int[levelCount];
        for (int level = 0; level < edges.Length; level++)
        {
            edges[level] = manager.Store.Make(level, NodeStore.False, NodeStore.True);
        }

        foreach (var (variable, function) in replacements)
        {
            edges[manager.Levels[variable]] = function.Edge;
        }

        return edges;
    }
}
