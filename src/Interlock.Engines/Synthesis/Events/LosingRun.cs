using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>
/// Shows why no supervisor exists: a run in which one tries its best. Every state was removed because of states that
/// were removed before it, so the run goes down the removals. It follows the uncontrollable events that lead to a
/// removal's cause. From a state that cannot reach a goal, it heads for that goal by way of the latest removal, until
/// it breaks a requirement or has no way left.
/// </summary>
internal static class LosingRun
{
    public static Trace Of(SupremalStates lost)
    {
        var encoding = lost.Encoding;
        var latest = lost.Removals.FindLast(removal => removal.States.Intersects(encoding.Initial))!;
        EventPath path = new([encoding.Pick(encoding.Initial & latest.States)], []);
        while (true)
        {
            var removal = lost.Removals.Find(removal => removal.States.Intersects(path.Last))!;
            path = path.Then(lost.Uncontrollable.ShortestPath(path.Last, removal.States, removal.Cause)!);
            if (removal.Goal is null)
            {
                return encoding.TraceOf(path, WhatIsBroken(lost, path.Last));
            }

            if (BestAttempt(lost, removal, path.Last) is not { } attempt)
            {
                return encoding.TraceOf(
                    path,
                    $"From there, the requirements leave no way to a state that '{removal.Goal.Name}' asks for."
                );
            }

            path = path.Then(attempt);
        }
    }

    /// <summary>A way from a blocking state into the latest of the earlier removals that it can reach.</summary>
    private static EventPath? BestAttempt(SupremalStates lost, Removal blocking, Bdd state)
    {
        var earlier = lost.Removals.TakeWhile(removal => removal != blocking).Reverse();
        var reached = lost.Graph.Forwards(state, blocking.Cause);
        var next = earlier.FirstOrDefault(removal => removal.States.Intersects(reached));
        return next is null ? null : lost.Graph.ShortestPath(state, blocking.Cause, next.States);
    }

    private static string WhatIsBroken(SupremalStates lost, Bdd state)
    {
        var encoding = lost.Encoding;
        var requirement = lost.Requirements.First(requirement => !lost.Breaking(requirement, state).IsFalse);
        var broken = requirement.Conditions.FirstOrDefault(condition =>
            !encoding.System.Events[condition.Event].IsControllable
            && state.Intersects(encoding.CanOccur[condition.Event] - encoding.Intersection([condition.Allows]))
        );
        return broken is null
            ? $"The last state breaks '{requirement.Name}'."
            : $"In the last state, nothing can stop '{encoding.System.Events[broken.Event].Name}', "
                + $"which breaks '{requirement.Name}'.";
    }
}
