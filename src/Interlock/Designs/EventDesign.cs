using Interlock.Core;
using Interlock.Core.Control;
using Interlock.Core.Events;
using Interlock.Core.Models;
using Interlock.Engines.Synthesis.Events;

namespace Interlock;

/// <summary>
/// A design that is a network of automata, as CIF gives. It is checked as any circuit is, and has a synthesis of its
/// own, in which a supervisor stops events.
/// </summary>
internal sealed class EventDesign(CircuitModel circuit, IEventModel model) : CircuitDesign(circuit)
{
    public override SpaceModel Processes =>
        throw Unsupported.Error(
            "comparing, minimising and writing a transition system are not supported for CIF",
            "'explore' counts its states, and 'simulate' walks through them"
        );

    public EventSynthesis NewEventSynthesis(string name, SynthesisOptions wanted, CheckOptions options, Budget budget)
    {
        Unsupported.ThrowIf(
            wanted.Suggest || wanted.Controllable.Count > 0,
            "this model says itself which events are controllable",
            "leave --controllable and --suggest out"
        );
        Unsupported.ThrowIf(wanted.FinishTransactions, "--finish-transactions is for models with inputs to filter");
        Unsupported.ThrowIf(wanted.Drive, "--drive is for models with inputs to set");
        Unsupported.ThrowIf(options.Engine is not (Engine.Auto or Engine.Bdd), "a supervisor is found with BDDs alone");
        List<string> names =
        [
            .. model.System.Requirements.Select(requirement => requirement.Name),
            .. model.System.Goals.Select(goal => goal.Name),
        ];
        EventSynthesisSettings settings = new(EngineSettings.ForCircuit(options).Threads)
        {
            DecidesOnly = wanted.DecideOnly,
            Enforced = EngineSettings.PropertiesToEnforce(wanted, names),
            WritesSupervisor = wanted.ForFile || wanted.ForCode,
            ChecksImplementation = wanted.ForCode,
        };
        return new EventSynthesis(name, model, settings, budget);
    }

    /// <summary>Runs a synthesis, and tells the supervisor which model it is for.</summary>
    public EventSynthesisResult Run(EventSynthesis synthesis)
    {
        var result = synthesis.Run();
        result.Supervisor?.Original = model.System;
        return result;
    }

    protected override Func<PlantRequest, Plant> PlantOpener(Budget budget) =>
        throw Unsupported.Error(
            "a model of events has no inputs to play for",
            "'synth' shows a run that no supervisor can win"
        );
}
