using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// The Bellman-Ford iteration on sets of states. A state's potential is the greatest surplus over a rate of any path
/// from it. If the potentials converge, no cycle has a positive surplus, so none beats the rate. If a cycle does, the
/// states that keep improving lead to it, along steps that lose no potential.
/// </summary>
internal sealed class BellmanFord(WeightedSystem system, List<StepKind> kinds, Bdd live, Ratio rate)
{
    private readonly List<StepKind> _neutralKinds = kinds.FindAll(kind => kind.IsNeutral);
    private readonly List<StepKind> _otherKinds = kinds.FindAll(kind => !kind.IsNeutral);
    private Potential? _previous;

    public Potential Potential
    {
        get => field ??= new([(0, live)]);
        private set;
    }

    /// <summary>Of the states that improved in the last round, those with the highest potential.</summary>
    public Bdd Improved
    {
        get => field ?? live;
        private set;
    }

    public bool HasConverged => Improved.IsFalse;

    /// <summary>A rate that the last round shows to be unbeatable, and the potential that shows it.</summary>
    public (Ratio Rate, Potential Potential)? Bound { get; private set; }

    public void Advance()
    {
        var old = Potential;
        var gains = Relax(old, out bool gainsInNoTime);
        Potential = Raise(old, gains);
        _previous = old;

        if (gains.Count == 0)
        {
            Improved = system.Manager.False;
        }
        else
        {
            var (highest, states) = gains.Last();
            Improved = states - old.AtLeast(highest);
        }

        // A rate that is higher by the greatest gain takes at least that much from every step that takes time. So
        // under it the old potential is stable, unless a step gained in no time.
        var greatestGain = gains.Select(gain => gain.Key - LeastValueOn(gain.Value, old)).Append(0).Max();
        bool hasBound = !gainsInNoTime && rate.Reward + greatestGain <= long.MaxValue;
        Bound = hasBound ? (rate with { Reward = rate.Reward + (long)greatestGain }, old) : null;
    }

    private static Int128 LeastValueOn(Bdd states, Potential potential) =>
        potential.Levels.Last(level => states.IsSubsetOf(level.AtLeast)).Value;

    /// <summary>For each value that some state newly gets by one step, the states that have such a step.</summary>
    private SortedDictionary<Int128, Bdd> Relax(Potential old, out bool gainsInNoTime)
    {
        SortedDictionary<Int128, Bdd> gains = [];
        gainsInNoTime = false;
        foreach (var (value, states) in old.Levels)
        {
            // The steps into a level that has not changed were relaxed in an earlier round.
            if (_previous is not null && _previous.AtLeast(value).SameAs(states))
            {
                continue;
            }

            foreach (var kind in _otherKinds)
            {
                var reached = value + rate.Surplus(kind.Weights);
                if (reached <= 0)
                {
                    continue;
                }

                var sources = system.PreImage([kind], states, live);
                if (!sources.IsSubsetOf(old.AtLeast(reached)))
                {
                    gains[reached] = sources | gains.GetValueOrDefault(reached, system.Manager.False);
                    gainsInNoTime |= kind.Weights.Time == 0;
                }
            }
        }

        return gains;
    }

    /// <summary>Adds the gains to a potential, and passes them back along neutral steps.</summary>
    private Potential Raise(Potential old, SortedDictionary<Int128, Bdd> gains)
    {
        List<(Int128 Value, Bdd AtLeast)> levels = [];
        var atLeast = system.Manager.False;
        foreach (var value in gains.Keys.Union(old.Levels.Select(level => level.Value)).OrderDescending())
        {
            // The union of two sets that are closed under the neutral steps is closed too.
            atLeast = old.AtLeast(value) | atLeast;
            if (gains.TryGetValue(value, out var gaining) && !gaining.IsSubsetOf(atLeast))
            {
                atLeast = system.ReachBackwards(atLeast | gaining, _neutralKinds, live);
            }

            levels.Add((value, atLeast));
        }

        return new Potential(Enumerable.Reverse(levels));
    }
}
