using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// The shortest ways to some target steps if both players help: a backward breadth-first search, of which only as many
/// layers are built as are asked for.
/// </summary>
/// <param name="arena">The game.</param>
/// <param name="steps">The steps that a way may take.</param>
/// <param name="target">The steps that end it.</param>
internal sealed class ShortestWays(Arena arena, Bdd steps, Bdd target)
{
    private readonly CooperativePlays _plays = new(arena);

    /// <summary>By number of steps, the states that need no more than that.</summary>
    private readonly List<Bdd> _within = [arena.Manager.False];

    private bool _isComplete;

    /// <summary>The steps out of a state that begin a shortest way; false if it has none.</summary>
    public Bdd FirstSteps(Bdd state)
    {
        while (!_isComplete && !_within[^1].Intersects(state))
        {
            var wider = _plays.StatesOf(steps & (target | arena.StepsInto(_within[^1])));
            _isComplete = wider.SameAs(_within[^1]);
            _within.Add(wider);
        }

        int distance = _within.FindIndex(state.Intersects);
        return distance < 0
            ? arena.Manager.False
            : state & steps & (target | arena.StepsIntoFrom(state)(_within[distance - 1]));
    }
}
