using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic;

/// <summary>
/// All states that can be reached from a set, forwards or backwards. With several processes it uses chaining (Roig,
/// Cortadella and Pastor, ICATPN 1995): each process starts from all that the ones before it found, so one round
/// covers many steps, and the sets in between are not cut by distance, which would make their diagrams large.
/// </summary>
internal sealed class Closure
{
    private readonly SymbolicSystem _system;
    private readonly bool _forwards;
    private readonly Bdd _through;
    private Bdd _frontier;
    private Bdd _rest;
    private int _turn;
    private int _quietTurns;

    private Closure(SymbolicSystem system, Bdd start, Bdd through, bool forwards) =>
        (_system, _forwards, _through, States, _frontier, _rest) = (system, forwards, through, start, start, forwards ? through : through - start);

    /// <summary>The states found so far.</summary>
    public Bdd States { get; private set; }

    public bool IsComplete => _quietTurns >= _system.Changing.Count || _rest.IsFalse || States.IsFalse;

    /// <summary>Starts a search that takes steps only from the states of a set; it also finds the states just beyond.</summary>
    public static Closure Forwards(SymbolicSystem system, Bdd start, Bdd through) => new(system, start, through, forwards: true);

    /// <summary>The goal, and the states of a set that can reach it without leaving the set.</summary>
    public static Bdd Backwards(SymbolicSystem system, Bdd goal, Bdd through) => new Closure(system, goal, through, forwards: false).Complete();

    public Bdd Complete()
    {
        while (!IsComplete)
        {
            Advance();
        }

        return States;
    }

    /// <summary>Whether the closure meets a set. It goes no further than it must to find out.</summary>
    public bool Meets(Bdd set)
    {
        while (!States.Intersects(set))
        {
            if (IsComplete || set.IsFalse)
            {
                return false;
            }

            for (int turn = 0; turn < _system.Changing.Count && !IsComplete; turn++)
            {
                Advance();
            }
        }

        return true;
    }

    private void Advance()
    {
        _system.Budget.ThrowIfSpent();
        var transitions = _system.Changing;
        var transition = transitions[_forwards ? _turn : transitions.Count - 1 - _turn];
        var source = transitions.Count == 1 ? _frontier : States;
        var found = _forwards ? transition.ImageOfChanges(source & _through) : transition.PreImageOfChanges(source, _rest);
        var grown = States | found;
        bool quiet = grown.SameAs(States);

        // Nothing is assigned until all is computed, so a search that a limit stops can be taken up again.
        var rest = _forwards || quiet ? _rest : _rest - found;
        var frontier = transitions.Count > 1 || !_forwards ? found : Smaller(found - States, grown);
        (States, _rest, _frontier) = (grown, rest, frontier);
        _quietTurns = quiet ? _quietTurns + 1 : 0;
        _turn = (_turn + 1) % transitions.Count;
    }

    private static Bdd Smaller(Bdd a, Bdd b) => a.Size <= b.Size ? a : b;
}
