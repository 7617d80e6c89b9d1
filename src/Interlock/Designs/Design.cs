using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Models;
using Interlock.Core.Scheduling;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Rechecking;
using Interlock.Engines.Explicit.Partitioning;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Controllers;
using Interlock.Engines.Synthesis.Scheduling;
using Interlock.Languages.Promela;

namespace Interlock;

/// <summary>
/// What a front end has delivered, with the engines that serve it: a <see cref="CircuitDesign"/> or a
/// <see cref="ProcessDesign"/>. There is a member for each question. One that suits only one kind of design is refused
/// here, with a <see cref="ModelException"/>, and overridden there.
/// </summary>
internal abstract class Design
{
    public abstract IEnumerable<string> PropertyNames { get; }

    /// <summary>The report of a check that has decided nothing.</summary>
    public abstract Report Undecided { get; }

    /// <summary>The names of its questions, with those together that should not be asked apart.</summary>
    public abstract List<List<string>> IndependentGroups { get; }

    public virtual DesignInterface? Interface => null;

    public virtual bool CanBePartitioned => false;

    /// <summary>The model, for a question about its actions.</summary>
    public virtual SpaceModel Processes =>
        throw Unsupported.Error(
            "this model has states but no actions, "
                + "so it cannot be compared, minimised or written as a transition system"
        );

    /// <summary>The model, for a program to be made of it or compared with it.</summary>
    public virtual PromelaModel Program =>
        throw Unsupported.Error(
            "programs are generated from Promela, and this model is in another language",
            "for a circuit, see 'synth'"
        );

    /// <summary>Prepares a check of the properties, or an exploration.</summary>
    /// <exception cref="ModelException">The options do not suit this kind of model.</exception>
    public abstract IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget);

    public abstract Simulator NewSimulator(Budget budget);

    /// <summary>Checks that a saved trace breaks a property.</summary>
    public abstract RecheckResult Recheck(string property, Trace saved, CheckOptions options, Budget budget);

    /// <summary>Checks that a witness circuit proves a property.</summary>
    public virtual RecheckResult Recheck(string property, Netlist witness, Budget budget) =>
        throw Unsupported.Error("an invariant's certificate is for a circuit");

    /// <summary>Checks that a saved schedule is a best one.</summary>
    public virtual RecheckResult Recheck(ScheduleOptions wanted, ScheduleCertificate saved, Budget budget) =>
        throw Unsupported.Error("a schedule's certificate is for SMV or VHDL");

    public virtual ExportResult Export(Budget budget) =>
        throw Unsupported.Error(
            "a model of processes is no circuit, so it cannot be written as AIGER",
            "'explore -o' writes its states and steps"
        );

    public virtual AssemblyCheck NewAssemblyCheck(CheckOptions options, Budget budget) =>
        throw Unsupported.Error(
            "this model has no components with contracts",
            "'assemble' is for VHDL entities with PSL"
        );

    public virtual ScheduleRun NewScheduleRun(
        string name,
        ScheduleOptions wanted,
        bool recovers,
        CheckOptions options,
        Budget budget
    ) => throw Unsupported.Error("schedules are found for SMV and VHDL, and this model is in neither");

    public SynthesisRun NewSynthesis(string name, SynthesisOptions wanted, CheckOptions options, Budget budget)
    {
        Unsupported.ThrowIf(wanted.DecideOnly && wanted.Suggest, "--decide and --suggest are different questions");
        Unsupported.ThrowIf(
            wanted.Drive && (wanted.OnlyBlock || wanted.FinishTransactions),
            "--drive leaves no requests, so it cannot go with --only-block or --finish-transactions"
        );
        var enforced = EngineSettings.PropertiesToEnforce(wanted, [.. PropertyNames]);
        var openPlant = PlantOpener(budget);
        return new SynthesisRun(name, openPlant, EngineSettings.ForSynthesis(wanted, enforced, options), budget);
    }

    /// <summary>Prepares a question about the model's actions: formulas, minimisation or a comparison.</summary>
    public ActionCheck NewActionCheck(CheckOptions options, Budget budget)
    {
        Unsupported.ThrowIf(
            options.Bitstate || options.WeakFairness || options.MaxStates is not null,
            "this needs all states and all runs, so it cannot go with --bitstate, --fair or --max-states"
        );
        Unsupported.ThrowIf(options.Reduce > Relation.Weak, "a model can be minimised only under a bisimilarity");
        return new ActionCheck(Processes, EngineSettings.ForActions(options), budget);
    }

    /// <summary>Prepares a search that several workers share.</summary>
    public PartitionedGoal GoalFor(CheckOptions options)
    {
        Unsupported.ThrowIf(
            !CanBePartitioned,
            "only a search of a Promela model can be partitioned, and not for a formula of the µ-calculus",
            "without --partition, the properties are spread over the workers"
        );
        return new PartitionedGoal(Processes, EngineSettings.ForPartitions(options));
    }

    /// <summary>The searches that decide its properties. Only one for safety can be partitioned.</summary>
    public List<PlannedSearch> Searches(CheckOptions options, Budget budget)
    {
        var model = GoalFor(options).Model;
        List<PlannedSearch> searches = [];
        foreach (var group in SearchGoal.Groups(model))
        {
            var goal = DeepStack.Run(() => SearchGoal.Of(model, group, options.WeakFairness, budget));
            searches.Add(new PlannedSearch(group.ConvertAll(property => property.Name), IsSafety: !goal.SeeksCycles));
        }

        return searches;
    }

    /// <summary>A function that takes the model apart, for a controller or for its contracts.</summary>
    protected virtual Func<PlantRequest, Plant> PlantOpener(Budget budget) =>
        throw Unsupported.Error("a model of processes has no inputs to control", "this is for VHDL, SMV and AIGER");
}

/// <summary>The names of the properties that one search decides, and whether it needs no cycles.</summary>
internal sealed record PlannedSearch(List<string> Names, bool IsSafety);
