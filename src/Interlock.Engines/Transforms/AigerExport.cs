using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;

namespace Interlock.Engines.Transforms;

/// <summary>A model with its properties as AIGER has them: an invariant is a bad state, and LTL is justice on a tableau.</summary>
internal static class AigerExport
{
    public static NamedNetlist Of(CircuitModel model, DiagnosticBag diagnostics)
    {
        var circuit = model.Circuit;
        List<(string Name, Literal Literal)> bad = [];
        List<(string Name, IReadOnlyList<Literal> Literals)> justice = [];
        foreach (var property in model.Properties)
        {
            var ltl =
                property.Kind == PropertyKind.Ctl
                    ? CommonFragment.ToLtl(property.Formula, circuit.Graph)
                    : property.Formula;
            if (property.InvariantIn(model.Circuit) is { } invariant)
            {
                bad.Add((property.Name, !invariant));
            }
            else if (ltl is null)
            {
                diagnostics.Error(
                    DiagnosticCode.Unsupported,
                    property.Place,
                    $"'{property.Name}' has no form in LTL, so AIGER cannot express it",
                    "choose the others with --property"
                );
            }
            else
            {
                var product = Tableau.Of(circuit with { Justice = [] }, !ltl, mayBlock: false).Product;
                justice.Add((property.Name, [.. model.Circuit.Justice, .. product.Justice]));
                circuit = product;
            }
        }

        Flattening flat = new(circuit);
        var graph = flat.Graph;
        var netlist = bad is [var only] && justice.Count == 0 ? flat.Reaching(only.Literal) : flat.Netlist;
        List<Register> registers = [.. netlist.Registers];
        List<Literal> inputs = [.. netlist.Inputs];
        var isAllowed = Literal.True;

        // A bad state counts even if no step leaves it. With several properties, the constraint therefore looks one step back.
        if (
            bad.Count > 0
            && bad.Count + justice.Count > 1
            && !circuit.RestrictionsAreAssumptions
            && flat.IsAllowed != Literal.True
        )
        {
            registers.Add(new Register(graph.AddInput(), isAllowed = flat.IsAllowed, true));
            netlist = netlist with { Constraint = graph.And(flat.HasStarted, registers[^1].Current) };
        }

        // Compassion becomes justice by a guess of the moment after which there are no more requests.
        Literal Met(Compassion pair)
        {
            inputs.Add(graph.AddInput());
            Literal isQuiet = graph.AddInput(),
                wasWrong = graph.AddInput();
            registers.Add(new Register(isQuiet, graph.Or(isQuiet, inputs[^1]), false));
            registers.Add(new Register(wasWrong, graph.Or(wasWrong, graph.And(isQuiet, flat[pair.Request])), false));
            return graph.Or(flat[pair.Response], graph.And(isQuiet, !wasWrong));
        }

        List<Literal> compassion = justice.Count == 0 ? [] : [.. circuit.Compassion.Select(Met)];
        return new NamedNetlist(
            netlist with
            {
                Inputs = inputs,
                Registers = registers,
            },
            flat.Names(),
            bad.ConvertAll(own =>
                (
                    own.Name,
                    graph.Reads(own.Literal, LeafKinds.Step) ? graph.And(isAllowed, flat[own.Literal]) : own.Literal
                )
            ),
            justice.ConvertAll(own =>
                (own.Name, (IReadOnlyList<Literal>)[.. own.Literals.Select(literal => flat[literal]), .. compassion])
            )
        );
    }
}
