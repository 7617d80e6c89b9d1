using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// The dominators of a process's locations, by the iterative algorithm of Cooper, Harvey and Kennedy (2001). A location
/// dominates another if every path from the start to the other passes it. A dominator comes earlier in reverse
/// postorder, so the nearest common dominator of two locations is found by moving the later one up the tree.
/// </summary>
internal sealed class DominatorTree
{
    private readonly Dictionary<Location, int> _positions;
    private readonly Dictionary<Location, Location> _immediateDominators = [];

    private DominatorTree(List<Location> locations)
    {
        Locations = locations;
        _positions = locations.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Predecessors = locations
            .SelectMany(SuccessorsOf, (from, to) => (From: from, To: to))
            .ToLookup(edge => edge.To, edge => edge.From);
    }

    /// <summary>The reachable locations in reverse postorder. The start is the first.</summary>
    public List<Location> Locations { get; }

    /// <summary>For a location, the source of each step to it.</summary>
    public ILookup<Location, Location> Predecessors { get; }

    public static DominatorTree Of(Location start)
    {
        DominatorTree tree = new(ReversePostorder(start));
        tree.FindImmediateDominators();
        return tree;
    }

    public Location ImmediateDominator(Location location) => _immediateDominators[location];

    public bool Dominates(Location dominator, Location location) =>
        _positions[dominator] <= _positions[location] && NearestCommonDominator(dominator, location) == dominator;

    /// <summary>Whether a step goes against the reverse postorder. Every cycle has such a step.</summary>
    public bool IsRetreating(Location from, Location to) => _positions[to] <= _positions[from];

    private static IEnumerable<Location> SuccessorsOf(Location location) =>
        location.Transitions.Where(step => step.Command is not Exit).Select(step => step.Target);

    private static List<Location> ReversePostorder(Location start)
    {
        List<Location> finished = [];
        HashSet<Location> seen = [start];
        Stack<Location> path = new([start]);
        while (path.TryPeek(out var top))
        {
            // The last successor is visited first, so that after the reversal they are in the model's order.
            if (SuccessorsOf(top).LastOrDefault(successor => !seen.Contains(successor)) is { } next)
            {
                seen.Add(next);
                path.Push(next);
            }
            else
            {
                finished.Add(path.Pop());
            }
        }

        finished.Reverse();
        return finished;
    }

    private void FindImmediateDominators()
    {
        _immediateDominators[Locations[0]] = Locations[0];
        bool hasChanged = true;
        while (hasChanged)
        {
            hasChanged = false;
            foreach (var location in Locations.Skip(1))
            {
                // In reverse postorder, at least one predecessor has been visited already.
                var visited = Predecessors[location].Where(_immediateDominators.ContainsKey);
                var dominator = visited.Aggregate(NearestCommonDominator);
                hasChanged |= _immediateDominators.GetValueOrDefault(location) != dominator;
                _immediateDominators[location] = dominator;
            }
        }
    }

    private Location NearestCommonDominator(Location one, Location other)
    {
        while (one != other)
        {
            if (_positions[one] > _positions[other])
            {
                one = _immediateDominators[one];
            }
            else
            {
                other = _immediateDominators[other];
            }
        }

        return one;
    }
}
