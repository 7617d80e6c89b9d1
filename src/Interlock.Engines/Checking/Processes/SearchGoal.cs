using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Engines.Explicit.Automata;

namespace Interlock.Engines.Checking;

/// <summary>What one search of a model of processes is for: some properties, and the space that decides them.</summary>
/// <param name="Properties">The properties. With none, the search only counts.</param>
/// <param name="Space">The system, with the observer of the property if it has one.</param>
/// <param name="Product">For LTL, the product of that with a Büchi automaton for the negated formula.</param>
/// <param name="SeeksCycles">Whether an accepting cycle is a counterexample. If not, it is a search for safety.</param>
internal sealed record SearchGoal(
    List<SpaceProperty> Properties,
    ModelSpace Space,
    ProductSpace? Product,
    bool SeeksCycles
)
{
    public StateSpace Searched => Product ?? (StateSpace)Space;

    /// <summary>The premises that the search has seen true so far, by their indices.</summary>
    public IEnumerable<int> PremisesMet
    {
        get
        {
            if (Product is not { } product)
            {
                return [];
            }

            var premises = Properties[0].Premises;
            bool IsMet(Literal atom) =>
                product.LabelsSeen.Any(label => SpaceProperty.IsTrue(atom, label, product.Marks));
            return Enumerable.Range(0, premises.Count).Where(i => IsMet(premises[i].Formula.Literal));
        }
    }

    /// <summary>A model's properties, with those together that one search decides.</summary>
    public static IEnumerable<List<SpaceProperty>> Groups(SpaceModel model) =>
        model
            .Properties.GroupBy(property => property.NeedsNoObserver ? "" : property.Name)
            .Select(group => group.ToList());

    /// <summary>Opens the space for one of the <see cref="Groups"/>.</summary>
    public static SearchGoal Of(SpaceModel model, List<SpaceProperty> properties, bool isFair, Budget budget)
    {
        budget.ThrowIfSpent();
        var observed = properties is [{ NeedsNoObserver: false } first, ..] ? first : null;
        var space = model.Open(observed, isFair, budget);
        if (observed?.Formula is not { } formula)
        {
            return new SearchGoal(properties, space, Product: null, SeeksCycles: observed?.ForbidsAcceptance == true);
        }

        var automaton = LtlTranslation.Translate(!formula, budget);
        ProductSpace product = new(space, automaton, stopsAtSink: observed.Forbidden == StateFaults.Violation);
        return new SearchGoal(properties, space, product, observed.ForbidsAcceptance || automaton.AcceptsOutsideSink);
    }

    /// <summary>Replays a run of the searched space on the model, and gives it as a trace.</summary>
    /// <exception cref="EvidenceException">The run does not break the property.</exception>
    public Trace Verify(SpaceProperty property, SpaceRun run) =>
        SpaceRefutation.Verify(Space, property, Product?.ProjectToSystem(run) ?? run);

    /// <summary>Replays a run of the searched space on the model, and gives each way in which it fails.</summary>
    /// <exception cref="EvidenceException">The run does not break the property.</exception>
    public IEnumerable<FailingRun> VerifyAll(SpaceProperty property, SpaceRun run) =>
        SpaceRefutation.VerifyAll(Space, property, Product?.ProjectToSystem(run) ?? run);

    /// <summary>The warnings for a property that holds, but says less than it seems to.</summary>
    public IEnumerable<Diagnostic> VacuityOf(SpaceProperty holding, IEnumerable<int> premisesMet)
    {
        // An automaton that accepts nothing lets the search see nothing.
        if (Product is { AcceptsNothing: true })
        {
            string message = $"'{holding.Name}' is true of every run of any model, so it says nothing about this one";
            yield return new Diagnostic(Severity.Warning, DiagnosticCode.Vacuous, holding.Place, message);
            yield break;
        }

        foreach (var premise in holding.Premises.Where((_, i) => !premisesMet.Contains(i)))
        {
            const string Hint = "what follows from the premise was never put to the test";
            string message = $"'{holding.Name}' holds, but its premise {premise.Text} is never true";
            yield return new Diagnostic(Severity.Warning, DiagnosticCode.Vacuous, premise.Place, message, Hint);
        }
    }
}
