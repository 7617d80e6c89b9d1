using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Finds the loops and joins of an automaton from its dominators (Cooper, Harvey and Kennedy, 2001), so that it can be written as structured code
/// (Ramsey, ICFP 2022). Each location stands in a block around all that lead to it, so a <c>goto</c> is always legal, whatever jumps the model has.
/// </summary>
internal sealed class FlowShape
{
    private readonly Dictionary<Location, int> _order;
    private readonly Dictionary<Location, Location> _dominators = [];
    private readonly ILookup<Location, Location> _sources;

    public FlowShape(Location start)
    {
        Locations = ReversePostorder(start);
        _order = Locations.Index().ToDictionary(own => own.Item, own => own.Index);
        _sources = Locations
            .SelectMany(from => TargetsOf(from).Select(to => (from, to)))
            .ToLookup(edge => edge.to, edge => edge.from);
        FindDominators(start);
        var bodies = Locations
            .Where(head => _sources[head].Any(source => Dominates(head, source)))
            .ToDictionary(head => head, BodyOf);
        Loops = [.. bodies.Keys];
        var left = Locations
            .Skip(1)
            .ToDictionary(
                own => own,
                own =>
                    bodies
                        .Where(loop => loop.Value.Contains(_dominators[own]) && !loop.Value.Contains(own))
                        .OrderBy(loop => loop.Value.Count)
                        .LastOrDefault()
            );
        Exits = left.Where(own => own.Value.Key is not null).ToLookup(own => own.Value.Key, own => own.Key);
        Joins = left.Where(own =>
                own.Value.Key is null && _sources[own.Key].Count(source => !Dominates(own.Key, source)) > 1
            )
            .ToLookup(own => _dominators[own.Key], own => own.Key);
        Placed = [start, .. Exits.Concat(Joins).SelectMany(group => group)];
    }

    public List<Location> Locations { get; }

    /// <summary>The locations that head a loop.</summary>
    public HashSet<Location> Loops { get; }

    /// <summary>For the head of a loop, what is written after the loop.</summary>
    public ILookup<Location, Location> Exits { get; }

    /// <summary>For a location, those at which its branches meet again.</summary>
    public ILookup<Location, Location> Joins { get; }

    /// <summary>The locations that have a place of their own. Any other is written where the one step to it is.</summary>
    public HashSet<Location> Placed { get; }

    /// <summary>Every cycle has a step that goes back.</summary>
    public bool GoesBack(Location from, Location to) => _order[to] <= _order[from];

    public bool IsReturnedTo(Location location) => _sources[location].Any(source => GoesBack(source, location));

    private static IEnumerable<Location> TargetsOf(Location location) =>
        location.Transitions.Where(step => step.Command is not Exit).Select(step => step.Target);

    private static List<Location> ReversePostorder(Location start)
    {
        var (done, seen) = (new List<Location>(), new HashSet<Location> { start });
        for (Stack<Location> path = new([start]); path.TryPeek(out var top); )
        {
            if (TargetsOf(top).LastOrDefault(target => !seen.Contains(target)) is { } next)
            {
                seen.Add(next);
                path.Push(next);
            }
            else
            {
                done.Add(path.Pop());
            }
        }

        done.Reverse();
        return done;
    }

    private void FindDominators(Location start)
    {
        _dominators[start] = start;
        for (bool hasChanged = true; hasChanged; )
        {
            hasChanged = false;
            foreach (var location in Locations.Skip(1))
            {
                var common = _sources[location].Where(_dominators.ContainsKey).Aggregate(Common);
                hasChanged |= _dominators.GetValueOrDefault(location) != common;
                _dominators[location] = common;
            }
        }
    }

    private Location Common(Location one, Location other)
    {
        while (one != other)
        {
            (one, other) = _order[one] > _order[other] ? (_dominators[one], other) : (one, _dominators[other]);
        }

        return one;
    }

    private bool Dominates(Location head, Location location) =>
        GoesBack(location, head) && Common(head, location) == head;

    private HashSet<Location> BodyOf(Location head)
    {
        HashSet<Location> body = [head];
        for (
            Stack<Location> pending = new(_sources[head].Where(source => Dominates(head, source)));
            pending.TryPop(out var location);

        )
        {
            (body.Add(location) ? _sources[location].ToList() : []).ForEach(pending.Push);
        }

        return body;
    }
}
