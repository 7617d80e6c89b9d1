using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// Checks that some facts are inductive, with diagrams that are built afresh from the netlist. A fact that was a diagram itself
/// is often far too hard for the SAT solver of <see cref="ProofCheck"/>.
/// </summary>
internal static class DiagramProofCheck
{
    /// <summary>Whether the facts prove that no step is bad. False if the check takes more than the given work.</summary>
    /// <param name="netlist">The netlist.</param>
    /// <param name="facts">The facts about its states.</param>
    /// <param name="order">Some leaves in an order that suits them. It cannot affect the answer.</param>
    /// <param name="mostWork">The steps to spend.</param>
    /// <param name="budget">The limits.</param>
    /// <exception cref="EvidenceException">The facts prove no such thing.</exception>
    public static bool Verify(
        Netlist netlist,
        IReadOnlyList<Literal> facts,
        IEnumerable<Literal> order,
        long mostWork,
        Budget budget
    )
    {
        var variables = order
            .Concat(netlist.Registers.Select(register => register.Current))
            .Concat(netlist.Inputs)
            .Select(leaf => leaf.Node)
            .Distinct()
            .Index()
            .ToDictionary(own => own.Item, own => own.Index);
        BddManager? manager = null;
        try
        {
            manager = new BddManager(
                [.. variables.Values.Select(variable => new[] { variable })],
                budget.Until(() => manager?.Work > mostWork)
            );
            List<Bdd> Convert(IReadOnlyList<Literal> roots) =>
                new GateConversion(netlist.Graph, manager, variables, budget).Convert(roots);
            var (known, read) = (
                netlist.Registers.Where(register => register.Initial is not null).ToList(),
                netlist.Graph.Support(facts).ToHashSet()
            );
            var (claims, moved) = (
                Convert(facts),
                netlist.Registers.Where(register => read.Contains(register.Current)).ToList()
            );
            var start = manager.Cube(
                known.ConvertAll(register => variables[register.Current.Node]),
                known.ConvertAll(register => register.Initial == true)
            );
            var step = manager.NewComposition(
                moved.Zip(Convert(moved.ConvertAll(register => register.Next)), (register, next) =>
                    new Replacement(variables[register.Current.Node], next)
                )
            );
            var steps = manager.Conjoin([.. claims, .. Convert([netlist.Constraint])]);
            return
                !steps.Intersects(Convert([netlist.Bad])[0])
                && claims.TrueForAll(claim => start.IsSubsetOf(claim) && steps.IsSubsetOf(claim.Compose(step)))
                ? true
                : throw new EvidenceException("an invariant is not inductive");
        }
        catch (LimitException) when (manager?.Work > mostWork)
        {
            return false;
        }
        finally
        {
            manager?.Dispose();
        }
    }
}
