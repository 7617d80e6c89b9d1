using Interlock.Core.StateSpaces;

namespace Interlock.Engines.Evidence;

/// <summary>The one way from a run through a state space to a user's trace. It believes only what the front end's replay saw.</summary>
internal static class SpaceRefutation
{
    public static Trace Verify(ModelSpace space, SpaceProperty property, SpaceRun run)
    {
        Replay.Require(run.States.Count > 0 && run.Labels.Count == run.States.Count - (run.Loop is null ? 1 : 0) && (uint)(run.Loop ?? 0) < run.States.Count, "is malformed");
        var replayed = space.Replay(run);
        if ((replayed.Findings & property.Forbidden) != 0)
        {
            return replayed.ToTrace(property.Forbidden);
        }

        bool Recurs(int mark) => replayed.Labels.Skip(run.Loop!.Value).Any(label => space.Marks.Has(label, mark));
        Replay.Require(run.Loop is null || (space.Acceptance.Justice.All(Recurs) && space.Acceptance.Compassion.All(pair => !Recurs(pair.Request) || Recurs(pair.Response))), "is not fair, or not accepted");
        ObservedRun observed = new(run.States.Count, run.Loop, (atom, position) => SpaceProperty.IsTrue(atom, replayed.Labels[position], space.Marks), (_, _) => true);
        bool isBroken = property.Formula is null
            ? property.ForbidsAcceptance && run.Loop is not null
            : new FormulaOnRun(observed, !property.Formula).IsShown(null, Array.Empty<Claim>().ToLookup(claim => claim.Formula, claim => claim.Position));
        Replay.Require(isBroken, $"does not break '{property.Name}'");
        return replayed.ToTrace(Findings.None);
    }
}
