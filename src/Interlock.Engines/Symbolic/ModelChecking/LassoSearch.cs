using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>A path whose last state is also the one at position <paramref name="Loop"/>.</summary>
internal sealed record SymbolicLasso(StatePath Path, int Loop);

/// <summary>
/// Finds a short fair lasso (after Clarke, Grumberg, McMillan and Zhao, DAC 1995). It tries to close a cycle through a
/// state, visiting the nearest missing kind of fair step each time. If there is none, no state that leads to that one
/// is needed any more, and it tries further on. The stem is found last, as a shortest path to the cycle.
/// </summary>
internal sealed class LassoSearch(SymbolicSystem system, FairnessFixpoint fairness, PathFinder paths)
{
    /// <summary>
    /// The distance to the next try doubles after this many failures. Doubling sooner crosses long chains of states
    /// on no cycle in fewer tries, but may jump past a near cycle.
    /// </summary>
    private const int FailuresPerDoubling = 4;

    /// <summary>Keeps that distance within an <c>int</c>.</summary>
    private const int MostDoublings = 20;

    /// <summary>A lasso that starts in a state and stays in a set, all of whose states have a fair run in it.</summary>
    public SymbolicLasso Find(SymbolicState origin, Bdd within)
    {
        var hull = fairness.Compassion.Count == 0 ? within : fairness.Hull(within);
        var start = paths.Shortest(origin.Set, within, hull)!.Last;
        for (int failures = 0; ; failures++)
        {
            var returning = Reachability.Backwards(system, start.Set, hull);
            if (FairCycle(start, returning) is { } cycle)
            {
                return WithStem(cycle, origin, within);
            }

            // The start has a fair run and lies on no fair cycle, so it reaches states that cannot return to it.
            int distance = 1 << Math.Min(failures / FailuresPerDoubling, MostDoublings);
            var beyond = paths
                .Layers(start.Set, hull)
                .Select(layer => layer - returning)
                .Where(layer => !layer.IsFalse)
                .Take(distance)
                .Last();
            start = system.Pick(beyond);
            hull -= returning;
        }
    }

    /// <summary>Whether a path takes one of some steps, at a position or later.</summary>
    private static bool Takes(StatePath path, StepSet steps, int from)
    {
        for (int position = from; position < path.Steps.Count; position++)
        {
            foreach (var (transition, sources) in steps.Members)
            {
                if (transition == path.Steps[position] && sources.Intersects(path.States[position].Set))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private StatePath? FairCycle(SymbolicState start, Bdd returning)
    {
        // A response is needed only once the cycle holds a request for it.
        List<StepSet> required = [.. fairness.Justice];
        while (CycleThrough(start, returning, required) is { } cycle)
        {
            var unanswered = fairness.Compassion.FindAll(pair =>
                !required.Contains(pair.Response) && cycle.States.Exists(state => state.Set.Intersects(pair.Request))
            );
            if (unanswered.Count == 0)
            {
                return cycle;
            }

            required.AddRange(unanswered.Select(pair => pair.Response));
        }

        return null;
    }

    /// <summary>A cycle with a step of each required kind, among the states that can return to its start.</summary>
    private StatePath? CycleThrough(SymbolicState start, Bdd returning, List<StepSet> required)
    {
        var missing = required.ConvertAll(steps => new RequiredStep(steps, steps.PreImage(returning, returning)));
        if (missing.Exists(kind => kind.Sources.IsFalse))
        {
            return null;
        }

        var distancesToStart = new Distances(system, start.Set, returning);
        var cycle = StatePath.At(start);
        while (missing.Count > 0)
        {
            int lengthBefore = cycle.Steps.Count;
            var anySource = missing.Aggregate(system.Manager.False, (union, kind) => union | kind.Sources);
            if (paths.Shortest(cycle.Last.Set, returning, anySource) is not { } approach)
            {
                return null;
            }

            // A step that changes nothing is best. Otherwise one towards the start keeps the way back short.
            cycle.Append(approach);
            var enabled = missing.FindAll(kind => kind.Sources.Intersects(cycle.Last.Set));
            var chosen = enabled.Find(kind => kind.Steps.Idle.Intersects(cycle.Last.Set)) ?? enabled[0];
            paths.TakeStep(cycle, chosen.Steps, distancesToStart.Layers());
            missing.RemoveAll(kind => kind.Steps == chosen.Steps || Takes(cycle, kind.Steps, lengthBefore));
        }

        cycle.Append(paths.Shortest(cycle.Last.Set, returning, start.Set)!);
        return cycle;
    }

    /// <summary>A shortest path to any state of a cycle, and then the cycle, rotated to start there.</summary>
    private SymbolicLasso WithStem(StatePath cycle, SymbolicState origin, Bdd within)
    {
        var onCycle = cycle.States.Aggregate(system.Manager.False, (union, state) => union | state.Set);
        var path = paths.Shortest(origin.Set, within, onCycle)!;
        int loop = path.Steps.Count;
        int entry = cycle.States.FindIndex(state => state.Set.SameAs(path.Last.Set));
        for (int i = 0; i < cycle.Steps.Count; i++)
        {
            int step = (entry + i) % cycle.Steps.Count;
            path.Append(cycle.Steps[step], cycle.States[step + 1]);
        }

        return new SymbolicLasso(path, loop);
    }

    /// <summary>A kind of step that the cycle must take, and the states from which it can take one.</summary>
    private sealed record RequiredStep(StepSet Steps, Bdd Sources);

    /// <summary>The states at each distance to a goal, worked out as far as they are asked for.</summary>
    private sealed class Distances(SymbolicSystem system, Bdd goal, Bdd within)
    {
        private readonly List<Bdd> _layers = [goal];
        private Bdd _unseen = within - goal;

        public IEnumerable<Bdd> Layers()
        {
            for (int distance = 0; !_layers[distance].IsFalse; distance++)
            {
                yield return _layers[distance];
                if (distance + 1 == _layers.Count)
                {
                    _layers.Add(system.AllSteps.PreImage(_layers[distance], _unseen));
                    _unseen -= _layers[^1];
                }
            }
        }
    }
}
