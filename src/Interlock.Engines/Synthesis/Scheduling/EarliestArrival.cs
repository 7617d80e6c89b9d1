using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Dijkstra's search on sets: the states that can be reached by each time. It goes only as far as it is asked to.</summary>
internal sealed class EarliestArrival(WeightedSystem system, List<StepKind> kinds, Bdd within)
{
    private readonly List<StepKind> _instant = kinds.FindAll(kind => kind.Price.Time == 0),
        _timed = kinds.FindAll(kind => kind.Price.Time > 0);
    private readonly SortedList<long, Bdd> _pending = new() { [0] = system.Initial & within };
    private readonly List<Bdd> _entries = [];

    /// <summary>The times at which more states can be reached, each with all that can be by then.</summary>
    public List<(long Time, Bdd States)> Layers { get; } = [];

    /// <summary>A quickest run from an initial state to some targets; null if there is none.</summary>
    public (string Start, List<Transition> Steps)? To(Bdd targets)
    {
        int layer = 0;
        for (
            ;
            layer == Layers.Count || !Layers[layer].States.Intersects(targets);
            layer += layer < Layers.Count && !Layers[layer].States.Intersects(targets) ? 1 : 0
        )
        {
            if (layer == Layers.Count && !Advance())
            {
                return null;
            }
        }

        List<List<Transition>> pieces = [];
        for (Func<string, Transition>? onwards = null; ; )
        {
            var (start, steps) = Instantly(layer, targets & Layers[layer].States);
            pieces.Add([
                .. steps,
                .. onwards is null ? [] : (Transition[])[onwards(steps is [.., var last] ? last.To : start)],
            ]);
            if (layer == 0)
            {
                return (start, [.. Enumerable.Reverse(pieces).SelectMany(piece => piece)]);
            }

            var (entered, time) = (system.SetOf(start), Layers[layer].Time);
            (var kind, layer, targets) = _timed
                .Select(own => (Kind: own, Layer: Layers.FindIndex(earlier => earlier.Time == time - own.Price.Time)))
                .Where(own => own.Layer >= 0)
                .Select(own =>
                    (own.Kind, own.Layer, Sources: system.Before([own.Kind], entered, Layers[own.Layer].States))
                )
                .First(own => !own.Sources.IsFalse);
            onwards = state => system.Step(state, kind, entered)!;
        }
    }

    private bool Advance()
    {
        while (_pending.Count > 0)
        {
            var (time, entry, seen) = (
                _pending.GetKeyAtIndex(0),
                _pending.GetValueAtIndex(0),
                Layers is [.., var last] ? last.States : system.Manager.False
            );
            _pending.RemoveAt(0);
            if (!entry.IsSubsetOf(seen))
            {
                var states = system.Spread(seen | entry, _instant, within, forwards: true);
                _timed.ForEach(kind =>
                    _pending[time + kind.Price.Time] =
                        (system.After(kind, states) & within)
                        | _pending.GetValueOrDefault(time + kind.Price.Time, system.Manager.False)
                );
                Layers.Add((time, states));
                _entries.Add(entry);
                return true;
            }
        }

        return false;
    }

    /// <summary>The fewest steps of no time from where a layer is entered to some states that are new in it.</summary>
    private (string Start, List<Transition> Steps) Instantly(int layer, Bdd targets)
    {
        List<Bdd> rings = [targets];
        while (!rings[^1].Intersects(_entries[layer]))
        {
            rings.Add(rings[^1] | system.Before(_instant, rings[^1], Layers[layer].States));
        }

        var (start, steps) = (system.Pick(rings[^1] & _entries[layer]), new List<Transition>());
        foreach (var ring in rings.SkipLast(1).Reverse())
        {
            steps.Add(
                _instant
                    .Select(kind => system.Step(steps is [.., var last] ? last.To : start, kind, ring))
                    .OfType<Transition>()
                    .First()
            );
        }

        return (start, steps);
    }
}
