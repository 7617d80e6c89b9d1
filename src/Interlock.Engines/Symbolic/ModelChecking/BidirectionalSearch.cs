using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Breadth-first search from the start and from a goal at once (Pohl, 1971). Diagrams tend to grow by a factor with each layer, so two
/// searches of half the depth are far cheaper than one. The side whose latest layer was cheaper goes next.
/// </summary>
internal sealed class BidirectionalSearch(SymbolicSystem system, Bdd goal)
{
    private readonly Side _ahead = new(system.Initial),
        _behind = new(goal & system.WellFormed);

    public bool HasMet => _ahead.Layers[^1].Intersects(_behind.Layers[^1]);

    /// <summary>Once a side has run out: a set that holds the initial states and no goal, and that no step leaves.</summary>
    public Bdd? Invariant =>
        _ahead.Layers[^1].IsFalse ? _ahead.Seen
        : _behind.Layers[^1].IsFalse ? system.WellFormed - _behind.Seen
        : null;

    public void Advance()
    {
        var (side, before) = (_ahead.Cost <= _behind.Cost ? _ahead : _behind, system.Manager.Work);
        var found =
            side == _ahead
                ? system.ImageOfChanges(side.Layers[^1])
                : system.Changing.Aggregate(system.Manager.False, (sources, transition) =>
                    sources | transition.PreImageOfChanges(side.Layers[^1], system.WellFormed)
                );
        var (layer, seen) = (found - side.Seen, found | side.Seen);
        side.Layers.Add(layer);
        (side.Seen, side.Cost) = (seen, system.Manager.Work - before);
    }

    /// <summary>A shortest path, once the sides have met.</summary>
    public StatePath Path()
    {
        PathFinder paths = new(system);
        var path = paths.Through(_ahead.Layers[..^1], system.Pick(_ahead.Layers[^1] & _behind.Layers[^1]));
        _behind
            .Layers[..^1]
            .AsEnumerable()
            .Reverse()
            .ToList()
            .ForEach(layer => paths.TakeStep(path, system.AllSteps, layer));
        return path;
    }

    private sealed class Side(Bdd start)
    {
        public List<Bdd> Layers { get; } = [start];

        public Bdd Seen { get; set; } = start;

        public long Cost { get; set; }
    }
}
