using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Looks for a run that keeps up a rate, as an energy game (Brim et al., FMSD 2011): surpluses fill a store of limited size, which must never run dry.
/// A state's potential is how much of a full store it can do without. Most states soon drop out, so the sets stay small.
/// </summary>
internal sealed class EnergyGame(WeightedSystem system, List<StepKind> kinds, Bdd live, Ratio rate)
{
    private readonly List<StepKind> _neutral = kinds.FindAll(kind => kind.Price is { Reward: 0, Time: 0 });
    private Int128 _store = kinds
        .Select(kind => -rate.Surplus(kind.Price))
        .Where(loss => loss > 0)
        .DefaultIfEmpty(1)
        .Min();

    public Potential Potential
    {
        get => field is { Levels.Count: > 0 } ? field : field = new([(_store, live)]);
        private set;
    }

    /// <summary>Gives true once the states that are left can keep up the rate for ever. If none is left, it starts again with a larger store.</summary>
    public bool Advance()
    {
        var (old, sources) = (Potential, new SortedDictionary<Int128, Bdd>());
        foreach (var (value, states) in old.Levels)
        {
            foreach (var kind in kinds.Except(_neutral))
            {
                if (Int128.Min(_store, value + rate.Surplus(kind.Price)) is var spare && spare >= 0)
                {
                    sources[spare] =
                        system.Before([kind], states, old.AtLeast(0))
                        | sources.GetValueOrDefault(spare, system.Manager.False);
                }
            }
        }

        List<(Int128 Value, Bdd AtLeast)> levels = [(_store + 1, system.Manager.False)];
        foreach (var (value, states) in sources.Reverse())
        {
            levels.Add(
                (
                    value,
                    states.IsSubsetOf(levels[^1].AtLeast)
                        ? levels[^1].AtLeast
                        : system.Spread(levels[^1].AtLeast | states, _neutral, old.AtLeast(value), forwards: false)
                )
            );
        }

        Potential next = new(Enumerable.Reverse(levels));
        (Potential, _store) = (next, next.Levels.Count > 0 ? _store : _store * 2);
        return next.Levels.Count == old.Levels.Count
            && next.Levels.Zip(old.Levels)
                .All(pair => pair.First.Value == pair.Second.Value && pair.First.AtLeast.SameAs(pair.Second.AtLeast));
    }
}
