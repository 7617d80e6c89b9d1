using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Models;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Rechecking;
using Interlock.Engines.Explicit.Enumeration;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Synthesis.Scheduling;
using Interlock.Engines.Transforms;

namespace Interlock;

/// <summary>A circuit.</summary>
/// <param name="model">The circuit, with its properties.</param>
/// <param name="reopen">Reads it again with its contracts set apart, if its language has contracts.</param>
internal sealed class CircuitDesign(CircuitModel model, Func<PlantRequest, Budget, Plant>? reopen = null) : Design
{
    public override IEnumerable<string> PropertyNames => model.Properties.Select(property => property.Name);

    public override Report Undecided =>
        new()
        {
            Results = [.. model.Properties.Select(property => property.Undecided())],
            Values = [.. model.Delays.Select(delay => new ComputedValue(delay.Name, delay.Text, delay.Place.Location))],
        };

    // A proof that uses a lemma is judged together with it.
    public override List<List<string>> IndependentGroups =>
        PropertyNames.Concat(model.Delays.Select(delay => delay.Name)).ToList() is var names
        && model.Properties.Any(property => property.Lemmas.Count > 0)
            ? [names]
            : names.ConvertAll(name => (List<string>)[name]);

    public override DesignInterface? Interface => model.Circuit.Interface;

    /// <summary>Reads it again with some expressions, if its language has any.</summary>
    public Func<IReadOnlyList<SourceText>, Budget, CircuitModel>? Reread { get; init; }

    public override SpaceModel Processes =>
        throw Refusal(
            "this model has states but no actions, so it cannot be compared, minimised or written as a transition system"
        );

    public override IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget)
    {
        if (options.NeedsActions)
        {
            return NewActionCheck(options, budget);
        }

        Refuse(options.MaxStates is not null, "--max-states is for models of processes", "use --timeout or --memory");
        Refuse(options.WeakFairness, "--fair is for Promela", "in SMV, write 'FAIRNESS running' in each process");
        Refuse(options.Bitstate, "--bitstate is for Promela");
        Refuse(options.MaxCounterexamples > 1, "--counterexamples is for models of processes");
        Refuse(
            explores && options.Engine == Engine.Sat,
            "the SAT engines do not count states",
            "use auto or bdd or explicit"
        );
        return new CircuitCheck(model, SettingsOf(options, Engine.Bdd, Engine.Sat, Engine.Explicit), budget);
    }

    public override Func<PlantRequest, Plant> Opener(Budget budget)
    {
        Lazy<IReadOnlyList<Diagnostic>> hazards = new(() => CircuitCheck.HazardsOf(model, budget));
        return opening =>
            hazards.Value.Count > 0
                ? throw new ModelException(hazards.Value)
                : reopen?.Invoke(opening, budget) ?? PlantOpening.Open(model, opening);
    }

    public override AssemblyCheck NewAssemblyCheck(CheckOptions options, Budget budget) =>
        reopen is null
            ? base.NewAssemblyCheck(options, budget)
            : new AssemblyCheck(Opener(budget), SettingsOf(options, Engine.Bdd, Engine.Sat, Engine.Explicit), budget);

    public override ScheduleRun NewScheduleRun(
        string name,
        ScheduleOptions wanted,
        bool recovers,
        CheckOptions options,
        Budget budget
    ) =>
        Reread is null
            ? base.NewScheduleRun(name, wanted, recovers, options, budget)
            : new ScheduleRun(
                () =>
                    new ScheduleReading(wanted, model.Circuit).Read(
                        name,
                        recovers,
                        texts => Reread(texts, budget),
                        budget
                    ),
                SettingsOf(options, Engine.Bdd, Engine.Explicit),
                budget
            );

    public override RecheckResult Recheck(string property, Trace saved, CheckOptions options, Budget budget) =>
        CircuitRecheck.OfTrace(Sound(budget), model.Properties.First(own => own.Name == property), saved, budget);

    public override RecheckResult Recheck(string property, Netlist witness, Budget budget) =>
        CircuitRecheck.OfInvariant(Sound(budget), model.Properties.First(own => own.Name == property), witness, budget);

    public override RecheckResult Recheck(ScheduleOptions wanted, ScheduleCertificate saved, Budget budget) =>
        Reread is not null
        && new ScheduleReading(wanted, model.Circuit).Read("", recovers: false, texts => Reread(texts, budget), budget)
            is var question
            ? ScheduleRecheck.Of(question.Circuit, question.Objective, saved, budget)
            : base.Recheck(wanted, saved, budget);

    public override Report Export(Budget budget)
    {
        DiagnosticBag diagnostics = new();
        CircuitCheck.HazardsOf(model, budget).ToList().ForEach(diagnostics.Add);
        return new Report
        {
            Circuit = new AigerCircuit(AigerExport.Of(model, diagnostics)),
            Diagnostics = diagnostics.Items,
        };
    }

    public override Simulator NewSimulator(Budget budget) => new CircuitSimulator(Sound(budget), budget);

    private Circuit Sound(Budget budget) =>
        CircuitCheck.HazardsOf(model, budget) is { Count: > 0 } errors
            ? throw new ModelException(errors)
            : model.Circuit;
}
