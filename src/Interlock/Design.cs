using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Engines.Contracts;
using Interlock.Engines.Enumeration;
using Interlock.Engines.Equivalence;
using Interlock.Engines.Partitioning;
using Interlock.Engines.Scheduling;
using Interlock.Engines.Synthesis;
using Interlock.Engines.Transforms;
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

    public virtual Harness? Harness => null;

    public virtual bool CanBePartitioned => false;

    /// <summary>The searches that decide its properties, and whether each can be partitioned.</summary>
    public List<(List<string> Names, bool IsSafety)> Searches(CheckOptions options, Budget budget)
    {
        var model = GoalFor(options).Model;
        return [.. Goal.Groups(model).Select(group => (group.ConvertAll(property => property.Name), !DeepStack.Run(() => Goal.Of(model, group, options.WeakFairness, budget)).SeeksCycles))];
    }

    public PartitionedGoal GoalFor(CheckOptions options)
    {
        Refuse(!CanBePartitioned, "only a search of a Promela model can be partitioned, and not for a formula of the µ-calculus", "without --partition, the properties are spread over the workers");
        return new PartitionedGoal(Processes, SettingsOf(options, Engine.Explicit));
    }

    /// <exception cref="ModelException">The options do not suit this kind of model.</exception>
    public abstract IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget);

    public abstract Simulator NewSimulator(Budget budget);

    public virtual Report Export(Budget budget) => throw Refusal("a model of processes is no circuit, so it cannot be written as AIGER", "'explore -o' writes its states and steps");

    /// <summary>Takes the model apart, for a controller or for its contracts.</summary>
    public virtual Func<Opening, Plant> Opener(Budget budget) => throw Refusal("a model of processes has no inputs to control", "this is for VHDL, SMV and AIGER");

    public SynthesisRun NewSynthesis(string name, SynthesisOptions wanted, CheckOptions options, Budget budget)
    {
        Refuse(wanted.DecideOnly && wanted.Suggest, "--decide and --suggest are different questions");
        var task = wanted.Suggest ? SynthesisTask.Suggest : wanted.DecideOnly ? SynthesisTask.Decide : SynthesisTask.Build;
        DiagnosticBag unknown = new();
        List<string> enforced = [.. wanted.Enforce.Select(own => PropertyNames.Contains(own) ? own : PropertyNames.FirstOrDefault(known => known.Equals(own, StringComparison.OrdinalIgnoreCase)) ?? own)];
        Languages.ReadRequest.RequireKnown(enforced, [.. PropertyNames], unknown);
        return unknown.HasErrors ? throw new ModelException(unknown.Items) : new SynthesisRun(name, Opener(budget), new SynthesisSettings(task, SettingsOf(options, Engine.Bdd, Engine.Sat, Engine.Explicit))
        {
            Controllable = wanted.Controllable,
            Marked = wanted.NeverSuggest,
            Enforced = enforced,
            OnlyBlocks = wanted.OnlyBlock,
            FinishesTransactions = wanted.FinishTransactions,
        }, budget);
    }

    public virtual AssemblyCheck NewAssemblyCheck(CheckOptions options, Budget budget) => throw Refusal("this model has no components with contracts", "'assemble' is for VHDL entities with PSL");

    public virtual ScheduleRun NewScheduleRun(string name, ScheduleOptions wanted, bool recovers, CheckOptions options, Budget budget) => throw Refusal("schedules are found for SMV and VHDL, and this model is in neither");

    /// <summary>The model, for a program to be made of it or compared with it.</summary>
    public virtual PromelaModel Program => throw Refusal("programs are generated from Promela, and this model is in another language", "for a circuit, see 'synth'");

    /// <summary>The model, for a question about its actions.</summary>
    public abstract SpaceModel Processes { get; }

    public ActionCheck NewActionCheck(CheckOptions options, Budget budget)
    {
        Refuse(options.Bitstate || options.WeakFairness || options.MaxStates is not null, "this needs all states and all runs, so it cannot go with --bitstate, --fair or --max-states");
        Refuse(options.Reduce > Relation.Weak, "a model can be minimised only under a bisimilarity");
        return new ActionCheck(Processes, SettingsOf(options, Engine.Explicit) with { Reduction = options.Reduce, Visibility = new Visibility(options.Hide, options.KeepActions, options.DropData) }, budget);
    }

    protected static CheckSettings SettingsOf(CheckOptions options, params Engine[] engines)
    {
        static string Name(Engine engine) => engine.ToString().ToLowerInvariant();
        Refuse(options.Engine != Engine.Auto && !engines.Contains(options.Engine), $"there is no {Name(options.Engine)} engine for this model", $"use auto or {string.Join(" or ", engines.Select(Name))}");
        return new CheckSettings(options.Threads ?? Environment.ProcessorCount) { Technique = (Technique)options.Engine, WantsCertificates = options.Certificates, IsFair = options.WeakFairness, Reduces = options.PartialOrderReduction };
    }

    protected static void Refuse(bool isAskedFor, string message, string? hint = null)
    {
        if (isAskedFor)
        {
            throw Refusal(message, hint);
        }
    }

    protected static ModelException Refusal(string message, string? hint = null) => new([new Diagnostic(Severity.Error, DiagnosticCode.Unsupported, null, message, hint)]);
}

