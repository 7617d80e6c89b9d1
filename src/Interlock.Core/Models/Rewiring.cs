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
            Premises = [.. property.Premises.Select(Apply)],
            Outputs = [.. property.Outputs.Select(Apply)],
        };

    /// <summary>The circuit without the replaced leaves, and without the constraints that only chose them.</summary>
    public Circuit Apply(Circuit circuit) =>
        circuit with
        {
            Graph = graph,
            Latches = [.. circuit.Latches.Where(Stays)],
            Inputs = [.. circuit.Inputs.Where(input => !replacements.ContainsKey(input))],
            Initial = Remaining(circuit.Initial),
            Processes = [.. circuit.Processes.Select(Apply)],
            Domains = [.. circuit.Domains.Where(domain => Apply(domain) == domain)],
            Justice = [.. circuit.Justice.Select(Apply)],
            Compassion = [.. circuit.Compassion.Select(Apply)],
            Signals = [.. circuit.Signals.Select(Apply)],
        };

    private Premise Apply(Premise premise) => premise with { Formula = premise.Formula.WithAtoms(Apply) };

    private Compassion Apply(Compassion pair) => new(Apply(pair.Request), Apply(pair.Response));

    private CircuitProcess Apply(CircuitProcess process) =>
        process with
        {
            Writes = [.. process.Writes.Where(Stays)],
            Constraints = Remaining(process.Constraints),
        };

    private bool Stays(Latch latch) => !replacements.ContainsKey(latch.Current);

    /// <summary>The constraints that still say something, rewired.</summary>
    private List<Constraint> Remaining(IEnumerable<Constraint> constraints)
    {
        List<Constraint> remaining = [];
        foreach (var constraint in constraints)
        {
            bool onlySetsReplaced = constraint.Values is not null && constraint.Defines.All(replacements.ContainsKey);
            if (onlySetsReplaced)
            {
                continue;
            }

            var rewired = Apply(constraint);
            if (rewired.IsDefinition || rewired.Holds != Literal.True)
            {
                remaining.Add(rewired);
            }
        }

        return remaining;
    }
}
