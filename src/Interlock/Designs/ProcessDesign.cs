using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Rechecking;
using Interlock.Languages.Promela;

namespace Interlock;

/// <summary>
/// A design that is a state space, as Promela, the process algebras and listed transition systems give. It hands each
/// question to the explicit engine.
/// </summary>
internal sealed class ProcessDesign(SpaceModel model) : Design
{
    public override IEnumerable<string> PropertyNames =>
        model.Properties.Select(property => property.Name).Concat(model.Formulas.Select(formula => formula.Name));

    public override Report Undecided
    {
        get
        {
            var properties = model.Properties.Select(property => property.Undecided());
            var formulas = model.Formulas.Select(formula => formula.Undecided());
            return Reports.From(new CheckResult { Results = [.. properties, .. formulas] });
        }
    }

    public override List<List<string>> IndependentGroups =>
        [
            .. SearchGoal.Groups(model).Select(group => group.ConvertAll(property => property.Name)),
            .. model.Formulas.Select(formula => new List<string> { formula.Name }),
        ];

    public override bool CanBePartitioned => model.Widenings is not null && model.Formulas.Count == 0;

    public override SpaceModel Processes => model;

    public override PromelaModel Program => model as PromelaModel ?? base.Program;

    public override IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget)
    {
        Unsupported.ThrowIf(
            !explores && (options.NeedsActions || options.MaxStates is not null),
            "hiding, minimising and a bound on states are for explorations and comparisons"
        );
        Unsupported.ThrowIf(options.Certificates, "--certificate is for circuits");
        bool needsActions = explores ? options.NeedsActions : model.Formulas.Count > 0;
        if (needsActions)
        {
            return NewActionCheck(options, budget);
        }

        return new SpaceCheck(model, EngineSettings.ForProcesses(options, budget.MemoryLimit), budget);
    }

    public override RecheckResult Recheck(string property, Trace saved, CheckOptions options, Budget budget)
    {
        // A formula of the µ-calculus is not among these, and gives null.
        var broken = model.Properties.FirstOrDefault(candidate => candidate.Name == property);
        return SpaceRecheck.CheckSavedTrace(model, broken, saved, options.WeakFairness, budget);
    }

    public override Simulator NewSimulator(Budget budget) => model.NewSimulator(budget);
}
