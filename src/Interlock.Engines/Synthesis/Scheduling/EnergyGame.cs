using Interlock.Core.Scheduling;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// Looks for a run that sustains a rate, as an energy game (Brim et al., FMSD 2011). Each step adds its surplus over
/// the rate to an energy level, which is capped at a capacity and must never fall below zero. A state's potential is
/// the capacity less the initial credit that it needs. Most states soon drop out, so the sets stay small.
/// </summary>
internal sealed class EnergyGame(WeightedSystem system, List<StepKind> kinds, Bdd live, Ratio rate)
{
    private readonly List<StepKind> _neutralKinds = kinds.FindAll(kind => kind.IsNeutral);

    /// <summary>
    /// It starts at the smallest loss of any step, and doubles whenever no state can make do with it.
    /// </summary>
    private Int128 _capacity = kinds
        .Select(kind => -rate.Surplus(kind.Weights))
        .Where(loss => loss > 0)
        .DefaultIfEmpty(1)
        .Min();

    private Potential? _potential;

    /// <summary>At the start for each capacity, no state needs any credit.</summary>
    public Potential Potential => _potential ??= new([(_capacity, live)]);

    /// <summary>Does one round. Gives true once the states that are left can sustain the rate for ever.</summary>
    public bool Advance()
    {
        var old = Potential;
        var next = CloseUnderNeutralSteps(FindPredecessors(old), old);
        if (next.Levels.Count > 0)
        {
            _potential = next;
        }
        else
        {
            _potential = null;
            _capacity *= 2;
        }

        return next.SameAs(old);
    }

    /// <summary>For each potential, the states that get it by one step that is not neutral.</summary>
    private SortedDictionary<Int128, Bdd> FindPredecessors(Potential old)
    {
        SortedDictionary<Int128, Bdd> predecessors = [];
        foreach (var (value, states) in old.Levels)
        {
            foreach (var kind in kinds.Except(_neutralKinds))
            {
                var spare = Int128.Min(_capacity, value + rate.Surplus(kind.Weights));
                if (spare >= 0)
                {
                    var sources = system.PreImage([kind], states, old.AtLeast(0));
                    predecessors[spare] = sources | predecessors.GetValueOrDefault(spare, system.Manager.False);
                }
            }
        }

        return predecessors;
    }

    private Potential CloseUnderNeutralSteps(SortedDictionary<Int128, Bdd> predecessors, Potential old)
    {
        // From the top down, so that each level contains the one above. No potential ever rises.
        var atLeast = system.Manager.False;
        List<(Int128 Value, Bdd AtLeast)> levels = [(_capacity + 1, atLeast)];
        foreach (var (value, states) in predecessors.Reverse())
        {
            if (!states.IsSubsetOf(atLeast))
            {
                atLeast = system.ReachBackwards(atLeast | states, _neutralKinds, old.AtLeast(value));
            }

            levels.Add((value, atLeast));
        }

        return new Potential(Enumerable.Reverse(levels));
    }
}
