using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The registers that a safety game does not track yet (de Alfaro and Roy, CONCUR 2007). No set of states depends on them, so their
/// functions are not even built. Taken to favour the controller they give too many winning states, and otherwise too few.
/// </summary>
internal sealed class LatchAbstraction
{
    private readonly BddManager _manager;
    private readonly HashSet<int> _untracked;
    private Projection _hiding;

    public LatchAbstraction(BddManager manager, IEnumerable<int> untracked)
    {
        (_manager, _untracked) = (manager, [.. untracked]);
        _hiding = manager.Quantifying(_untracked);
    }

    public bool IsExact => _untracked.Count == 0;

    /// <summary>The states that are in a set for some values of the untracked registers.</summary>
    public Bdd Possibly(Bdd states) => IsExact ? states : states.Project(_hiding);

    /// <summary>The states that are in a set whatever the untracked registers hold.</summary>
    public Bdd Surely(Bdd states) => IsExact ? states : !Possibly(!states);

    /// <summary>Tracks as few more registers as it takes for some states to be surely in a set that is not empty.</summary>
    public void Refine(Bdd states)
    {
        Path? Shorter(int variable, Path? high, Path? low) =>
            (high is null || low?.Length < high.Length ? low : high) is var own
            && own is not null
            && _untracked.Contains(variable)
                ? new Path(variable, own.Length + 1, own)
                : own;
        var paths = _manager.Inspector.Fold<(Path? ToTrue, Path? ToFalse)>(
            states.Edge,
            (new Path(-1, 0, null), null),
            own => (own.ToFalse, own.ToTrue),
            (variable, high, low) =>
                (Shorter(variable, high.ToTrue, low.ToTrue), Shorter(variable, high.ToFalse, low.ToFalse))
        );
        for (var path = paths.ToTrue; path?.Rest is not null; path = path.Rest)
        {
            _untracked.Remove(path.Variable);
        }

        _hiding = _manager.Quantifying(_untracked);
    }

    private sealed record Path(int Variable, int Length, Path? Rest);
}
