using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Engines.Checking;
using Interlock.Engines.Evidence.Rechecking;
using Interlock.Languages.Promela;

namespace Interlock;

/// <summary>A model of processes.</summary>
internal sealed class ProcessDesign(SpaceModel model) : Design
{
    private const long UsualBitstateBytes = 512 << 20;

    public override IEnumerable<string> PropertyNames =>
        model.Properties.Select(property => property.Name).Concat(model.Formulas.Select(formula => formula.Name));

    public override Report Undecided =>
        new()
        {
            Results =
            [
                .. model.Properties.Select(property => property.Undecided()),
                .. model.Formulas.Select(formula => formula.Undecided()),
            ],
        };

    public override List<List<string>> IndependentGroups =>
        [
            .. SearchGoal.Groups(model).Select(group => group.ConvertAll(property => property.Name)),
            .. model.Formulas.Select(formula => (List<string>)[formula.Name]),
        ];

    public override bool CanBePartitioned => model.Widenings is not null && model.Formulas.Count == 0;

    public override SpaceModel Processes => model;

    public override PromelaModel Program => model as PromelaModel ?? base.Program;

    public override IModelCheck NewCheck(CheckOptions options, bool explores, Budget budget)
    {
        Refuse(
            !explores && (options.NeedsActions || options.MaxStates is not null),
            "hiding, minimising and a bound on states are for explorations and comparisons"
        );
        Refuse(options.Certificates, "--certificate is for circuits");
        if (explores ? options.NeedsActions : model.Formulas.Count > 0)
        {
            return NewActionCheck(options, budget);
        }

        // The other half is for the search's stack.
        long tableBytes = Math.Clamp(
            budget.MemoryLimit / 2,
            1,
            options.MemoryBytes is null ? UsualBitstateBytes : long.MaxValue
        );
        return new SpaceCheck(
            model,
            SettingsOf(options, Engine.Explicit) with
            {
                BitstateBytes = options.Bitstate ? tableBytes : null,
                Seed = options.Seed,
                MostStates = options.MaxStates,
            },
            budget
        );
    }

    public override RecheckResult Recheck(string property, Trace saved, CheckOptions options, Budget budget) =>
        SpaceRecheck.OfTrace(
            model,
            model.Properties.FirstOrDefault(own => own.Name == property),
            saved,
            options.WeakFairness,
            budget
        );

    public override Simulator NewSimulator(Budget budget) => model.NewSimulator(budget);
}
