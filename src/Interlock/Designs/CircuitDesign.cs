using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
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

/// <summary>
/// A design that is a circuit, as SMV, VHDL and AIGER give. It hands each question to the engines for circuits.
/// </summary>
internal class CircuitDesign(CircuitModel model) : Design
{
    /// <summary>Reads it again with some expressions, if its language has any.</summary>
    public CircuitRereader? Rereader { get; init; }

    /// <summary>Reads it again with its contracts set apart, if its language has contracts.</summary>
    public Func<PlantRequest, Budget, Plant>? OpenContracts { get; init; }

    public override IEnumerable<string> PropertyNames => model.Properties.Select(property => property.Name);

    public override Report Undecided
    {
        get
        {
            var results = model.Properties.Select(property => property.Undecided());
            var values = model.Delays.Select(delay => new ComputedValue(delay.Name, delay.Text, delay.Place.Location));
            return Reports.From(new CheckResult { Results = [.. results], Values = [.. values] });
        }
    }

    public override List<List<string>> IndependentGroups
    {
        get
        {
            List<string> names = [.. PropertyNames, .. model.Delays.Select(delay => delay.Name)];

            // A proof that uses a lemma counts only together with the lemma's verdict.
            bool usesLemmas = model.Properties.Any(property => property.Lemmas.Count > 0);
            return usesLemmas ? [names] : names.ConvertAll(name => new List<string> { name });
        }
    }

    public override DesignInterface? Interface => model.Circuit.Interface;

    /// <summary>
    /// The circuit of a model, once an engine has found none of the mistakes that a front end cannot.
    /// </summary>
    /// <exception cref="ModelException">The model has such a mistake.</exception>
    public static Circuit WellFormedCircuit(CircuitModel model, Budget budget)
    {
        ThrowIfAny(CircuitCheck.WellFormednessErrors(model, budget));
        return model.Circuit;
    }

    public override IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget)
    {
        if (options.NeedsActions)
        {
            // This is refused, in the words that suit the options.
            return NewActionCheck(options, budget);
        }

        Unsupported.ThrowIf(
            options.MaxStates is not null,
            "--max-states is for models of processes",
            "use --timeout or --memory"
        );
        Unsupported.ThrowIf(
            options.WeakFairness,
            "--fair is for Promela",
            "in SMV, write 'FAIRNESS running' in each process"
        );
        Unsupported.ThrowIf(options.Bitstate, "--bitstate is for Promela");
        Unsupported.ThrowIf(options.MaxCounterexamples > 1, "--counterexamples is for models of processes");
        Unsupported.ThrowIf(
            explores && options.Engine == Engine.Sat,
            "the SAT engines do not count states",
            "use auto or bdd or explicit"
        );
        return new CircuitCheck(model, EngineSettings.ForCircuit(options), budget);
    }

    public override Simulator NewSimulator(Budget budget) =>
        new CircuitSimulator(WellFormedCircuit(model, budget), budget);

    public override RecheckResult Recheck(string property, Trace saved, CheckOptions options, Budget budget) =>
        CircuitRecheck.CheckSavedTrace(WellFormedCircuit(model, budget), PropertyNamed(property), saved, budget);

    public override RecheckResult Recheck(string property, Netlist witness, Budget budget) =>
        CircuitRecheck.CheckWitnessCircuit(WellFormedCircuit(model, budget), PropertyNamed(property), witness, budget);

    public override RecheckResult Recheck(ScheduleOptions wanted, ScheduleCertificate saved, Budget budget)
    {
        if (Rereader is null)
        {
            return base.Recheck(wanted, saved, budget);
        }

        var question = new ScheduleReading(wanted, model.Circuit, recovers: false).Read("", Rereader, budget);
        return ScheduleRecheck.CheckCertificate(question.Circuit, question.Objective, saved, budget);
    }

    public override ExportResult Export(Budget budget)
    {
        DiagnosticBag diagnostics = new();
        foreach (var error in CircuitCheck.WellFormednessErrors(model, budget))
        {
            diagnostics.Add(error);
        }

        AigerCircuit circuit = new(AigerExport.Of(model, diagnostics));
        return new ExportResult(circuit, diagnostics.Items);
    }

    public override AssemblyCheck NewAssemblyCheck(CheckOptions options, Budget budget)
    {
        if (OpenContracts is null)
        {
            return base.NewAssemblyCheck(options, budget);
        }

        return new AssemblyCheck(PlantOpener(budget), EngineSettings.ForCircuit(options), budget);
    }

    public override ScheduleRun NewScheduleRun(
        string name,
        ScheduleOptions wanted,
        bool recovers,
        CheckOptions options,
        Budget budget
    )
    {
        if (Rereader is not { } rereader)
        {
            return base.NewScheduleRun(name, wanted, recovers, options, budget);
        }

        ScheduleReading reading = new(wanted, model.Circuit, recovers);
        return new ScheduleRun(() => reading.Read(name, rereader, budget), EngineSettings.ForSchedule(options), budget);
    }

    protected override Func<PlantRequest, Plant> PlantOpener(Budget budget)
    {
        // A question may open the plant many times. The errors are sought once, and within its limits.
        Lazy<IReadOnlyList<Diagnostic>> errors = new(() => CircuitCheck.WellFormednessErrors(model, budget));
        Plant Open(PlantRequest request)
        {
            ThrowIfAny(errors.Value);
            return OpenContracts?.Invoke(request, budget) ?? PlantOpening.Open(model, request);
        }

        return Open;
    }

    private static void ThrowIfAny(IReadOnlyList<Diagnostic> errors)
    {
        if (errors.Count > 0)
        {
            throw new ModelException(errors);
        }
    }

    private Property PropertyNamed(string name) => model.Properties.First(property => property.Name == name);
}
