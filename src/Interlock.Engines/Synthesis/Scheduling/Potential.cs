using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>A function from some states to numbers from 0 up, as the sets on which it reaches each of its values.</summary>
internal sealed class Potential
{
    private readonly Int128[] _values;
    private readonly Bdd[] _sets;

    /// <summary>Takes the levels from the lowest up. Each set holds those after it, and the first is the domain.</summary>
    public Potential(IEnumerable<(Int128 Value, Bdd AtLeast)> levels)
    {
        var all = levels.ToList();
        Levels =
        [
            .. all.Where(
                (level, index) =>
                    !level.AtLeast.IsFalse && (index + 1 == all.Count || !level.AtLeast.SameAs(all[index + 1].AtLeast))
            ),
        ];
        (_values, _sets) = (
            [.. Levels.Select(level => level.Value)],
            [.. Levels.Select(level => level.AtLeast), all[0].AtLeast.Manager.False]
        );
    }

    public IReadOnlyList<(Int128 Value, Bdd AtLeast)> Levels { get; }

    public Bdd AtLeast(Int128 value) =>
        _sets[Array.BinarySearch(_values, value) is var index && index >= 0 ? index : ~index];

    /// <summary>The highest level that some states meet; null if they all lie outside the domain.</summary>
    public (Int128 Value, Bdd AtLeast)? Highest(Bdd states)
    {
        var (low, high) = (0, Levels.Count);
        while (low < high)
        {
            (low, high) = states.Intersects(_sets[(low + high) / 2])
                ? (((low + high) / 2) + 1, high)
                : (low, (low + high) / 2);
        }

        return low == 0 ? null : Levels[low - 1];
    }
}
