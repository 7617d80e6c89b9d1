using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Explicit.Automata;

namespace Interlock.Engines.Checking;

/// <summary>Properties that one search decides, with the space that they are judged on. With none, it is the system alone.</summary>
internal sealed record SearchGoal(
    List<SpaceProperty> Properties,
    ModelSpace Space,
    ProductSpace? Product,
    bool SeeksCycles
)
{
    public StateSpace Searched => Product ?? (StateSpace)Space;

    /// <summary>The premises that the search has seen true so far, by their indices.</summary>
    public IEnumerable<int> PremisesMet =>
        Product is null
            ? []
            : Enumerable
                .Range(0, Properties[0].Premises.Count)
                .Where(i =>
                    Product.LabelsSeen.Any(label =>
                        SpaceProperty.IsTrue(Properties[0].Premises[i].Formula.Literal, label, Product.Marks)
                    )
                );

    /// <summary>A model's properties, with those together that one search decides.</summary>
    public static IEnumerable<List<SpaceProperty>> Groups(SpaceModel model) =>
        model
            .Properties.GroupBy(property => property.NeedsNoObserver ? "" : property.Name)
            .Select(group => group.ToList());

    public static SearchGoal Of(SpaceModel model, List<SpaceProperty> properties, bool isFair, Budget budget)
    {
        budget.ThrowIfSpent();
        var watched = properties is [{ NeedsNoObserver: false } first, ..] ? first : null;
        var space = model.Open(watched, isFair, budget);
        var automaton = watched?.Formula is { } formula ? LtlTranslation.Translate(!formula, budget) : null;
        var product = automaton is null
            ? null
            : new ProductSpace(space, automaton, stopsAtSink: watched!.Forbidden == StateFaults.Violation);
        return new SearchGoal(
            properties,
            space,
            product,
            watched?.ForbidsAcceptance == true || automaton?.HasOtherCycles == true
        );
    }

    /// <exception cref="EvidenceException">The run does not break the property.</exception>
    public Trace Verify(SpaceProperty property, SpaceRun run) =>
        SpaceRefutation.Verify(Space, property, Product?.SystemPart(run) ?? run);

    /// <exception cref="EvidenceException">The run does not break the property.</exception>
    public IEnumerable<FailingRun> VerifyAll(SpaceProperty property, SpaceRun run) =>
        SpaceRefutation.VerifyAll(Space, property, Product?.SystemPart(run) ?? run);

    public IEnumerable<Diagnostic> VacuityOf(SpaceProperty holding, IEnumerable<int> premisesMet)
    {
        // An automaton that accepts nothing lets the search see nothing.
        return Product is { AcceptsNothing: true }
            ?
            [
                new Diagnostic(
                    Severity.Warning,
                    DiagnosticCode.Vacuous,
                    holding.Place,
                    $"'{holding.Name}' is true of every run of any model, so it says nothing about this one"
                ),
            ]
            : holding
                .Premises.Where((_, i) => !premisesMet.Contains(i))
                .Select(premise => new Diagnostic(
                    Severity.Warning,
                    DiagnosticCode.Vacuous,
                    premise.Place,
                    $"'{holding.Name}' holds, but its premise {premise.Text} is never true",
                    "what follows from the premise was never put to the test"
                ));
    }
}
