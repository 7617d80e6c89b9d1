using System.Numerics;
using Interlock.Core.Events;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Events;

/// <summary>
/// Checks a system that has a supervisor. It is given the supervisor's text as it was read back, in a BDD manager of
/// its own, and knows nothing that the synthesis found. It finds the reachable states, and tests each requirement and
/// each goal on those.
/// </summary>
internal sealed class ClosedLoopCheck(EventEncoding encoding)
{
    public EventEncoding Encoding => encoding;

    public EventGraph Graph => field ??= encoding.Unguarded();

    public Bdd Reachable => field ??= Graph.Forwards(encoding.Initial, encoding.Manager.True);

    public BigInteger States => encoding.Count(Reachable);

    /// <summary>A shortest run that breaks a requirement; null if it holds.</summary>
    public Trace? Refute(Requirement requirement)
    {
        var sets = encoding.Convert([
            requirement.Invariant,
            .. requirement.Conditions.Select(condition => condition.Allows),
        ]);
        if (Reachable.Intersects(!sets[0]))
        {
            return encoding.TraceOf(PathTo(!sets[0]), note: null);
        }

        foreach (var (condition, allows) in requirement.Conditions.Zip(sets.Skip(1)))
        {
            var breaking = encoding.CanOccur[condition.Event] - allows;
            if (Reachable.Intersects(breaking))
            {
                return encoding.TraceOf(
                    PathTo(breaking),
                    $"'{encoding.System.Events[condition.Event].Name}' can occur in the last state."
                );
            }
        }

        return null;
    }

    /// <summary>A shortest run to a state that cannot reach a goal; null if there is none.</summary>
    public Trace? Refute(Goal goal)
    {
        var blocking = Reachable - Graph.Backwards(StatesOf(goal), Reachable);
        return blocking.IsFalse
            ? null
            : encoding.TraceOf(PathTo(blocking), "From the last state, the goal cannot be reached.");
    }

    /// <summary>The reachable states of a goal.</summary>
    public Bdd StatesOf(Goal goal) =>
        encoding.Convert(goal.Conjuncts).Aggregate(Reachable, (set, conjunct) => set & conjunct);

    /// <summary>A shortest path into a set that has a reachable state.</summary>
    public EventPath PathTo(Bdd goal) =>
        Graph.ShortestPath(encoding.Initial, encoding.Manager.True, goal)
        ?? throw new EvidenceException("a state was found reachable, but no run reaches it");
}
