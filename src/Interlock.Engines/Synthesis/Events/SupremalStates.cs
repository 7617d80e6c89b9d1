using Interlock.Core.Events;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>States that one round has removed.</summary>
/// <param name="Goal">The goal that its first states cannot reach; null if they break a requirement.</param>
/// <param name="Cause">Those first states.</param>
/// <param name="States">Those, and the states from which uncontrollable events lead to them.</param>
internal sealed record Removal(Goal? Goal, Bdd Cause, Bdd States);

/// <summary>
/// The largest set of states within which a supervisor can keep a system safe and non-blocking (Ramadge and Wonham,
/// 1987; on extended automata, Ouedraogo, Kumar, Malik and Åkesson, 2011). A state is removed if it breaks a
/// requirement, cannot reach a goal within the set, or has an uncontrollable step out of the set. No supervisor can
/// allow such a state, so what is left when nothing more can be removed is maximally permissive.
/// </summary>
internal sealed class SupremalStates(
    EventEncoding encoding,
    IReadOnlyList<Requirement> requirements,
    IReadOnlyList<Goal> goals
)
{
    private readonly EventSystem _system = encoding.System;

    public EventEncoding Encoding => encoding;

    public IReadOnlyList<Requirement> Requirements => requirements;

    /// <summary>For each event, the states in which all requirements allow it.</summary>
    public List<Bdd> Allowed => field ??= AllowedStates();

    /// <summary>The plant, with only those controllable steps that the requirements allow.</summary>
    public EventGraph Graph =>
        field ??= new(
            encoding,
            [
                .. _system.Events.Select(
                    (known, index) =>
                        encoding.RelationOf(index, known.IsControllable ? Allowed[index] : encoding.Manager.True)
                ),
            ]
        );

    public EventGraph Uncontrollable => field ??= Graph.Only(controllable: false);

    /// <summary>The states that can be reached without breaking a requirement. They include the result.</summary>
    public Bdd Safe { get; private set; } = encoding.Manager.False;

    /// <summary>The states that are left. They may include some that only removed ones lead to.</summary>
    public Bdd States { get; private set; } = encoding.Manager.False;

    public List<Removal> Removals { get; } = [];

    /// <summary>Whether any initial state is left. It stops as soon as none is.</summary>
    public bool Solve()
    {
        var unbroken = UnbrokenStates();
        var reached = Graph.Forwards(encoding.Initial, unbroken);
        Safe = reached & unbroken;
        States = Safe;
        Remove(goal: null, reached - unbroken);

        // For each goal, the states as they were when all of them could reach it.
        var provedOn = new Bdd?[goals.Count];
        while (encoding.Initial.Intersects(States))
        {
            int stale = Array.FindIndex(provedOn, proved => proved?.SameAs(States) != true);
            if (stale < 0)
            {
                return true;
            }

            var marked = encoding.Convert(goals[stale].Conjuncts).Aggregate(States, (set, conjunct) => set & conjunct);
            var nonblocking = Graph.Backwards(marked, States);
            provedOn[stale] = nonblocking;
            Remove(goals[stale], States - nonblocking);
        }

        return false;
    }

    /// <summary>The states of the closed loop.</summary>
    public Bdd Reachable() => States.SameAs(Safe) ? States : Graph.ForwardsWithin(encoding.Initial & States, States);

    /// <summary>
    /// Those of some states in which a requirement is broken, or an uncontrollable event can break it.
    /// </summary>
    public Bdd Breaking(Requirement requirement, Bdd states)
    {
        var breaking = states - encoding.Intersection([requirement.Invariant]);
        foreach (
            var condition in requirement.Conditions.Where(condition => !_system.Events[condition.Event].IsControllable)
        )
        {
            breaking |= states & (encoding.CanOccur[condition.Event] - encoding.Intersection([condition.Allows]));
        }

        return breaking;
    }

    private List<Bdd> AllowedStates()
    {
        var conditions = requirements.SelectMany(requirement => requirement.Conditions).ToList();
        var byEvent = conditions
            .Zip(encoding.Convert(conditions.Select(condition => condition.Allows)))
            .ToLookup(pair => pair.First.Event, pair => pair.Second);
        return [.. _system.Events.Select((_, index) => encoding.Manager.Conjoin([.. byEvent[index]]))];
    }

    private Bdd UnbrokenStates()
    {
        var conjuncts = encoding.Convert(requirements.Select(requirement => requirement.Invariant));
        foreach (var (index, known) in _system.Events.Index())
        {
            if (!known.IsControllable && !Allowed[index].IsTrue)
            {
                conjuncts.Add(!encoding.CanOccur[index] | Allowed[index]);
            }
        }

        return encoding.Manager.Conjoin(conjuncts);
    }

    private void Remove(Goal? goal, Bdd cause)
    {
        if (cause.IsFalse)
        {
            return;
        }

        var lost = Uncontrollable.Backwards(cause, States);
        Removals.Add(new Removal(goal, cause, lost));
        States -= lost;
    }
}
