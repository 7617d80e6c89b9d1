using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Engines.Symbolic.Diagrams;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>Decides the mistakes that a front end could only state, such as a <c>case</c> that may miss a value.</summary>
internal static class WellFormednessChecker
{
    public static List<Diagnostic> Errors(CircuitModel model, List<Literal[]> order, Budget budget)
    {
        var (circuit, graph) = (model.Circuit, model.Circuit.Graph);
        List<Diagnostic> errors = [];
        if (model.WellFormednessChecks.Count == 0)
        {
            return errors;
        }

        var domainsOf = circuit
            .Domains.SelectMany(domain => graph.Support(domain).Select(leaf => (leaf.Node, Domain: domain)))
            .ToLookup(entry => entry.Node, entry => entry.Domain);
        using var encoding = new BddEncoding(
            graph,
            [
                .. circuit.Latches.Select(latch => latch.Current),
                .. circuit.Inputs,
                .. circuit.Processes.Select(process => process.Running),
            ],
            order,
            budget
        );
        foreach (var hazard in model.WellFormednessChecks)
        {
            var when = encoding.Convert(hazard.When);
            List<Literal> domains = when.IsFalse
                ? []
                : [.. graph.Support(hazard.When).SelectMany(leaf => domainsOf[leaf.Node]).Distinct()];
            when = encoding.Convert(domains).Aggregate(when, (possible, domain) => possible & domain);
            if (!when.IsFalse)
            {
                var leaves = graph.Support([hazard.When, .. domains]);
                HashSet<Literal> set =
                [
                    .. leaves
                        .Zip(when.LeastAssignment(leaves.ConvertAll(encoding.VariableOf)))
                        .Where(pair => pair.Second)
                        .Select(pair => pair.First),
                ];
                errors.Add(hazard.Describe(new Valuation(graph, set.Contains)));
            }
        }

        return errors;
    }
}
