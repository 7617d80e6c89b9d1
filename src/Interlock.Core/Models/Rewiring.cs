using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Core.Models;

/// <summary>Puts literals in the place of some leaves, throughout a circuit and its properties.</summary>
internal sealed class Rewiring(Aig graph, IReadOnlyDictionary<Literal, Literal> replacements)
{
    private readonly Substitution _substitution = new(
        graph,
        LeafKinds.Current | LeafKinds.Next | LeafKinds.Input,
        leaf => replacements.GetValueOrDefault(leaf, leaf)
    );

    public Literal Apply(Literal literal) => _substitution.Apply(literal);

    /// <summary>A constraint can no longer choose a leaf that is replaced, so it then restricts.</summary>
    public Constraint Apply(Constraint constraint) =>
        constraint.Defines.Any(replacements.ContainsKey)
            ? Constraint.Restriction(Apply(constraint.Holds))
            : _substitution.Apply(constraint);

    public Signal Apply(Signal signal) => signal with { Bits = [.. signal.Bits.Select(Apply)] };

    public Property Apply(Property property) =>
        property with
        {
            Formula = property.Formula.WithAtoms(Apply),
            Premises =
            [
                .. property.Premises.Select(premise => premise with { Formula = premise.Formula.WithAtoms(Apply) }),
            ],
            Outputs = [.. property.Outputs.Select(Apply)],
        };

    /// <summary>The circuit without the replaced leaves, and without the constraints that only chose them.</summary>
    public Circuit Apply(Circuit circuit)
    {
        bool Stays(Latch latch) => !replacements.ContainsKey(latch.Current);
        List<Constraint> Rewired(IEnumerable<Constraint> constraints) =>
            [
                .. constraints
                    .Where(own => own.Values is null || !own.Defines.All(replacements.ContainsKey))
                    .Select(Apply)
                    .Where(own => own.IsDefinition || own.Holds != Literal.True),
            ];
        return circuit with
        {
            Graph = graph,
            Latches = [.. circuit.Latches.Where(Stays)],
            Inputs = [.. circuit.Inputs.Where(input => !replacements.ContainsKey(input))],
            Initial = Rewired(circuit.Initial),
            Processes =
            [
                .. circuit.Processes.Select(process =>
                    process with
                    {
                        Writes = [.. process.Writes.Where(Stays)],
                        Constraints = Rewired(process.Constraints),
                    }
                ),
            ],
            Domains = [.. circuit.Domains.Where(domain => Apply(domain) == domain)],
            Justice = [.. circuit.Justice.Select(Apply)],
            Compassion =
            [
                .. circuit.Compassion.Select(pair => new Compassion(Apply(pair.Request), Apply(pair.Response))),
            ],
            Signals = [.. circuit.Signals.Select(Apply)],
        };
    }
}
