using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>Decides whether a saved trace of a model of processes breaks a property, by checking that on the trace's own states.</summary>
internal static class SpaceRecheck
{
    /// <summary>Without a property, it is one of the µ-calculus.</summary>
    public static RecheckResult OfTrace(
        SpaceModel model,
        SpaceProperty? property,
        Trace saved,
        bool isFair,
        Budget budget
    ) =>
        (property is null ? new ActionSimulator(model.OpenActions(budget), budget) : model.NewSimulator(budget)).Follow(
            saved
        )
            is { } objection
            ? RecheckResult.Refused(objection)
        : property is null
            ? new RecheckResult(
                Verdict.Unknown,
                "the trace is a run of the model, but a formula of the µ-calculus is not judged on one run"
            )
        : new SpaceCheck(new Guided(model, property, saved), SettingsOf(isFair), budget).Check().Results[0] switch
        {
            { Verdict: Verdict.Fails } => RecheckResult.Accepted("the trace is a run of the model, and breaks it"),
            { Verdict: Verdict.Holds } => RecheckResult.Refused(
                "the trace is a run of the model, but does not break it"
            ),
            var open => new RecheckResult(Verdict.Unknown, open.Reason!),
        };

    private static CheckSettings SettingsOf(bool isFair) =>
        new(1)
        {
            IsFair = isFair,
            Reduces = false,
            MaxCounterexamples = 1,
        };

    private sealed class Guided(SpaceModel model, SpaceProperty only, Trace saved) : SpaceModel
    {
        public override IReadOnlyList<SpaceProperty> Properties => [only];

        public override ModelSpace Open(SpaceProperty? property, bool fair, Budget budget) =>
            model.Open(property, fair, budget).Along(saved);

        public override ActionSpace OpenActions(Budget budget) => model.OpenActions(budget);

        public override Simulator NewSimulator(Budget budget) => model.NewSimulator(budget);
    }
}
