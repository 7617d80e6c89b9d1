using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// All states that can be reached from a set, forwards or backwards. With one kind of step it goes breadth first. With several it
/// uses saturation, where the sets in between are not cut by distance, which would make their diagrams large.
/// </summary>
internal sealed class Reachability
{
    private readonly SymbolicSystem _system;
    private readonly bool _forwards;
    private readonly Bdd _through;
    private Bdd _frontier;
    private Bdd _rest;
    private bool _hasSettled;

    private Reachability(SymbolicSystem system, Bdd start, Bdd through, bool forwards) =>
        (_system, _forwards, _through, States, _frontier, _rest) = (
            system,
            forwards,
            through,
            start,
            start,
            forwards ? through : through - start
        );

    /// <summary>The states found so far.</summary>
    public Bdd States { get; private set; }

    /// <summary>The number of layers so far, if it goes breadth first.</summary>
    public long? Depth { get; private set; }

    public bool IsComplete => _hasSettled || _system.Changing.Count == 0 || _rest.IsFalse || States.IsFalse;

    /// <summary>Starts a search that takes steps only from the states of a set; it also finds the states just beyond.</summary>
    public static Reachability Forwards(SymbolicSystem system, Bdd start, Bdd through) =>
        new(system, start, through, forwards: true);

    /// <summary>The goal, and the states of a set that can reach it without leaving the set.</summary>
    public static Bdd Backwards(SymbolicSystem system, Bdd goal, Bdd through) =>
        new Reachability(system, goal, through, forwards: false).Complete();

    public Bdd Complete()
    {
        while (!IsComplete)
        {
            Advance();
        }

        return States;
    }

    /// <summary>Whether the closure meets a set; null once the manager has done some amount of work in all. It goes no further than it must to find out.</summary>
    public bool? Meets(Bdd set, long mostWork = long.MaxValue)
    {
        for (; !States.Intersects(set); Advance())
        {
            if (IsComplete || set.IsFalse)
            {
                return false;
            }

            if (_system.Manager.Work > mostWork)
            {
                return null;
            }
        }

        return true;
    }

    public void Advance()
    {
        _system.Budget.ThrowIfSpent();
        if (_system.SaturationFor(_forwards) is { } saturation)
        {
            (States, _hasSettled) = _system.Manager.Saturate(States, _through, saturation);
            return;
        }

        var transition = _system.Changing.Single();
        var found = _forwards
            ? transition.ImageOfChanges(_frontier & _through)
            : transition.PreImageOfChanges(_frontier, _rest);
        var grown = States | found;

        // Nothing is assigned until all is computed, so a search that a limit stops can be taken up again.
        var rest = _forwards ? _rest : _rest - found;
        _frontier = _forwards ? Smaller(found - States, grown) : found;
        _rest = rest;
        _hasSettled = grown.SameAs(States);
        States = grown;
        Depth = (Depth ?? 0) + (_hasSettled ? 0 : 1);
    }

    private static Bdd Smaller(Bdd a, Bdd b) => a.Size <= b.Size ? a : b;
}
