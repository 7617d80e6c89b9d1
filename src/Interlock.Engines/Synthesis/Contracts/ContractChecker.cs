using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Observers;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Synthesis.Contracts;

/// <summary>
/// Model-checks properties of a plant while some of its contract clauses are assumed. Each assumed clause becomes an
/// observer: its safety part constrains the steps, and its liveness part is a justice constraint.
/// </summary>
internal sealed class ContractChecker(Plant plant, CheckSettings settings, Budget budget)
{
    private readonly Dictionary<string, ContractClause> _clauses = plant
        .Assumptions.Concat(plant.Guarantees)
        .ToDictionary(clause => clause.Name);

    public Plant Plant => plant;

    public ContractClause this[string name] => _clauses[name];

    /// <summary>
    /// A subset that suffices, and from which no single item can be dropped. The items are tried from first to last,
    /// so the later ones are the more likely to stay.
    /// </summary>
    public static List<T> MinimalSubset<T>(IEnumerable<T> items, Func<List<T>, bool> suffices)
    {
        List<T> kept = [.. items];
        int index = 0;
        while (index < kept.Count)
        {
            List<T> others = [.. kept[..index], .. kept[(index + 1)..]];
            if (suffices(others))
            {
                kept = others;
            }
            else
            {
                index++;
            }
        }

        return kept;
    }

    /// <summary>The plant, restricted to the runs that meet some clauses, with the properties to check on it.</summary>
    public CircuitModel ModelAssuming(IEnumerable<ContractClause> assumed, IEnumerable<Property> properties)
    {
        ObserverLatches observer = new(plant.Circuit.Graph.Clone());
        List<AssumedObligation> assumptions = [];
        foreach (var clause in assumed)
        {
            assumptions.Add(AssumedObligation.Build(observer, clause.Meaning!, plant.Atoms));
        }

        foreach (var assumption in assumptions)
        {
            if (assumption.Holds != Literal.True)
            {
                observer.Require(assumption.Holds);
            }
        }

        var graph = observer.Graph;
        var allHold = graph.And(assumptions.Select(assumption => assumption.Holds));
        List<Property> guarded = [.. properties.Select(property => GuardInvariant(property, allHold, graph))];

        var circuit = assumptions.Count == 0 ? plant.Circuit with { Graph = graph } : observer.Attach(plant.Circuit);
        var justice = assumptions.Select(assumption => assumption.Recurs).Where(recurs => recurs != Literal.True);
        var fairCircuit = circuit with { Justice = [.. circuit.Justice, .. justice] };
        return new CircuitModel(fairCircuit, guarded, [], []) { HasObservers = true };
    }

    /// <summary>Checks a model without announcing its verdicts, which are only steps towards the answer.</summary>
    public CheckResult Check(CircuitModel model) =>
        new CircuitCheck(model, settings with { OnVerdict = null }, budget).Check();

    /// <summary>Checks one clause while some others are assumed.</summary>
    public PropertyResult Check(string name, IEnumerable<string> assumed) => Check(this[name].Property, assumed);

    /// <summary>Holds if no run meets all of some clauses, that is, if <c>false</c> follows from them.</summary>
    public PropertyResult CheckUnsatisfiable(IEnumerable<string> names)
    {
        var falsehood = _clauses.Values.First().Property with
        {
            Kind = PropertyKind.Ltl,
            Formula = Formula.False,
            IsCover = false,
            Outputs = [],
        };
        return Check(falsehood, names);
    }

    /// <summary>Lets an invariant fail, and its premises occur, only in a step that meets the assumptions.</summary>
    private static Property GuardInvariant(Property property, Literal assumptionsHold, Aig graph)
    {
        if (property.Kind != PropertyKind.Invariant)
        {
            return property;
        }

        Formula Guard(Formula formula) => formula.WithAtoms(atom => graph.And(assumptionsHold, atom));

        return property with
        {
            Formula = Formula.Atom(graph.Implies(assumptionsHold, property.Formula.Literal)),
            Premises = [.. property.Premises.Select(premise => premise with { Formula = Guard(premise.Formula) })],
        };
    }

    private PropertyResult Check(Property property, IEnumerable<string> assumed)
    {
        var model = ModelAssuming(assumed.Select(name => this[name]), [property with { Premises = [] }]);
        return Check(model).Results[0];
    }
}
