using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Engines.Checking;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Engines.Symbolic.Ordering;
using Interlock.Engines.Synthesis.Contracts;
using Interlock.Engines.Synthesis.Games;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Finds what a design's properties show it to do on its own, and no longer under control: a cover or a premise that is
/// out of reach, or a guarantee that was not enforced and now fails.
/// </summary>
internal sealed class LostProperties(ControlledPlant plant, CheckSettings settings, Budget budget)
{
    /// <summary>The BDD work for each of the two loops. This is only advice, so it gets about a second.</summary>
    private const long WorkPerLoop = 15_000_000;

    private Plant Design => plant.Problem.Plant;

    public List<Loss> Find()
    {
        List<Probe> probes = [.. Design.Guarantees.SelectMany(ProbesOf)];
        var suspects = WithVerdict(probes, plant.Logic, probe => probe.HoldsIfLost);

        var filtered = plant.Problem.Outputs.Where(pin => pin.Port.Requested.Count > 0);
        var passing = filtered.Select(pin => (pin, pin.Port.Requested[pin.Bit]));
        ControllerLogic wires = new(plant.Logic.Graph, [], [.. passing], []);
        return WithVerdict(suspects, wires, probe => !probe.HoldsIfLost).ConvertAll(probe => probe.Loss);
    }

    private IEnumerable<Probe> ProbesOf(ContractClause guarantee)
    {
        var property = guarantee.Property with { Premises = [] };
        if (property.IsCover)
        {
            Loss uncovered = new($"the cover {property.Name} is never reached", property.Place, IdlesPlant: true);
            yield return new Probe(property, HoldsIfLost: true, uncovered);
            yield break;
        }

        if (!plant.Problem.Requirements.Exists(requirement => requirement.Clause.Name == guarantee.Name))
        {
            Loss broken = new($"{property.Name} no longer holds", property.Place, IdlesPlant: true);
            yield return new Probe(property, HoldsIfLost: false, broken);
        }

        foreach (var premise in guarantee.Property.Premises)
        {
            string text = $"the premise {premise.Text} of {property.Name} is never true";
            var never = property with { Formula = Vacuity.NeverTrue(property, premise) };
            yield return new Probe(never, HoldsIfLost: true, new Loss(text, premise.Place, IdlesPlant: true));
        }
    }

    /// <summary>The probes that are found to have some verdicts under a controller, before the work runs out.</summary>
    private List<Probe> WithVerdict(List<Probe> probes, ControllerLogic logic, Func<Probe, bool> shouldHold)
    {
        if (probes.Count == 0)
        {
            return probes;
        }

        var open = new ContractChecker(Design, settings, budget).ModelAssuming(
            Design.Assumptions.Select(assumption => assumption.OfRequests ?? assumption),
            probes.Select(probe => probe.Property)
        );
        var model = ClosedLoop.Build(open, logic, budget).Model;
        List<Probe> found = [];
        BoundedWork work = new(budget);
        return work.Try(WorkPerLoop, Decide) ?? found;

        List<Probe> Decide()
        {
            var atoms = model.Properties.SelectMany(property => property.Formula.Atoms);
            using SymbolicChecker checker = new(model.Circuit, StaticOrder.For(model.Circuit, atoms), work.Budget);
            foreach (var (probe, property) in probes.Zip(model.Properties))
            {
                if (HasMeaning(property, model) && checker.Holds(property.Kind, property.Formula) == shouldHold(probe))
                {
                    found.Add(probe);
                }
            }

            return found;
        }
    }

    /// <summary>CTL speaks of states, so it says nothing of a port that no controller drives any more.</summary>
    private static bool HasMeaning(Property property, CircuitModel model) =>
        property.Kind != PropertyKind.Ctl
        || !property.Formula.Atoms.Any(atom => model.Circuit.Graph.Reads(atom, LeafKinds.Step));

    /// <summary>
    /// A property that has one verdict with the controller, and the other without, if something is lost.
    /// </summary>
    private sealed record Probe(Property Property, bool HoldsIfLost, Loss Loss);
}
