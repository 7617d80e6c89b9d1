using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Finds a short fair lasso (after Clarke, Grumberg, McMillan and Zhao, DAC 1995). It tries to close a cycle through a
/// state, visiting the nearest missing kind of fair step each time. If there is none, no state that leads to that one
/// is needed any more, and it tries further on. The lead-in is found last, as a shortest path to the cycle.
/// </summary>
internal sealed class LassoSearch(SymbolicSystem system, FairnessFixpoint fairness, PathFinder paths)
{
    /// <summary>A lasso that starts in a state and stays in a set, all of whose states have a fair run inside it.</summary>
    public (StatePath Path, int Loop) Find(SymbolicState origin, Bdd within)
    {
        var hull = fairness.Compassion.Count == 0 ? within : fairness.Hull(within);
        var start = paths.Shortest(origin.Set, within, hull)!.Last;
        for (int failures = 0; ; failures++)
        {
            var returning = Reachability.Backwards(system, start.Set, hull);
            if (FairCycle(start, returning) is { } cycle)
            {
                return LeadInto(cycle, origin, within);
            }

            // Long chains of states that lie on no cycle are crossed in growing strides.
            var beyond = paths
                .Layers(start.Set, hull)
                .Select(layer => layer - returning)
                .Where(layer => !layer.IsFalse)
                .Take(1 << Math.Min(failures / 4, 20))
                .Last();
            (start, hull) = (system.Pick(beyond), hull - returning);
        }
    }

    private static bool Takes(StatePath path, StepSet steps, int from) =>
        Enumerable
            .Range(from, path.Steps.Count - from)
            .Any(i =>
                steps.Members.Any(member =>
                    member.Transition == path.Steps[i] && member.From.Intersects(path.States[i].Set)
                )
            );

    private StatePath? FairCycle(SymbolicState start, Bdd returning)
    {
        // A response is needed only once the cycle holds a request for it.
        List<StepSet> wanted = [.. fairness.Justice];
        while (CycleThrough(start, returning, wanted) is { } cycle)
        {
            var unanswered = fairness.Compassion.FindAll(pair =>
                !wanted.Contains(pair.Response) && cycle.States.Exists(state => state.Set.Intersects(pair.Request))
            );
            if (unanswered.Count == 0)
            {
                return cycle;
            }

            wanted.AddRange(unanswered.Select(pair => pair.Response));
        }

        return null;
    }

    private StatePath? CycleThrough(SymbolicState start, Bdd returning, List<StepSet> wanted)
    {
        var missing = wanted.ConvertAll(steps => (Steps: steps, From: steps.PreImage(returning, returning)));
        if (missing.Exists(kind => kind.From.IsFalse))
        {
            return null;
        }

        // Stepping towards the start wherever there is a choice keeps the way back short.
        var nearness = new Distances(system, start.Set, returning);
        var cycle = StatePath.At(start);
        while (missing.Count > 0)
        {
            int known = cycle.Steps.Count;
            if (
                paths.Shortest(
                    cycle.Last.Set,
                    returning,
                    missing.Aggregate(system.Manager.False, (any, kind) => any | kind.From)
                )
                is not { } approach
            )
            {
                return null;
            }

            cycle.Append(approach);
            var here = missing.FindAll(kind => kind.From.Intersects(cycle.Last.Set));
            var (steps, _) = here.Find(kind => kind.Steps.Idle.Intersects(cycle.Last.Set)) is { Steps: not null } idle
                ? idle
                : here[0];
            paths.TakeStep(cycle, steps, nearness.Layers());
            missing.RemoveAll(kind => kind.Steps == steps || Takes(cycle, kind.Steps, known));
        }

        cycle.Append(paths.Shortest(cycle.Last.Set, returning, start.Set)!);
        return cycle;
    }

    private (StatePath Path, int Loop) LeadInto(StatePath cycle, SymbolicState origin, Bdd within)
    {
        var lasso = paths.Shortest(
            origin.Set,
            within,
            cycle.States.Aggregate(system.Manager.False, (all, state) => all | state.Set)
        )!;
        int loop = lasso.Steps.Count,
            entry = cycle.States.FindIndex(state => state.Set.SameAs(lasso.Last.Set));
        for (int i = 0; i < cycle.Steps.Count; i++)
        {
            int step = (entry + i) % cycle.Steps.Count;
            lasso.Append(cycle.Steps[step], cycle.States[step + 1]);
        }

        return (lasso, loop);
    }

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
