using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Engines.Symbolic.Diagrams;

namespace Interlock.Engines.Symbolic.ModelChecking;

/// <summary>
/// Decides the mistakes that a front end could only state, such as a <c>case</c> that may miss a value. A mistake is
/// real if its condition is satisfiable with every variable inside its type, whether or not that state is reachable.
/// </summary>
internal static class WellFormednessChecker
{
    public static List<Diagnostic> Errors(CircuitModel model, List<Literal[]> order, Budget budget)
    {
        if (model.WellFormednessChecks.Count == 0)
        {
            return [];
        }

        var circuit = model.Circuit;
        var graph = circuit.Graph;
        var domainsOfNode = circuit
            .Domains.SelectMany(domain => graph.Support(domain).Select(leaf => (leaf.Node, Domain: domain)))
            .ToLookup(entry => entry.Node, entry => entry.Domain);
        List<Literal> leaves =
        [
            .. circuit.Latches.Select(latch => latch.Current),
            .. circuit.Inputs,
            .. circuit.Processes.Select(process => process.Running),
        ];
        using var encoding = new BddEncoding(graph, leaves, order, budget);

        List<Diagnostic> errors = [];
        foreach (var check in model.WellFormednessChecks)
        {
            if (FindExample(check.When, graph, encoding, domainsOfNode) is { } example)
            {
                errors.Add(check.Describe(example));
            }
        }

        return errors;
    }

    /// <summary>The least valuation that makes a condition true within the domains of what it reads, if any.</summary>
    private static Valuation? FindExample(
        Literal condition,
        Aig graph,
        BddEncoding encoding,
        ILookup<int, Literal> domainsOfNode
    )
    {
        var examples = encoding.Convert(condition);
        if (examples.IsFalse)
        {
            return null;
        }

        List<Literal> domains = [.. graph.Support(condition).SelectMany(leaf => domainsOfNode[leaf.Node]).Distinct()];
        foreach (var domain in encoding.Convert(domains))
        {
            examples &= domain;
        }

        if (examples.IsFalse)
        {
            return null;
        }

        var leaves = graph.Support([condition, .. domains]);
        bool[] values = examples.LeastAssignment(leaves.ConvertAll(encoding.VariableOf));
        HashSet<Literal> trueLeaves = [.. leaves.Where((_, index) => values[index])];
        return new Valuation(graph, trueLeaves.Contains);
    }
}
