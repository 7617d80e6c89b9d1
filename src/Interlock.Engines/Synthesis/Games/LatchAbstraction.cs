using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The registers that a safety game does not track yet (de Alfaro and Roy, CONCUR 2007). No set of states depends on
/// them, so their next-state functions are not even built. Taken to favour the controller they give too many winning
/// states, and otherwise too few.
/// </summary>
internal sealed class LatchAbstraction
{
    private readonly BddManager _manager;
    private readonly HashSet<int> _untracked;
    private Projection _anyUntracked;

    public LatchAbstraction(BddManager manager, IEnumerable<int> untracked)
    {
        _manager = manager;
        _untracked = [.. untracked];
        _anyUntracked = manager.Quantifying(_untracked);
    }

    private bool IsExact => _untracked.Count == 0;

    /// <summary>The states that are in a set for some values of the untracked registers.</summary>
    public Bdd Possibly(Bdd states) => IsExact ? states : states.Project(_anyUntracked);

    /// <summary>The states that are in a set whatever the untracked registers hold.</summary>
    public Bdd Surely(Bdd states) => IsExact ? states : !Possibly(!states);

    /// <summary>
    /// Tracks as few more registers as it takes for some states to be surely in a set that is not empty: those on the
    /// BDD's path to true that tests the fewest untracked ones.
    /// </summary>
    public void Refine(Bdd states)
    {
        var paths = _manager.Inspector.Fold(
            states.Edge,
            new ShortestPaths(UntrackedPath.Empty, null),
            below => new ShortestPaths(below.ToFalse, below.ToTrue),
            (variable, high, low) =>
                new ShortestPaths(
                    Shorter(variable, high.ToTrue, low.ToTrue),
                    Shorter(variable, high.ToFalse, low.ToFalse)
                )
        );
        for (var path = paths.ToTrue; path?.Rest is not null; path = path.Rest)
        {
            _untracked.Remove(path.Variable);
        }

        _anyUntracked = _manager.Quantifying(_untracked);
    }

    private UntrackedPath? Shorter(int variable, UntrackedPath? high, UntrackedPath? low)
    {
        var shorter = high is null || low?.Length < high.Length ? low : high;
        if (shorter is null || !_untracked.Contains(variable))
        {
            return shorter;
        }

        return new UntrackedPath(variable, shorter.Length + 1, shorter);
    }

    /// <summary>From one BDD node to each constant; null where there is no path.</summary>
    private readonly record struct ShortestPaths(UntrackedPath? ToTrue, UntrackedPath? ToFalse);

    /// <summary>The untracked variables on a path, as a linked list.</summary>
    private sealed record UntrackedPath(int Variable, int Length, UntrackedPath? Rest)
    {
        public static UntrackedPath Empty { get; } = new(-1, 0, null);
    }
}
