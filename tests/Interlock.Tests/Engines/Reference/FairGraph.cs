namespace Interlock.Tests.Engines.Reference;

/// <summary>A graph with fairness on its nodes, searched by strongly connected components.</summary>
internal sealed class FairGraph(
    List<int>[] successors,
    List<Func<int, bool>> justice,
    List<(Func<int, bool> Request, Func<int, bool> Response)> compassion
)
{
    private readonly ILookup<int, int> _predecessors = successors
        .SelectMany((targets, node) => targets.Select(target => (target, node)))
        .ToLookup(edge => edge.target, edge => edge.node);

    /// <summary>The nodes with a fair path that stays among the given ones.</summary>
    public HashSet<int> FairNodes(HashSet<int> within) =>
        Reach(OnFairCycles(within), node => _predecessors[node], within);

    private static HashSet<int> Reach(
        IEnumerable<int> start,
        Func<int, IEnumerable<int>> neighbours,
        HashSet<int> within
    )
    {
        HashSet<int> found = [.. start];
        for (Queue<int> queue = new(found); queue.TryDequeue(out int node); )
        {
            neighbours(node).Where(next => within.Contains(next) && found.Add(next)).ToList().ForEach(queue.Enqueue);
        }

        return found;
    }

    private List<int> OnFairCycles(HashSet<int> nodes)
    {
        List<int> fair = [];
        for (HashSet<int> left = [.. nodes]; left.Count > 0; )
        {
            int node = left.First();
            var component = Reach(
                [node],
                other => _predecessors[other],
                Reach([node], other => successors[other], left)
            );
            left.ExceptWith(component);
            if (successors[node].Exists(component.Contains) && justice.TrueForAll(component.Any))
            {
                HashSet<int> unanswered =
                [
                    .. compassion
                        .Where(pair => !component.Any(pair.Response))
                        .SelectMany(pair => component.Where(pair.Request)),
                ];
                fair.AddRange(unanswered.Count == 0 ? component : OnFairCycles([.. component.Except(unanswered)]));
            }
        }

        return fair;
    }
}
