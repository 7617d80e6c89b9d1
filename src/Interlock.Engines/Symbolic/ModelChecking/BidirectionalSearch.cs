using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Breadth-first search from the initial states and from a goal at once (Pohl, 1971). Diagrams tend to grow by a
/// factor with each layer, so two searches of half the depth are far cheaper than one. The side whose latest layer
/// was cheaper goes next.
/// </summary>
internal sealed class BidirectionalSearch(SymbolicSystem system, Bdd goal)
{
    private readonly Side _forward = new(system.Initial);
    private readonly Side _backward = new(goal & system.WellFormed);

    /// <summary>Asked after every <see cref="Advance"/>, this misses no path: the frontiers cannot cross.</summary>
    public bool HasMet => _forward.Frontier.Intersects(_backward.Frontier);

    /// <summary>
    /// Once a side has run out, an inductive invariant: a set that holds the initial states and no goal, and that no
    /// step leaves.
    /// </summary>
    public Bdd? Invariant
    {
        get
        {
            if (_forward.Frontier.IsFalse)
            {
                return _forward.Seen;
            }

            return _backward.Frontier.IsFalse ? system.WellFormed - _backward.Seen : null;
        }
    }

    /// <summary>Adds a layer to one side.</summary>
    public void Advance()
    {
        var side = _forward.LatestCost <= _backward.LatestCost ? _forward : _backward;
        long workBefore = system.Manager.Work;
        var found = side == _forward ? system.ImageOfChanges(side.Frontier) : Predecessors(side.Frontier);

        // Both are computed before either is stored, so a limit leaves the side as it was.
        var layer = found - side.Seen;
        var seen = found | side.Seen;
        side.Layers.Add(layer);
        side.Seen = seen;
        side.LatestCost = system.Manager.Work - workBefore;
    }

    /// <summary>A shortest path, once the sides have met.</summary>
    public StatePath Path()
    {
        PathFinder paths = new(system);
        var meeting = system.Pick(_forward.Frontier & _backward.Frontier);
        var path = paths.Through(_forward.Layers[..^1], meeting);
        for (int distance = _backward.Layers.Count - 2; distance >= 0; distance--)
        {
            paths.TakeStep(path, system.AllSteps, _backward.Layers[distance]);
        }

        return path;
    }

    private Bdd Predecessors(Bdd targets)
    {
        var sources = system.Manager.False;
        foreach (var transition in system.ChangingTransitions)
        {
            sources |= transition.PreImageOfChanges(targets, system.WellFormed);
        }

        return sources;
    }

    private sealed class Side(Bdd start)
    {
        /// <summary>The states at each distance from the start.</summary>
        public List<Bdd> Layers { get; } = [start];

        public Bdd Frontier => Layers[^1];

        public Bdd Seen { get; set; } = start;

        /// <summary>The BDD work that the last layer took.</summary>
        public long LatestCost { get; set; }
    }
}