/// <summary>A circuit.</summary>
/// <param name="model">The circuit, with its properties.</param>
/// <param name="reopen">Reads it again with its contracts set apart, if its language has contracts.</param>
internal sealed class CircuitDesign(CircuitModel model, Func<Opening, Budget, Plant>? reopen = null) : Design
{
    public override IEnumerable<string> PropertyNames => model.Properties.Select(property => property.Name);

    public override Report Undecided => new() { Results = [.. model.Properties.Select(property => property.Undecided())], Values = [.. model.Delays.Select(delay => new ComputedValue(delay.Name, delay.Text, delay.Place.Location))] };

    // A proof that uses a lemma is judged together with it.
    public override List<List<string>> IndependentGroups => PropertyNames.Concat(model.Delays.Select(delay => delay.Name)).ToList() is var names && model.Properties.Any(property => property.Lemmas.Count > 0)
        ? [names]
        : names.ConvertAll(name => (List<string>)[name]);

    public override Harness? Harness => model.Circuit.Harness;

    /// <summary>Reads it again with some expressions, if its language has any.</summary>
    public Func<IReadOnlyList<SourceText>, Budget, CircuitModel>? Reread { get; init; }

    public override SpaceModel Processes => throw Refusal("this model has states but no actions, so it cannot be compared, minimised or written as a transition system");

    public override IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget)
    {
        if (options.NeedsActions)
        {
            return NewActionCheck(options, budget);
        }

        Refuse(options.MaxStates is not null, "--max-states is for models of processes", "use --timeout or --memory");
        Refuse(options.WeakFairness, "--fair is for Promela", "in SMV, write 'FAIRNESS running' in each process");
        Refuse(options.Bitstate, "--bitstate is for Promela");
        Refuse(explores && options.Engine == Engine.Sat, "the SAT engines do not count states", "use auto or bdd or explicit");
        return new CircuitCheck(model, SettingsOf(options, Engine.Bdd, Engine.Sat, Engine.Explicit), budget);
    }

    public override Func<Opening, Plant> Opener(Budget budget)
    {
        Lazy<IReadOnlyList<Diagnostic>> hazards = new(() => CircuitCheck.HazardsOf(model, budget));
        return opening => hazards.Value.Count > 0 ? throw new ModelException(hazards.Value) : reopen?.Invoke(opening, budget) ?? PlantOpening.Open(model, opening);
    }

    public override AssemblyCheck NewAssemblyCheck(CheckOptions options, Budget budget) =>
        reopen is null ? base.NewAssemblyCheck(options, budget) : new AssemblyCheck(Opener(budget), SettingsOf(options, Engine.Bdd, Engine.Sat, Engine.Explicit), budget);

    public override ScheduleRun NewScheduleRun(string name, ScheduleOptions wanted, bool recovers, CheckOptions options, Budget budget) => Reread is null
        ? base.NewScheduleRun(name, wanted, recovers, options, budget)
        : new ScheduleRun(() => new ScheduleReading(wanted, model.Circuit).Read(name, recovers, texts => Reread(texts, budget), budget), SettingsOf(options, Engine.Bdd, Engine.Explicit), budget);

    public override Report Export(Budget budget)
    {
        DiagnosticBag diagnostics = new();
        CircuitCheck.HazardsOf(model, budget).ToList().ForEach(diagnostics.Add);
        return new Report { Circuit = new AigerCircuit(AigerExport.Of(model, diagnostics)), Diagnostics = diagnostics.Items };
    }

    public override Simulator NewSimulator(Budget budget) =>
        CircuitCheck.HazardsOf(model, budget) is { Count: > 0 } errors ? throw new ModelException(errors) : new CircuitSimulator(model.Circuit, budget);
}

internal sealed class ProcessDesign(SpaceModel model) : Design
{
    private const long UsualBitstateBytes = 512 << 20;

    public override IEnumerable<string> PropertyNames => model.Properties.Select(property => property.Name).Concat(model.Formulas.Select(formula => formula.Name));

    public override Report Undecided => new() { Results = [.. model.Properties.Select(property => property.Undecided()), .. model.Formulas.Select(formula => formula.Undecided())] };

    public override List<List<string>> IndependentGroups => [.. Goal.Groups(model).Select(group => group.ConvertAll(property => property.Name)), .. model.Formulas.Select(formula => (List<string>)[formula.Name])];

    public override bool CanBePartitioned => model.Widenings is not null && model.Formulas.Count == 0;

    public override SpaceModel Processes => model;

    public override PromelaModel Program => model as PromelaModel ?? base.Program;

    public override IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget)
    {
        Refuse(!explores && (options.NeedsActions || options.MaxStates is not null), "hiding, minimising and a bound on states are for explorations and comparisons");
        Refuse(options.Certificates, "--certificate is for circuits");
        if (explores ? options.NeedsActions : model.Formulas.Count > 0)
        {
            return NewActionCheck(options, budget);
        }

        // The other half is for the search's stack.
        long tableBytes = Math.Clamp(budget.MemoryLimit / 2, 1, options.MemoryBytes is null ? UsualBitstateBytes : long.MaxValue);
        return new SpaceCheck(model, SettingsOf(options, Engine.Explicit) with { BitstateBytes = options.Bitstate ? tableBytes : null, Seed = options.Seed, MostStates = options.MaxStates }, budget);
    }

    public override Simulator NewSimulator(Budget budget) => model.NewSimulator(budget);
}
