using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Models;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Rechecking;
using Interlock.Engines.Explicit.Equivalence;
using Interlock.Engines.Explicit.Partitioning;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Games;
using Interlock.Engines.Synthesis.Scheduling;
using Interlock.Languages.Promela;

namespace Interlock;

/// <summary>One of the two kinds of model, with the engines that serve it.</summary>
internal abstract class Design
{
    public abstract IEnumerable<string> PropertyNames { get; }

    /// <summary>The report of a check that has decided nothing.</summary>
    public abstract Report Undecided { get; }

    /// <summary>The names of its questions, with those together that should not be asked apart.</summary>
    public abstract List<List<string>> IndependentGroups { get; }

    public virtual DesignInterface? Interface => null;

    public virtual bool CanBePartitioned => false;

    /// <summary>The searches that decide its properties, and whether each can be partitioned.</summary>
    public List<(List<string> Names, bool IsSafety)> Searches(CheckOptions options, Budget budget)
    {
        var model = GoalFor(options).Model;
        return
        [
            .. SearchGoal
                .Groups(model)
                .Select(group =>
                    (
                        group.ConvertAll(property => property.Name),
                        !DeepStack.Run(() => SearchGoal.Of(model, group, options.WeakFairness, budget)).SeeksCycles
                    )
                ),
        ];
    }

    public PartitionedGoal GoalFor(CheckOptions options)
    {
        Refuse(
            !CanBePartitioned,
            "only a search of a Promela model can be partitioned, and not for a formula of the µ-calculus",
            "without --partition, the properties are spread over the workers"
        );
        return new PartitionedGoal(Processes, SettingsOf(options, Engine.Explicit));
    }

    /// <exception cref="ModelException">The options do not suit this kind of model.</exception>
    public abstract IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget);

    public abstract Simulator NewSimulator(Budget budget);

    public abstract RecheckResult Recheck(string property, Trace saved, CheckOptions options, Budget budget);

    public virtual RecheckResult Recheck(string property, Netlist witness, Budget budget) =>
        throw Refusal("an invariant's certificate is for a circuit");

    public virtual RecheckResult Recheck(ScheduleOptions wanted, ScheduleCertificate saved, Budget budget) =>
        throw Refusal("a schedule's certificate is for SMV or VHDL");

    public virtual Report Export(Budget budget) =>
        throw Refusal(
            "a model of processes is no circuit, so it cannot be written as AIGER",
            "'explore -o' writes its states and steps"
        );

    /// <summary>Takes the model apart, for a controller or for its contracts.</summary>
    public virtual Func<PlantRequest, Plant> Opener(Budget budget) =>
        throw Refusal("a model of processes has no inputs to control", "this is for VHDL, SMV and AIGER");

    public SynthesisRun NewSynthesis(string name, SynthesisOptions wanted, CheckOptions options, Budget budget)
    {
        Refuse(wanted.DecideOnly && wanted.Suggest, "--decide and --suggest are different questions");
        var task =
            wanted.Suggest ? SynthesisTask.Suggest
            : wanted.DecideOnly ? SynthesisTask.Decide
            : SynthesisTask.Build;
        DiagnosticBag unknown = new();
        List<string> enforced =
        [
            .. wanted.Enforce.Select(own =>
                PropertyNames.Contains(own)
                    ? own
                    : PropertyNames.FirstOrDefault(known => known.Equals(own, StringComparison.OrdinalIgnoreCase))
                        ?? own
            ),
        ];
        Languages.ReadRequest.RequireKnown(enforced, [.. PropertyNames], unknown);
        return unknown.HasErrors
            ? throw new ModelException(unknown.Items)
            : new SynthesisRun(
                name,
                Opener(budget),
                new SynthesisSettings(task, SettingsOf(options, Engine.Bdd, Engine.Sat, Engine.Explicit))
                {
                    Controllable = wanted.Controllable,
                    Marked = wanted.NeverSuggest,
                    Enforced = enforced,
                    OnlyBlocks = wanted.OnlyBlock,
                    FinishesTransactions = wanted.FinishTransactions,
                },
                budget
            );
    }

    public virtual AssemblyCheck NewAssemblyCheck(CheckOptions options, Budget budget) =>
        throw Refusal("this model has no components with contracts", "'assemble' is for VHDL entities with PSL");

    public virtual ScheduleRun NewScheduleRun(
        string name,
        ScheduleOptions wanted,
        bool recovers,
        CheckOptions options,
        Budget budget
    ) => throw Refusal("schedules are found for SMV and VHDL, and this model is in neither");

    /// <summary>The model, for a program to be made of it or compared with it.</summary>
    public virtual PromelaModel Program =>
        throw Refusal(
            "programs are generated from Promela, and this model is in another language",
            "for a circuit, see 'synth'"
        );

    /// <summary>The model, for a question about its actions.</summary>
    public abstract SpaceModel Processes { get; }

    public ActionCheck NewActionCheck(CheckOptions options, Budget budget)
    {
        Refuse(
            options.Bitstate || options.WeakFairness || options.MaxStates is not null,
            "this needs all states and all runs, so it cannot go with --bitstate, --fair or --max-states"
        );
        Refuse(options.Reduce > Relation.Weak, "a model can be minimised only under a bisimilarity");
        return new ActionCheck(
            Processes,
            SettingsOf(options, Engine.Explicit) with
            {
                Reduction = options.Reduce,
                Visibility = new Visibility(options.Hide, options.KeepActions, options.DropData),
            },
            budget
        );
    }

    protected static CheckSettings SettingsOf(CheckOptions options, params Engine[] engines)
    {
        static string Name(Engine engine) => engine.ToString().ToLowerInvariant();
        Refuse(
            options.Engine != Engine.Auto && !engines.Contains(options.Engine),
            $"there is no {Name(options.Engine)} engine for this model",
            $"use auto or {string.Join(" or ", engines.Select(Name))}"
        );
        return new CheckSettings(options.Threads ?? Environment.ProcessorCount)
        {
            Technique = (EngineKind)options.Engine,
            WantsCertificates = options.Certificates,
            IsFair = options.WeakFairness,
            Reduces = options.PartialOrderReduction,
            WarningEffort = options.WarningEffort,
            MaxCounterexamples = options.MaxCounterexamples,
            OnVerdict = options.Verdicts is null ? null : options.Verdicts.Report,
        };
    }

    protected static void Refuse(bool isAskedFor, string message, string? hint = null)
    {
        if (isAskedFor)
        {
            throw Refusal(message, hint);
        }
    }

    protected static ModelException Refusal(string message, string? hint = null) =>
        new([new Diagnostic(Severity.Error, DiagnosticCode.Unsupported, null, message, hint)]);
}
