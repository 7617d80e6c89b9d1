using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>
/// A function from some states to numbers from 0 up. It is stored as nested sets of states: for each value that it
/// takes, the set on which it is at least that value.
/// </summary>
internal sealed class Potential
{
    private readonly Int128[] _values;

    /// <summary>The set of each level, and then the empty set, which stands for every higher value.</summary>
    private readonly Bdd[] _sets;

    /// <param name="levels">From the lowest up. Each set contains those after it, and the first is the domain.</param>
    public Potential(IEnumerable<(Int128 Value, Bdd AtLeast)> levels)
    {
        var all = levels.ToList();
        Levels = WithoutUnusedValues(all);
        _values = [.. Levels.Select(level => level.Value)];
        _sets = [.. Levels.Select(level => level.AtLeast), all[0].AtLeast.Manager.False];
    }

    public IReadOnlyList<(Int128 Value, Bdd AtLeast)> Levels { get; }

    public Bdd AtLeast(Int128 value)
    {
        int index = Array.BinarySearch(_values, value);
        return _sets[index >= 0 ? index : ~index];
    }

    /// <summary>The highest level that some states meet; null if they all lie outside the domain.</summary>
    public (Int128 Value, Bdd AtLeast)? Highest(Bdd states)
    {
        // The states meet every level below low, and none from high on.
        int low = 0;
        int high = Levels.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (states.Intersects(_sets[middle]))
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low == 0 ? null : Levels[low - 1];
    }

    public bool SameAs(Potential other) =>
        Levels.Count == other.Levels.Count
        && Levels
            .Zip(other.Levels)
            .All(pair => pair.First.Value == pair.Second.Value && pair.First.AtLeast.SameAs(pair.Second.AtLeast));

    private static List<(Int128 Value, Bdd AtLeast)> WithoutUnusedValues(List<(Int128 Value, Bdd AtLeast)> levels)
    {
        List<(Int128 Value, Bdd AtLeast)> used = [];
        foreach (var (index, level) in levels.Index())
        {
            bool equalsNext = index + 1 < levels.Count && level.AtLeast.SameAs(levels[index + 1].AtLeast);
            if (!level.AtLeast.IsFalse && !equalsNext)
            {
                used.Add(level);
            }
        }

        return used;
    }
}
