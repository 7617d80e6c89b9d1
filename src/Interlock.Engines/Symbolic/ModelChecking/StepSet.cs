using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Some of a system's steps, such as those that meet a fairness constraint. Each member stands for the steps of one
/// transition relation that start in a set of states.
/// </summary>
internal sealed class StepSet(BddManager manager, List<(TransitionRelation Transition, Bdd From)> members)
{
    public IReadOnlyList<(TransitionRelation Transition, Bdd From)> Members => members;

    /// <summary>States where one of these steps is known to change nothing.</summary>
    public Bdd Idle =>
        members.Aggregate(manager.False, (idle, member) => idle | (member.From & member.Transition.Idle));

    public Bdd Image(Bdd states) =>
        members.Aggregate(manager.False, (image, member) => image | member.Transition.Image(states & member.From));

    /// <summary>The states of a set that have one of these steps into the targets.</summary>
    public Bdd PreImage(Bdd targets, Bdd within)
    {
        if (members is [var (only, from)])
        {
            return only.PreImage(targets, within & from);
        }

        // Each relation is asked only about the states for which no step has been found yet.
        var withoutStep = within;
        foreach (var (transition, sources) in members)
        {
            withoutStep -= transition.PreImage(targets, withoutStep & sources);
        }

        return within - withoutStep;
    }
}
