using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Observers;
using Interlock.Engines.Checking;

namespace Interlock.Engines.Synthesis.Contracts;

/// <summary>Checks properties of a plant under some of its clauses.</summary>
internal sealed class ContractChecker(Plant plant, CheckSettings settings, Budget budget)
{
    private readonly Dictionary<string, ContractClause> _clauses = plant
        .Assumptions.Concat(plant.Guarantees)
        .ToDictionary(clause => clause.Name);

    public Plant Plant => plant;

    public ContractClause this[string name] => _clauses[name];

    /// <summary>Drops items, first to last, for as long as those that are left suffice.</summary>
    public static List<T> Minimal<T>(IEnumerable<T> items, Func<List<T>, bool> suffices)
    {
        List<T> kept = [.. items];
        for (int index = 0; index < kept.Count; )
        {
            List<T> rest = [.. kept[..index], .. kept[(index + 1)..]];
            (kept, index) = suffices(rest) ? (rest, index) : (kept, index + 1);
        }

        return kept;
    }

    /// <summary>The plant on the runs that meet some clauses. An invariant can fail only in a step that meets them.</summary>
    public CircuitModel Under(IEnumerable<ContractClause> assumed, IEnumerable<Property> properties)
    {
        ObserverLatches observer = new(plant.Circuit.Graph.Clone());
        List<AssumedObligation> assumptions =
        [
            .. assumed.Select(clause => AssumedObligation.Build(observer, clause.Meaning!, plant.Atoms)),
        ];
        assumptions.FindAll(own => own.Holds != Literal.True).ForEach(own => observer.Require(own.Holds));
        var (graph, all) = (observer.Graph, observer.Graph.And(assumptions.Select(own => own.Holds)));
        List<Property> guarded =
        [
            .. properties.Select(property =>
                property.Kind != PropertyKind.Invariant
                    ? property
                    : property with
                    {
                        Formula = Formula.Atom(graph.Implies(all, property.Formula.Literal)),
                        Premises =
                        [
                            .. property.Premises.Select(premise =>
                                premise with
                                {
                                    Formula = premise.Formula.WithAtoms(atom => graph.And(all, atom)),
                                }
                            ),
                        ],
                    }
            ),
        ];
        var circuit = assumptions.Count == 0 ? plant.Circuit with { Graph = graph } : observer.Attach(plant.Circuit);
        return new CircuitModel(
            circuit with
            {
                Justice =
                [
                    .. circuit.Justice,
                    .. assumptions.Select(own => own.Recurs).Where(own => own != Literal.True),
                ],
            },
            guarded,
            [],
            []
        )
        {
            HasObservers = true,
        };
    }

    // These verdicts are steps on the way, and no answers to the user's question.
    public Report Check(CircuitModel model) =>
        new CircuitCheck(model, settings with { OnVerdict = null }, budget).Check();

    public PropertyResult Check(string name, IEnumerable<string> assumed) => Check(this[name].Property, assumed);

    /// <summary>Holds if no run meets all of some clauses.</summary>
    public PropertyResult Conflict(IEnumerable<string> names) =>
        Check(
            _clauses.Values.First().Property with
            {
                Kind = PropertyKind.Ltl,
                Formula = Formula.False,
                IsCover = false,
                Outputs = [],
            },
            names
        );

    private PropertyResult Check(Property property, IEnumerable<string> assumed) =>
        Check(Under(assumed.Select(name => this[name]), [property with { Premises = [] }])).Results[0];
}
