using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Bellman and Ford's iteration on sets: for a rate, the greatest surplus of a path from each state. If it settles, no cycle beats the rate.
/// If a cycle does, the states that still gain lead to it, along steps that lose no potential.
/// </summary>
internal sealed class BellmanFord(WeightedSystem system, List<StepKind> kinds, Bdd live, Ratio rate)
{
    private readonly List<StepKind> _neutral = kinds.FindAll(kind => kind.Price is { Reward: 0, Time: 0 });
    private Potential? _before;

    public Potential Potential
    {
        get => field ??= new([(0, live)]);
        private set;
    }

    /// <summary>The best of the states that gained in the last round; none once it has settled.</summary>
    public Bdd Gaining
    {
        get => field ?? live;
        private set;
    }

    /// <summary>A rate that the last round shows to be unbeatable, and the potential that shows it.</summary>
    public (Ratio Rate, Potential Potential)? Bound { get; private set; }

    public void Advance()
    {
        var (old, gains, gainsInNoTime) = (Potential, new SortedDictionary<Int128, Bdd>(), false);
        foreach (
            var (value, states) in old.Levels.Where(level =>
                _before?.AtLeast(level.Value).SameAs(level.AtLeast) != true
            )
        )
        {
            foreach (var kind in kinds.Where(kind => kind.Price is not { Reward: 0, Time: 0 }))
            {
                if (
                    value + rate.Surplus(kind.Price) is var reached
                    && reached > 0
                    && system.Before([kind], states, live) is var sources
                    && !sources.IsSubsetOf(old.AtLeast(reached))
                )
                {
                    gains[reached] = sources | gains.GetValueOrDefault(reached, system.Manager.False);
                    gainsInNoTime |= kind.Price.Time == 0;
                }
            }
        }

        List<(Int128 Value, Bdd AtLeast)> levels = [];
        foreach (var value in gains.Keys.Union(old.Levels.Select(level => level.Value)).OrderDescending())
        {
            // The union of two sets that are closed under the neutral steps is closed too.
            var closed = old.AtLeast(value) | (levels is [.., var higher] ? higher.AtLeast : system.Manager.False);
            levels.Add(
                (
                    value,
                    gains.TryGetValue(value, out var gain) && !gain.IsSubsetOf(closed)
                        ? system.Spread(closed | gain, _neutral, live, forwards: false)
                        : closed
                )
            );
        }

        (_before, Potential) = (old, new Potential(Enumerable.Reverse(levels)));
        Gaining = gains.Count == 0 ? system.Manager.False : gains.Last().Value - old.AtLeast(gains.Last().Key);
        var most = gains
            .Select(gain => gain.Key - old.Levels.Last(level => gain.Value.IsSubsetOf(level.AtLeast)).Value)
            .Append(0)
            .Max();
        Bound =
            gainsInNoTime || rate.Reward + most > long.MaxValue
                ? null
                : (rate with { Reward = rate.Reward + (long)most }, old);
    }
}
