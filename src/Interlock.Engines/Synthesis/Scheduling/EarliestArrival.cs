using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Dijkstra's search on sets of states: the states that can be reached by each time. Times are taken in increasing
/// order, so the first layer that holds a state gives its earliest arrival. The search goes only as far as the
/// questions so far have needed.
/// </summary>
internal sealed class EarliestArrival(WeightedSystem system, List<StepKind> kinds, Bdd within)
{
    private readonly List<StepKind> _instantKinds = kinds.FindAll(kind => kind.Weights.Time == 0);
    private readonly List<StepKind> _timedKinds = kinds.FindAll(kind => kind.Weights.Time > 0);

    /// <summary>The priority queue: for each time to come, the states in which a timed step ends then.</summary>
    private readonly SortedList<long, Bdd> _arrivals = new() { [0] = system.Initial & within };

    /// <summary>For each layer, the arrivals that started it. Its other new states follow in no time.</summary>
    private readonly List<Bdd> _entries = [];

    /// <summary>The times at which more states can be reached, each with all that can be reached by then.</summary>
    public List<(long Time, Bdd States)> Layers { get; } = [];

    /// <summary>A quickest run from an initial state to one of some targets; null if there is none.</summary>
    public (string Start, List<Transition> Steps)? FindRunTo(Bdd targets)
    {
        for (int layer = 0; layer < Layers.Count || TryAddLayer(); layer++)
        {
            if (Layers[layer].States.Intersects(targets))
            {
                return TraceBack(layer, targets);
            }
        }

        return null;
    }

    private bool TryAddLayer()
    {
        while (_arrivals.Count > 0)
        {
            long time = _arrivals.GetKeyAtIndex(0);
            var entry = _arrivals.GetValueAtIndex(0);
            _arrivals.RemoveAt(0);

            var reachedBefore = Layers.Count > 0 ? Layers[^1].States : system.Manager.False;
            if (entry.IsSubsetOf(reachedBefore))
            {
                continue;
            }

            var reached = system.ReachForwards(reachedBefore | entry, _instantKinds, within);
            foreach (var kind in _timedKinds)
            {
                long arrivalTime = time + kind.Weights.Time;
                var arriving = system.Image(kind, reached) & within;
                _arrivals[arrivalTime] = arriving | _arrivals.GetValueOrDefault(arrivalTime, system.Manager.False);
            }

            Layers.Add((time, reached));
            _entries.Add(entry);
            return true;
        }

        return false;
    }

    /// <summary>
    /// Builds a run from its end: instant steps within a layer, and a timed step from an earlier one.
    /// </summary>
    private (string Start, List<Transition> Steps) TraceBack(int layer, Bdd targets)
    {
        // The run so far starts in the entry of the layer. Its earliest segment is on top.
        var (start, lastSegment) = FindInstantRun(layer, targets & Layers[layer].States);
        Stack<List<Transition>> segments = new([lastSegment]);
        while (layer > 0)
        {
            var entered = system.SetOf(start);
            (var timedKind, layer, var sources) = FindTimedStepsInto(entered, Layers[layer].Time);
            (start, var instantSteps) = FindInstantRun(layer, sources & Layers[layer].States);

            string source = instantSteps.Count > 0 ? instantSteps[^1].To : start;
            segments.Push([.. instantSteps, system.FindStep(source, timedKind, entered)!]);
        }

        return (start, [.. segments.SelectMany(segment => segment)]);
    }

    /// <summary>
    /// A kind of step that enters a state at a time, with the layer and the states that it comes from.
    /// </summary>
    private (StepKind Kind, int Layer, Bdd Sources) FindTimedStepsInto(Bdd state, long time)
    {
        foreach (var kind in _timedKinds)
        {
            int layer = Layers.FindIndex(earlier => earlier.Time == time - kind.Weights.Time);
            if (layer >= 0 && system.PreImage([kind], state, Layers[layer].States) is { IsFalse: false } sources)
            {
                return (kind, layer, sources);
            }
        }

        throw new InvalidOperationException("no timed step leads to the entry of a layer");
    }

    /// <summary>The fewest instant steps from the entry of a layer to some states that are new in it.</summary>
    private (string Start, List<Transition> Steps) FindInstantRun(int layer, Bdd targets)
    {
        // Ring n holds the states that are at most n steps from the targets.
        List<Bdd> rings = [targets];
        while (!rings[^1].Intersects(_entries[layer]))
        {
            rings.Add(rings[^1] | system.PreImage(_instantKinds, rings[^1], Layers[layer].States));
        }

        string start = system.PickState(rings[^1] & _entries[layer]);
        string state = start;
        List<Transition> steps = [];
        foreach (var ring in rings.SkipLast(1).Reverse())
        {
            var step = _instantKinds.Select(kind => system.FindStep(state, kind, ring)).OfType<Transition>().First();
            steps.Add(step);
            state = step.To;
        }

        return (start, steps);
    }
}
