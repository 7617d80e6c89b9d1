using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Evidence.Rechecking;

/// <summary>
/// Decides whether a saved trace of a model of processes breaks a property. A simulator follows the trace, and then
/// the property is checked as usual on a state space that has only the trace's own states.
/// </summary>
internal static class SpaceRecheck
{
    /// <summary>Checks a trace. A null property stands for a formula of the µ-calculus.</summary>
    public static RecheckResult CheckSavedTrace(
        SpaceModel model,
        SpaceProperty? property,
        Trace saved,
        bool isFair,
        Budget budget
    )
    {
        var simulator = property is null
            ? new ActionSimulator(model.OpenActions(budget), budget)
            : model.NewSimulator(budget);
        if (simulator.Follow(saved) is { } objection)
        {
            return RecheckResult.Refused(objection);
        }

        if (property is null)
        {
            return new RecheckResult(
                Verdict.Unknown,
                "the trace is a run of the model, but a formula of the µ-calculus is not judged on one run"
            );
        }

        CheckSettings settings = new(Threads: 1)
        {
            IsFair = isFair,
            Reduces = false,
            MaxCounterexamples = 1,
        };
        var result = new SpaceCheck(new ModelAlongTrace(model, property, saved), settings, budget).Check().Results[0];
        return result.Verdict switch
        {
            Verdict.Fails => RecheckResult.Accepted("the trace is a run of the model, and breaks it"),
            Verdict.Holds => RecheckResult.Refused("the trace is a run of the model, but does not break it"),
            _ => new RecheckResult(Verdict.Unknown, result.Reason!),
        };
    }

    /// <summary>A model with one property, and with only the steps that a trace takes.</summary>
    private sealed class ModelAlongTrace(SpaceModel model, SpaceProperty onlyProperty, Trace saved) : SpaceModel
    {
        public override IReadOnlyList<SpaceProperty> Properties => [onlyProperty];

        public override ModelSpace Open(SpaceProperty? property, bool fair, Budget budget) =>
            model.Open(property, fair, budget).Along(saved);

        public override ActionSpace OpenActions(Budget budget) => model.OpenActions(budget);

        public override Simulator NewSimulator(Budget budget) => model.NewSimulator(budget);
    }
}
