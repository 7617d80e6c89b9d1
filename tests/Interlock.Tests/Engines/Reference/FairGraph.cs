namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// A graph with fairness constraints on its nodes. Fair cycles are found by strongly connected components: one that
/// has a request with no response loses its requesting nodes, and what is left of it is searched again.
/// </summary>
internal sealed class FairGraph(
    List<int>[] successors,
    List<Func<int, bool>> justice,
    List<(Func<int, bool> Request, Func<int, bool> Response)> compassion
)
{
    private readonly ILookup<int, int> _predecessors = successors
        .SelectMany((targets, source) => targets.Select(target => (Source: source, Target: target)))
        .ToLookup(edge => edge.Target, edge => edge.Source);

    /// <summary>The nodes with a fair path that stays among the given ones.</summary>
    public HashSet<int> FairNodes(HashSet<int> within) =>
        Reach(NodesOnFairCycles(within), node => _predecessors[node], within);

    private static HashSet<int> Reach(
        IEnumerable<int> start,
        Func<int, IEnumerable<int>> neighbours,
        HashSet<int> within
    )
    {
        HashSet<int> found = [.. start];
        Queue<int> pending = new(found);
        while (pending.TryDequeue(out int node))
        {
            foreach (int neighbour in neighbours(node).Where(within.Contains))
            {
                if (found.Add(neighbour))
                {
                    pending.Enqueue(neighbour);
                }
            }
        }

        return found;
    }

    private List<int> NodesOnFairCycles(HashSet<int> nodes)
    {
        List<int> fair = [];
        HashSet<int> remaining = [.. nodes];
        while (remaining.Count > 0)
        {
            int root = remaining.First();
            var descendants = Reach([root], node => successors[node], remaining);
            var component = Reach([root], node => _predecessors[node], descendants);
            remaining.ExceptWith(component);

            bool hasCycle = successors[root].Exists(component.Contains);
            if (hasCycle && justice.TrueForAll(component.Any))
            {
                var unanswered = UnansweredRequests(component);
                fair.AddRange(unanswered.Count == 0 ? component : NodesOnFairCycles([.. component.Except(unanswered)]));
            }
        }

        return fair;
    }

    private HashSet<int> UnansweredRequests(HashSet<int> component)
    {
        var withoutResponse = compassion.Where(pair => !component.Any(pair.Response));
        return [.. withoutResponse.SelectMany(pair => component.Where(pair.Request))];
    }
}
