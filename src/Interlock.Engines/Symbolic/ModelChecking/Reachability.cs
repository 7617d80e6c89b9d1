using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// A search for all states that can be reached from a set, forwards or backwards, which can be paused and taken up
/// again. With one kind of step it goes breadth first. With several it uses saturation, where the sets in between are
/// not cut by distance, which would make their diagrams large.
/// </summary>
internal sealed class Reachability
{
    private readonly SymbolicSystem _system;
    private readonly bool _isForwards;

    /// <summary>Only steps out of these states count.</summary>
    private readonly Bdd _through;

    private Bdd _frontier;

    /// <summary>The states of <see cref="_through"/>, less those that a backward search has found.</summary>
    private Bdd _candidates;

    private bool _isAtFixpoint;

    private Reachability(SymbolicSystem system, Bdd start, Bdd through, bool isForwards)
    {
        _system = system;
        _isForwards = isForwards;
        _through = through;
        _frontier = start;
        _candidates = isForwards ? through : through - start;
        States = start;
    }

    /// <summary>The states found so far.</summary>
    public Bdd States { get; private set; }

    /// <summary>The number of layers so far, if it goes breadth first.</summary>
    public long? Depth { get; private set; }

    public bool IsComplete =>
        _isAtFixpoint || _system.ChangingTransitions.Count == 0 || _candidates.IsFalse || States.IsFalse;

    /// <summary>Starts a search that takes steps only from the states of a set, and so ends just beyond it.</summary>
    public static Reachability Forwards(SymbolicSystem system, Bdd start, Bdd through) =>
        new(system, start, through, isForwards: true);

    /// <summary>The goal, and the states of a set that can reach it without leaving the set.</summary>
    public static Bdd Backwards(SymbolicSystem system, Bdd goal, Bdd through) =>
        new Reachability(system, goal, through, isForwards: false).Complete();

    public Bdd Complete()
    {
        while (!IsComplete)
        {
            Advance();
        }

        return States;
    }

    /// <summary>
    /// Whether a state of a set is reachable. The search goes no further than it must to find out, and gives null
    /// once the manager's total work is over a bound.
    /// </summary>
    public bool? Meets(Bdd set, long mostWork = long.MaxValue)
    {
        while (!States.Intersects(set))
        {
            if (IsComplete || set.IsFalse)
            {
                return false;
            }

            if (_system.Manager.Work > mostWork)
            {
                return null;
            }

            Advance();
        }

        return true;
    }

    /// <summary>Adds one layer, or does one stretch of saturation.</summary>
    public void Advance()
    {
        _system.Budget.ThrowIfSpent();
        if (_system.SaturationFor(_isForwards) is { } saturation)
        {
            (States, _isAtFixpoint) = _system.Manager.Saturate(States, _through, saturation);
            return;
        }

        // Nothing is assigned until all is computed, so a search that a limit stops can be taken up again.
        var transition = _system.ChangingTransitions.Single();
        Bdd grown;
        if (_isForwards)
        {
            // Any set between the new states and all states will do as a frontier.
            var successors = transition.ImageOfChanges(_frontier & _through);
            grown = States | successors;
            _frontier = Smaller(successors - States, grown);
        }
        else
        {
            var predecessors = transition.PreImageOfChanges(_frontier, _candidates);
            grown = States | predecessors;
            _candidates -= predecessors;
            _frontier = predecessors;
        }

        _isAtFixpoint = grown.SameAs(States);
        States = grown;
        Depth = (Depth ?? 0) + (_isAtFixpoint ? 0 : 1);
    }

    private static Bdd Smaller(Bdd first, Bdd second) => first.Size <= second.Size ? first : second;
}
